import type { Command } from 'commander';
import { printAnswer } from './answer.js';
import { addCommand } from './flags.js';
import { type Flags, settingsOf } from './settings.js';

export function addSql(program: Command): void {
  addCommand(
    program,
    'sql <query>',
    'run read-only SQL over electricity, plants and the published results',
    ['lake', 'output'],
    [
      'sql "SELECT zone, max(carbon_intensity) FROM electricity WHERE year = 2024 GROUP BY zone"',
      'sql "SHOW TABLES"',
    ],
  ).action(async (query: string, flags: Flags) => {
    const settings = await settingsOf(flags);
    const { askSql } = await import('../questions/sql/sql.js');
    await printAnswer(await askSql(query, settings), settings.output);
  });
}
