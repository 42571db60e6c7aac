import { createInterface } from 'node:readline';
import type { Command } from 'commander';
import { GridlakeError } from '../base/errors.js';
import { counted, listed } from '../base/words.js';
import { addCommand } from './flags.js';
import { isTable, printLines, printRows } from './print.js';
import { type Flags, settingsOf } from './settings.js';

export function addDrop(program: Command): void {
  addCommand(
    program,
    'drop <zone...>',
    'take zones out and stop following their feeds, as a new version',
    ['lake', 'output'],
    ['drop IT SE'],
  ).action(async (given: string[], flags: Flags) => {
    const settings = await settingsOf(flags);
    const { zones, version, hoursRemoved } = await (
      await import('../commands/drop.js')
    ).dropFromLake(given, settings);
    if (!isTable(settings.output)) {
      const columns = { version: 'int', zones: 'string', hours_removed: 'int' } as const;
      return printRows(
        { columns, rows: [{ version, zones: zones.join(' '), hours_removed: hoursRemoved }] },
        settings.output,
      );
    }
    printLines(
      `Version ${version} is without ${listed(zones)}: ${counted(hoursRemoved, 'hour')} removed. A source that a command or the config names brings a zone back.`,
      'To bring the results up to date: gridlake run --no-ingest',
      `To undo it: gridlake restore ${version - 1}`,
      `To take those hours out of the history too: gridlake prune --before ${version}`,
    );
  });
}

async function isAgreed(question: string): Promise<boolean> {
  process.stderr.write(`${question} [y/N] `);
  for await (const line of createInterface({ input: process.stdin })) {
    process.stdin.destroy();
    return /^y(es)?$/i.test(line.trim());
  }
  process.stderr.write('\n');
  return false;
}

export function addPrune(program: Command): void {
  addCommand(
    program,
    'prune',
    'forget earlier versions for good',
    ['lake', 'output'],
    ['prune --before 120', 'prune --before 2025-01-01 --yes'],
  )
    .requiredOption(
      '--before <version>',
      'the oldest version to keep: its number, or a time at which it was current',
    )
    .option('--yes', 'do not ask')
    .action(async (flags: Flags & { before: string; yes?: boolean }) => {
      const settings = { ...(await settingsOf(flags)), before: flags.before };
      const { planPrune, pruneLake } = await import('../commands/prune.js');
      const plan = await planPrune(settings);
      const [first, last] = [plan.oldest - plan.forgotten, plan.oldest - 1];
      const going = first === last ? `version ${first}` : `versions ${first} to ${last}`;
      if (plan.forgotten > 0 && !flags.yes) {
        const question = `This forgets ${going} for good, with every row and result that no later version has. Go on?`;
        if (!(await isAgreed(question)))
          throw new GridlakeError('nothing was forgotten', { fix: 'answer y, or give --yes' });
      }
      // What was agreed to, and not what a time may mean by now.
      const summary = await pruneLake({ ...settings, before: plan.oldest });
      if (!isTable(settings.output))
        return printRows(
          { columns: { forgotten: 'int', oldest: 'int', version: 'int' }, rows: [{ ...summary }] },
          settings.output,
        );
      printLines(
        `${plan.forgotten > 0 ? `Forgot ${going}` : 'There is no earlier version to forget'}. The oldest is now version ${summary.oldest}.`,
      );
    });
}
