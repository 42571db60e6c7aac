import type { Command } from 'commander';
import { counted } from '../base/words.js';
import { addCommand, wholeNumber } from './flags.js';
import { printLines } from './print.js';
import { terminal } from './terminal.js';

export function addSample(program: Command): void {
  addCommand(
    program,
    'sample <dir>',
    'write generated hourly files and plants for fictional zones, 2021 to 2024',
    [],
    ['sample demo --zones 10 && gridlake run demo --lake demo-lake'],
  )
    .option('--zones <count>', 'how many zones', wholeNumber(1, 1000), 4)
    .action(async (folder: string, { zones }: { zones: number }) => {
      const { writeSample } = await import('../commands/sample/write-sample.js');
      const { files, rows } = await writeSample(folder, zones, terminal);
      printLines(
        `Wrote ${counted(files, 'file')} with ${counted(rows, 'generated row')} to ${folder}. All of it is fictional.`,
      );
    });
}
