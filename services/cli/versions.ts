import type { Command } from 'commander';
import { counted } from '../base/words.js';
import { addCommand } from './flags.js';
import { isTable, printLines, printRows } from './print.js';
import { type Flags, settingsOf } from './settings.js';

const SOURCES_WIDTH = 60;

/** A table has no room for many long paths. CSV and JSON give them whole. */
function shortened(sources: string): string {
  const names = sources.replace(/[^,]*[\\/]/g, ' ').trim();
  return names.length > SOURCES_WIDTH ? `${names.slice(0, SOURCES_WIDTH - 1)}…` : names;
}

export function addHistory(program: Command): void {
  addCommand(
    program,
    'history',
    "list the lake's versions",
    ['lake', 'output'],
    ['history --output csv'],
  ).action(async (flags: Flags) => {
    const settings = await settingsOf(flags);
    const { HISTORY_COLUMNS, lakeHistory } = await import('../lake/versions/history.js');
    const rows = await lakeHistory(settings);
    if (isTable(settings.output)) for (const row of rows) row.sources = shortened(row.sources);
    await printRows({ columns: HISTORY_COLUMNS, rows }, settings.output);
    if (rows.length === 0) settings.reporter?.notice('The lake is empty. Check --lake.');
  });
}

export function addDiff(program: Command): void {
  addCommand(
    program,
    'diff <from> <to>',
    'show what changed between two versions or times, by zone and year',
    ['lake', 'zone', 'output'],
    ['diff 3 4', 'diff 2025-03-13 2025-03-14 --zone IT'],
  ).action(async (from: string, to: string, flags: Flags) => {
    const settings = await settingsOf(flags);
    const { DIFF_COLUMNS } = await import('../lake/versions/history.js');
    const { diffVersions } = await import('../commands/diff.js');
    await printRows({ columns: DIFF_COLUMNS, rows: await diffVersions(from, to, settings) }, settings.output);
  });
}

export function addRestore(program: Command): void {
  addCommand(
    program,
    'restore <version>',
    'make an earlier version current again, as a new version',
    ['lake', 'output'],
    ['restore 3'],
  ).action(async (name: string, flags: Flags) => {
    const settings = await settingsOf(flags);
    const { restored, version, hoursAdded, hoursRevised } = await (
      await import('../commands/restore.js')
    ).restoreVersion(name, settings);
    if (!isTable(settings.output)) {
      const columns = { version: 'int', restored: 'int', hours_added: 'int', hours_revised: 'int' } as const;
      return printRows(
        { columns, rows: [{ version, restored, hours_added: hoursAdded, hours_revised: hoursRevised }] },
        settings.output,
      );
    }
    const hours = `${counted(Math.abs(hoursAdded), 'hour')} ${hoursAdded < 0 ? 'removed' : 'added'}, ${counted(hoursRevised, 'hour')} revised`;
    printLines(
      `Version ${version} is as version ${restored} was: ${hours}.`,
      'To bring the results up to date: gridlake run --no-ingest',
    );
  });
}
