// Reads each site, matches it with its zone, and adds it to the rows. Only a few sites' hours are held at a time.
import { HOUR_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import { clockText, TimeZone } from '../../base/time-zone.js';
import { runTasks } from '../../base/threads.js';
import { asIdIfOne } from '../../lake/zone-names.js';
import { amount } from '../../meters/account.js';
import type { Reporter } from '../../base/reporter.js';
import { share } from '../../base/words.js';
import { checkClaims } from './claims.js';
import { energyOf } from './columns.js';
import { type Grouping, Groups, isDate } from './groups.js';
import type { Load } from './load.js';
import { siteReading } from './read-site.js';
import { problemIn, type RowProblem, settingOf, type Site } from './site.js';
import { hourOf } from './slots.js';
import { Match, type Sums } from './sums.js';
import { ZoneGrid } from './zone-grids.js';

const MOST_UNMATCHED = 0.05;
const SITES_AT_ONCE = 64;
const FEWEST_FOR_THREADS = 8;
/** Each takes some 85 MB. */
const MOST_THREADS = 6;

type ZoneGrids = Map<string, ZoneGrid | Error>;

/** What is kept of a site. */
export type SiteTotal = Site &
  Pick<Load, 'timeZone' | 'wallClock' | 'peakKw' | 'meters' | 'roofs' | 'contracts' | 'lackingHours'> & {
    source: ZoneGrid | number;
    sums: Sums;
    compared?: Sums;
    /** The first and last UTC hour with a reading. */
    hours: [first: number, last: number];
    hoursInPeriod: number;
    hasGeneration: boolean;
  };

export interface Footprint {
  sites: SiteTotal[];
  /** One for each grouping that was asked for. */
  groups: Groups[];
  /** The hours of a site that is the only one. */
  loneMatch?: Match;
  problems: (RowProblem & { site?: Site })[];
  /** Of readings that count more than once. */
  warnings: string[];
}

export interface Question {
  grids: ZoneGrids;
  /** Those of `--compare-to`. */
  compared?: ZoneGrids;
  groupings: readonly (readonly Grouping[])[];
  reporter?: Reporter;
}

function unmatchedRefusal(
  { load, intensity }: Match,
  sums: Sums,
  { grid }: ZoneGrid,
  file: string,
): GridlakeError {
  const clock = new TimeZone(load.timeZone);
  const local = (hour: number): string => clockText(clock.wallClock(hour * HOUR_MS));
  const isMatched = (each: number, slot: number) => !Number.isNaN(each) && load.meteredHours[slot]! > 0;
  const [first, last] = [intensity.findIndex(isMatched), intensity.findLastIndex(isMatched)];
  const covered =
    first >= 0
      ? `It has figures for the meter's hours from ${local(hourOf(load.slots, first))} to ${local(hourOf(load.slots, last) + 1)}`
      : `Its hours are from ${local(grid.summary.first / HOUR_MS)} to ${local(grid.summary.last / HOUR_MS + 1)}`;
  const lack = `${amount(sums.unmatchedKwh)} kWh (${share(sums.unmatchedKwh, energyOf(sums))}) fall in hours for which ${grid.zone} has no figure`;
  return new GridlakeError(
    [lack, `${covered} (${clock.name})`, ...grid.warnings].join('. ').replace(/\.$/, ''),
    {
      file,
      fix: 'ingest the hours that it lacks, leave them out with --from or --to, or pass --partial for the emissions of the rest',
      choices: [{ label: 'only where the grid has figures', options: { partial: true } }],
    },
  );
}

function zoneProblem({ rows }: Site, error: Error): RowProblem {
  const { row, reason, details } = problemIn(rows[0]!, error);
  const fix = `${details.fix}. If the zone has no hourly data, give a fixed one in --intensity`;
  return { row, reason, details: { ...details, fix } };
}

export async function footprintOfSites(given: readonly Site[], question: Question): Promise<Footprint> {
  const { grids, compared, reporter } = question;
  const footprint: Omit<Footprint, 'warnings'> = {
    sites: [],
    groups: question.groupings.map((by) => new Groups(by)),
    problems: [],
  };
  const byDate = question.groupings.flat().some(isDate);

  function add(named: Site, site: Site, load: Load): void {
    const source = settingOf(site, 'intensity') ?? grids.get(named.zone)!;
    if (source instanceof Error) return;
    const match = new Match(load, source, settingOf(site, 'shift'));
    const sums = match.sums();
    if (
      typeof source === 'object' &&
      !settingOf(site, 'partial') &&
      sums.unmatchedKwh > MOST_UNMATCHED * energyOf(sums)
    ) {
      const refusal = unmatchedRefusal(match, sums, source, site.rows[0]!.files[0]!);
      return void footprint.problems.push({ ...problemIn(site.rows[0]!, refusal), site: named });
    }
    const then = typeof source === 'number' ? source : compared?.get(named.zone);
    const other = compared && new Match(load, then instanceof Error ? undefined : then);
    for (const groups of footprint.groups)
      groups.add({ ...site, place: footprint.sites.length }, match, other);
    if (given.length === 1) footprint.loneMatch = match;
    const { slots, meteredHours, timeZone, wallClock, peakKw, meters, roofs, contracts, lackingHours } = load;
    footprint.sites.push({
      ...site,
      ...{ timeZone, wallClock, peakKw, meters, roofs, contracts, lackingHours, source, sums },
      compared: other?.sums(),
      hours: [
        hourOf(slots, meteredHours.findIndex(Boolean)),
        hourOf(slots, meteredHours.findLastIndex(Boolean)),
      ],
      hoursInPeriod: (slots.edges.at(-1)! - slots.edges[0]!) / HOUR_MS,
      hasGeneration: load.selfConsumedKwh !== undefined,
    });
  }

  for (let done = 0; done < given.length; done += SITES_AT_ONCE) {
    if (given.length > SITES_AT_ONCE) reporter?.progress('Reading sites', done, given.length);
    const batch = given.slice(done, done + SITES_AT_ONCE);
    const inputs = batch.map((site) => {
      const found = grids.get(site.zone);
      if (found instanceof Error && settingOf(site, 'intensity') === undefined)
        footprint.problems.push(zoneProblem(site, found));
      return {
        site: { ...site, zone: found instanceof ZoneGrid ? found.grid.zone : asIdIfOne(site.zone) },
        byDate,
      };
    });
    const outcomes = await runTasks(siteReading, inputs, {
      inline: given.length < FEWEST_FOR_THREADS,
      mostThreads: MOST_THREADS,
    });
    outcomes.forEach((outcome, at) => {
      if (Array.isArray(outcome))
        footprint.problems.push(...outcome.map((each) => ({ ...each, site: batch[at] })));
      else add(batch[at]!, inputs[at]!.site, outcome);
    });
  }
  if (given.length > SITES_AT_ONCE) reporter?.progress('Reading sites', given.length, given.length);
  const { problems, warnings } = await checkClaims(footprint.sites);
  return { ...footprint, problems: [...footprint.problems, ...problems], warnings };
}
