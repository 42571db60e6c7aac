import { HOUR_MS } from '../../base/durations.js';
import { clockText } from '../../base/time-zone.js';
import { counted, listed, roughDuration } from '../../base/words.js';
import { GENERATED_NOTICE } from '../../lake/open.js';
import type { Grounds, Screen } from '../command.js';
import type { LakeStatus } from './summary.js';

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

export async function showStatus(status: LakeStatus, used: Grounds['used'], screen: Screen): Promise<void> {
  if (screen.output !== 'table')
    return screen.rows({
      ...zoneTable(status),
      columns: { ...ZONE_COLUMNS, publisher: 'string', basis: 'string', age_hours: 'int?' },
      used,
      warnings: status.warnings,
    });
  const { location, zones, dayAhead, plants, sources, runs } = status;
  if (sources.length + dayAhead.length === 0)
    return screen.lines(`The lake at ${location} is empty. Fill it with \`gridlake run SOURCE\`.`);
  screen.lines(
    `${location} holds ${counted(zones.length, 'zone')} and ${counted(plants, 'power plant')}. Times are UTC.`,
  );
  if (status.generated) screen.lines(GENERATED_NOTICE);
  if (zones.length > 0) {
    screen.lines('');
    const hasAges = zones.some(({ ageHours }) => ageHours !== null);
    await screen.rows({
      ...zoneTable(status),
      columns: { ...ZONE_COLUMNS, ...(hasAges && { age: 'string?' }) },
      used,
    });
    screen.lines('', ...status.provenance, ...status.warnings.map((warning) => `Warning: ${warning}`));
  }
  const ahead = dayAhead.map(({ zone, last }) => `${zone} up to ${clockText(last.getTime())}`);
  if (ahead.length > 0) screen.lines('', `Day-ahead figures: ${listed(ahead)}.`);

  screen.lines('', sources.length > SOURCES_SHOWN ? `The last ${SOURCES_SHOWN} sources` : 'Sources');
  const shown = sources
    .toSorted((a, b) => Date.parse(a.ingestedAt) - Date.parse(b.ingestedAt))
    .slice(-SOURCES_SHOWN);
  await screen.rows({
    columns: { ingested: 'timestamp', dataset: 'string', rows: 'int', origin: 'string' },
    rows: shown.map((source) => ({ ...source, ingested: toSecond(source.ingestedAt) })),
    used,
  });

  if (runs.length === 0) return screen.lines('', 'No run yet.');
  screen.lines('', 'Last runs');
  await screen.rows({
    columns: { start: 'timestamp', seconds: 'double', rows: 'int', outcome: 'string', error: 'string?' },
    rows: runs.map((run) => ({
      ...run,
      start: toSecond(run.start),
      error: run.error?.split('\n')[0] ?? (run.leftOut === undefined ? null : `left out ${run.leftOut}`),
    })),
    used,
  });
}
