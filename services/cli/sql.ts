import type { Command } from 'commander';
import type { Row } from '../base/columns/schema.js';
import type { PagedAnswer } from '../commands/sql.js';
import { counted } from '../base/words.js';
import { printAnswer, printBasis } from './answer.js';
import { addCommand, type Output } from './flags.js';
import { isTable, printPages } from './print.js';
import { type Flags, settingsOf } from './settings.js';

/** A table is laid out whole, to find its column widths. */
const TABLE_ROWS = 50_000;

async function printPaged(answer: PagedAnswer, output: Output | undefined): Promise<void> {
  if (!isTable(output)) {
    await printPages(answer.columns, answer.pages, output);
    return printBasis(answer, output);
  }
  const rows: Row[] = [];
  for await (const page of answer.pages) if (rows.push(...page) >= TABLE_ROWS) break;
  const cut = `the table has the first ${counted(TABLE_ROWS, 'row')} only. --output csv or json gives all ${counted(answer.rowCount, 'row')}.`;
  const warnings = answer.rowCount > TABLE_ROWS ? [...answer.warnings, cut] : answer.warnings;
  await printAnswer({ ...answer, rows: rows.slice(0, TABLE_ROWS), warnings }, output);
}

export function addSql(program: Command): void {
  addCommand(
    program,
    'sql <query>',
    'run read-only SQL over electricity, plants and the published results',
    ['lake', 'asOf', 'output'],
    [
      'sql "SELECT zone, max(carbon_intensity) FROM electricity WHERE year = 2024 GROUP BY zone"',
      'sql "SHOW TABLES"',
    ],
  ).action(async (query: string, flags: Flags) => {
    const settings = await settingsOf(flags);
    const { askSql } = await import('../commands/sql.js');
    await askSql(query, { ...settings, zones: undefined }, (answer) => printPaged(answer, settings.output));
  });
}
