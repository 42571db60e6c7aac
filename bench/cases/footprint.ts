import { writeFile } from 'node:fs/promises';
import { zoneAt } from '../../services/ingest/sample/zones.js';
import { clockText, TimeZone } from '../../services/runtime/time-zone.js';
import { MINUTE_MS } from '../../services/runtime/durations.js';
import { requireSameAnswers } from '../answers.js';
import type { Case } from '../case.js';
import { gridlake } from '../command.js';
import { race } from '../race.js';
import { compare, within } from '../table.js';

const TIME_ZONE = 'Europe/Rome';
const QUARTER_HOUR = 15 * MINUTE_MS;

/** The UTC year 2024 in local times, clock changes included. UTC hour N uses N kWh, which SQL can check. */
function meterCsv(): string {
  const zone = new TimeZone(TIME_ZONE);
  const lines = ['Time,Consumption (kWh)'];
  for (let time = Date.UTC(2024, 0); time < Date.UTC(2025, 0); time += QUARTER_HOUR)
    lines.push(`${clockText(zone.wallClock(time))},${new Date(time).getUTCHours() / 4}`);
  return `${lines.join('\n')}\n`;
}

export const footprint: Case = async (setting) => {
  const { workspace } = setting;
  const lake = await workspace.lake(setting.zones);
  const zone = zoneAt(0).id;
  const meter = workspace.path('meter.csv');
  await writeFile(meter, meterCsv());
  const ask = (...args: string[]) => gridlake(...args, '--lake', lake, '--output', 'csv');

  const [ours, query] = await race(setting, [
    {
      name: 'footprint',
      commands: [ask('footprint', meter, '--zone', zone, '--tz', TIME_ZONE)],
      answers: ([printed]) => ({ footprint: printed! }),
    },
    {
      name: '`query query1 --zone`',
      commands: [ask('query', 'query1', '--zone', zone)],
      answers: ([printed]) => ({ query1_yearly: printed! }),
    },
  ]);
  const sql = `SELECT sum(hour(datetime) * carbon_intensity) / 1000 AS emissions_kg FROM electricity
    WHERE zone = '${zone}' AND year = 2024`;
  const { stdout } = await workspace.execute(ask('sql', sql));
  const [names, values] = ours.answers.footprint!.split('\n').map((line) => line.split(','));
  const emissions = `emissions_kg\n${values![names!.indexOf('emissions_kg')]}`;
  requireSameAnswers(
    { name: 'SQL', answers: { emissions: stdout } },
    { name: 'footprint', answers: { emissions } },
  );
  return [compare('World: `footprint` of a year of quarter-hours', ours, [query], within(1.5))];
};
