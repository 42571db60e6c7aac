import type { Command } from 'commander';
import { GENERATED_NOTICE } from '../lake/open.js';
import type { LakeStatus } from '../commands/status.js';
import { HOUR_MS } from '../base/durations.js';
import { GridlakeError } from '../base/errors.js';
import { counted, roughDuration } from '../base/words.js';
import { addCommand } from './flags.js';
import { isTable, printLines, printRows } from './print.js';
import { type Flags, settingsOf } from './settings.js';

const SOURCES_SHOWN = 12;

const ZONE_COLUMNS = {
  zone: 'string',
  name: 'string?',
  years: 'string',
  first: 'timestamp',
  last: 'timestamp',
  hours: 'int',
  missing_hours: 'int',
  estimated_hours: 'int',
} as const;

/** "2019, 2021-2024". */
function yearRanges(years: number[]): string {
  const starts = years.filter((year) => !years.includes(year - 1));
  const ends = years.filter((year) => !years.includes(year + 1));
  return starts.map((start, index) => (start === ends[index] ? start : `${start}-${ends[index]}`)).join(', ');
}

const zoneTable = ({ zones }: LakeStatus) => ({
  columns: ZONE_COLUMNS,
  rows: zones.map(
    ({
      zone,
      name,
      years,
      first,
      last,
      hours,
      missingHours,
      estimatedHours,
      ageHours,
      publisher,
      basis,
    }) => ({
      zone,
      name,
      years: yearRanges(years),
      first,
      last,
      hours,
      missing_hours: missingHours,
      estimated_hours: estimatedHours,
      age_hours: ageHours,
      age: ageHours === null ? null : roughDuration(ageHours * HOUR_MS),
      publisher,
      basis,
    }),
  ),
});

const toSecond = (iso: string): Date => new Date(`${iso.slice(0, 19)}Z`);

async function printOverview(status: LakeStatus): Promise<void> {
  const { location, zones, plants, sources, runs } = status;
  if (sources.length === 0)
    return printLines(`The lake at ${location} is empty. Fill it with \`gridlake run SOURCE\`.`);
  printLines(
    `${location} holds ${counted(zones.length, 'zone')} and ${counted(plants, 'power plant')}. Times are UTC.`,
  );
  if (status.generated) printLines(GENERATED_NOTICE);
  if (zones.length > 0) {
    printLines('');
    const hasAges = zones.some(({ ageHours }) => ageHours !== null);
    await printRows({
      ...zoneTable(status),
      columns: { ...ZONE_COLUMNS, ...(hasAges && { age: 'string?' }) },
    });
    printLines('', ...status.provenance, ...status.warnings.map((warning) => `Warning: ${warning}`));
  }

  printLines('', sources.length > SOURCES_SHOWN ? `The last ${SOURCES_SHOWN} sources` : 'Sources');
  const shown = sources
    .toSorted((a, b) => Date.parse(a.ingestedAt) - Date.parse(b.ingestedAt))
    .slice(-SOURCES_SHOWN);
  await printRows({
    columns: { ingested: 'timestamp', dataset: 'string', rows: 'int', origin: 'string' },
    rows: shown.map((source) => ({ ...source, ingested: toSecond(source.ingestedAt) })),
  });

  if (runs.length === 0) return printLines('', 'No run yet.');
  printLines('', 'Last runs');
  await printRows({
    columns: { start: 'timestamp', seconds: 'double', rows: 'int', outcome: 'string', error: 'string?' },
    rows: runs.map((run) => ({
      ...run,
      start: toSecond(run.start),
      error: run.error?.split('\n')[0] ?? (run.leftOut === undefined ? null : `left out ${run.leftOut}`),
    })),
  });
}

export function addStatus(program: Command): void {
  addCommand(
    program,
    'status',
    'show what the lake holds: zones, years, gaps, sources and runs',
    ['lake', 'zone', 'output'],
    ['status --verify'],
  )
    .option('--verify', 'check every file against its hash in the manifest')
    .option('--repair', 'verify, and rebuild damaged files from another format')
    .action(async (flags: Flags & { verify?: boolean; repair?: boolean }) => {
      const settings = await settingsOf(flags);
      const status = await (
        await import('../commands/status.js')
      ).lakeStatus({ ...settings, zones: flags.zone }, true);
      await (isTable(settings.output)
        ? printOverview(status)
        : printRows(
            {
              ...zoneTable(status),
              columns: { ...ZONE_COLUMNS, publisher: 'string', basis: 'string', age_hours: 'int?' },
            },
            settings.output,
          ));

      const { damaged } = status;
      if (damaged.length > 0) {
        const list = damaged.map(({ file, problem }) => `\n  ${file}: ${problem}`).join('');
        throw new GridlakeError(`the lake has ${counted(damaged.length, 'damaged file')}:${list}`, {
          fix: 'run `gridlake status --repair` to make the lake sound again',
        });
      }
      if (flags.verify || flags.repair)
        settings.reporter?.notice('Every file matches its hash in the manifest.');
    });
}
