import type { Command } from 'commander';
import type { IngestSummary } from '../ingest/summary.js';
import { counted, listed } from '../base/words.js';
import { addCommand, INGEST_FLAGS } from './flags.js';
import { isTable, printLines, printRows } from './print.js';
import { type Flags, settingsOf } from './settings.js';

export function describeIngest(summary: IngestSummary): string[] {
  const {
    filesRead,
    filesUnchanged,
    hoursAdded,
    hoursRevised,
    countries,
    plants,
    refused,
    feeds = [],
  } = summary;
  const changes = [
    hoursAdded > 0 && `${counted(hoursAdded, 'hour')} added`,
    hoursAdded < 0 && `${counted(-hoursAdded, 'hour')} withdrawn`,
    hoursRevised > 0 && `${counted(hoursRevised, 'hour')} revised`,
    plants > 0 && counted(plants, 'power plant'),
  ].filter(Boolean);
  const read = [filesRead > 0 && counted(filesRead, 'file'), listed(feeds)].filter(Boolean).join(' and ');
  return [
    read !== '' && `Read ${read}: ${changes.join(', ') || 'nothing new'}.`,
    countries.length > 0 &&
      `Wrote ${counted(countries.length, 'country', 'countries')}: ${listed(countries)}.`,
    filesUnchanged > 0 && `Skipped ${counted(filesUnchanged, 'unchanged file')}.`,
    refused.length > 0 && `Left out ${counted(refused.length, 'bad file')}:`,
    ...refused.map(({ message }) => `  ${message.replaceAll('\n', '\n    ')}`),
  ].filter((line) => line !== false);
}

export function addIngest(program: Command): void {
  addCommand(
    program,
    'ingest [source...]',
    'read files, folders, zips, URLs and open feeds into the lake',
    ['lake', ...INGEST_FLAGS, 'tz', 'output'],
    [
      'ingest ~/Downloads/IT_2024_hourly.csv global_power_plant_database.zip',
      'ingest DE GB:2021.. US-CAL-CISO:2024-01-01..2024-01-07',
      'ingest production:SE --as SE-PROD',
    ],
  ).action(async (sources: string[], flags: Flags) => {
    const settings = await settingsOf(flags, sources);
    const summary = await (await import('../commands/ingest.js')).ingestSources(settings);
    if (isTable(settings.output)) return printLines(...describeIngest(summary));
    const row = {
      files_read: summary.filesRead,
      files_unchanged: summary.filesUnchanged,
      files_refused: summary.refused.length,
      hours_added: summary.hoursAdded,
      hours_revised: summary.hoursRevised,
      plants: summary.plants,
    };
    const columns = Object.fromEntries(Object.keys(row).map((name) => [name, 'int' as const]));
    describeIngest(summary).forEach((line) => settings.reporter?.notice(line));
    await printRows({ columns, rows: [row] }, settings.output);
  });
}
