import { DAY_AHEAD_COLUMNS, hasDayAhead, HISTORY_COLUMNS, lakeHistory } from '../lake/versions/history.js';
import { defineCommand } from './command.js';
import { usedLake } from '../lake/open.js';

const SOURCES_WIDTH = 60;

/** A table has no room for many long paths. CSV and JSON give them whole. */
function shortened(sources: string): string {
  const names = sources.replace(/[^,]*[\\/]/g, ' ').trim();
  return names.length > SOURCES_WIDTH ? `${names.slice(0, SOURCES_WIDTH - 1)}…` : names;
}

export default defineCommand({
  name: 'history',
  about: "Lists the lake's versions, the oldest first.",
  examples: ['history --output csv'],
  options: {},
  printsRows: true,
  call: lakeHistory,
  async show(options, screen) {
    const rows = await lakeHistory(options);
    if (screen.output === 'table') for (const row of rows) row.sources = shortened(row.sources);
    const columns = { ...HISTORY_COLUMNS, ...(rows.some(hasDayAhead) && DAY_AHEAD_COLUMNS) };
    await screen.rows({ columns, rows, used: usedLake(options, rows.at(-1)?.version) });
    if (rows.length === 0) screen.notice('The lake is empty. Check --lake.');
  },
});
