// What a footprint rests on, and what may make it mislead.
import { isWhole } from '../../base/doubt.js';
import { DAY_MS, HOUR_MS } from '../../base/durations.js';
import { groupBy } from '../../base/group-by.js';
import { clockText } from '../../base/time-zone.js';
import { listed, roughDuration, share } from '../../base/words.js';
import type { DayAhead } from '../../lake/day-ahead.js';
import { provenanceWarnings } from '../../lake/provenance.js';
import { accountLines, amount } from '../../meters/account.js';
import { basisOfTallies, HourTally } from '../answer.js';
import type { Notes } from '../notes.js';
import { energyOf, MOST_UNPRICED } from './columns.js';
import type { SiteTotal } from './match-sites.js';
import { settingOf } from './site.js';
import type { Sums } from './sums.js';
import { ZoneGrid } from './zone-grids.js';

/** Of warnings that differ only in their figures, which each site's row has too. */
const MOST_ALIKE = 12;

const part = (kwh: number, sums: Sums): string => `${amount(kwh)} kWh (${share(kwh, energyOf(sums))})`;

const lengthOf = ({ wallClock }: Pick<SiteTotal, 'wallClock'>): number => wallClock.until - wallClock.from;

export const periodOf = (sites: readonly SiteTotal[]): SiteTotal['wallClock'] =>
  sites
    .filter((site) => sites.length === 1 || lengthOf(site) > 0)
    .reduce(
      (all, { wallClock }) => ({
        from: Math.min(all.from, wallClock.from),
        until: Math.max(all.until, wallClock.until),
      }),
      { from: Infinity, until: -Infinity },
    );

/** How a site's files were read. */
export function meterLines({ meters, roofs, contracts, sums, hoursInPeriod: hours }: SiteTotal): string[] {
  const covered = share(
    Math.min(Math.round(sums.meteredHours * 3600), Math.round((hours - sums.missingHours) * 3600)),
    Math.round(hours * 3600),
  );
  return [
    `Meter: ${meters.map(({ description }) => description).join('; ')}, covering ${covered} of the period`,
    ...roofs.map(({ description }) => `Roof: ${description}`),
    ...contracts.map(
      ({ description, row }) => `Contract: ${row.options.contractShare ?? 100}% of ${description}`,
    ),
  ];
}

function basisOfSite(site: SiteTotal): string[] {
  const { meters, roofs, contracts, source, sums, peakKw } = site;
  const shift = settingOf(site, 'shift');
  return [
    typeof source === 'number' &&
      `Fixed intensity: ${amount(source)} gCO2eq/kWh in every hour, as you gave it`,
    ...accountLines([...meters, ...roofs, ...contracts].flatMap(({ leftOut }) => leftOut)),
    ...meters.map(
      ({ spreadKwh, kwh }) =>
        spreadKwh > 0 &&
        `Spread: ${amount(spreadKwh)} kWh (${share(Math.min(1, Number((spreadKwh / kwh).toFixed(9))), 1)}) came in readings of more than an hour, each spread evenly over its time`,
    ),
    shift !== undefined &&
      sums.matchedKwh > 0 &&
      `Shift: ${shift}% of each day's energy goes to its cleanest hours, up to the meter's peak of ${amount(peakKw)} kW. ` +
        'This is hindsight on average intensities, not a forecast or a marginal saving',
    ...[...meters, ...roofs, ...contracts].flatMap(({ explanation }) => explanation),
  ].filter((line) => line !== false);
}

function warningsOfSite(site: SiteTotal, all: number): string[] {
  const { meters, roofs, contracts, sums, lackingHours, wallClock } = site;
  return [
    ...meters
      .filter(({ isOutsidePeriod }) => isOutsidePeriod)
      .map(({ row }) => `${listed(row.files)} has no reading in the period.`),
    roofs.length > 0 &&
      [...meters, ...roofs].some(({ spreadKwh }) => spreadKwh > 0) &&
      'Generation was netted over intervals of more than an hour, which overstates what the site used of it.',
    lackingHours.roofs > 24 &&
      `The roof has no figure for ${roughDuration(lackingHours.roofs * HOUR_MS)} of the period, which count as no generation.`,
    ...[...meters, ...roofs].flatMap(({ notices }) =>
      notices.map((notice) => `In the meter file, ${notice}.`),
    ),
    ...contracts.flatMap(({ notices }) => notices.map((notice) => `In the contract's file, ${notice}.`)),
    sums.missingHours > 0 &&
      `A meter has no readings for ${roughDuration(sums.missingHours * HOUR_MS)}, so the use then is not counted.`,
    lengthOf(site) <= 0 && 'It has no part in this period.',
    lengthOf(site) > 0 &&
      lengthOf(site) < 0.95 * all - DAY_MS &&
      `Its period is only from ${clockText(wallClock.from)} to ${clockText(wallClock.until)}.`,
    sums.unmatchedKwh > 0 &&
      `${part(sums.unmatchedKwh, sums)} fell in hours with no grid value. It is in unmatched_kwh, and its emissions are unknown and not counted.`,
    lackingHours.contracts > 0 &&
      `The contract has no figure for ${roughDuration(lackingHours.contracts * HOUR_MS)} of the period, which count as no output.`,
  ].filter((line) => line !== false);
}

const costLine = ({ biddingZone, credit, isPrivate }: NonNullable<DayAhead['prices']>): string =>
  `Cost: at each hour's day-ahead price in ${biddingZone}, which is wholesale and no bill` +
  `${isPrivate ? ', and for your private use only' : ''}. ${credit.replace(/\.$/, '')}`;

/** Every hour of each zone from its sites' first reading to their last, metered or not. */
function talliesOf(sites: readonly SiteTotal[]): Map<ZoneGrid, HourTally> {
  const tallies = new Map<ZoneGrid, HourTally>();
  for (const [source, own] of groupBy(sites, (site) => site.source)) {
    if (!(source instanceof ZoneGrid)) continue;
    const tally = tallies.set(source, new HourTally(source.grid)).get(source)!;
    const hours = own.flatMap((site) => site.hours).filter(Number.isFinite);
    const [first, last] = [
      hours.reduce((a, b) => Math.min(a, b), Infinity),
      hours.reduce((a, b) => Math.max(a, b), -Infinity),
    ];
    for (let hour = first; hour <= last; hour++) tally.add(hour);
  }
  return tallies;
}

function gridWarnings(tallies: Map<ZoneGrid, HourTally>, total: Sums): string[] {
  const grids = [...tallies.keys()].map(({ grid }) => grid);
  const partYears = [...tallies.keys()].flatMap(({ grid, years }) =>
    [...years]
      .filter(([year, { present }]) => present > 0 && !isWhole({ year, hours: present }))
      .map(([year, { present, hours }]) => `${grid.zone} in ${year} (${share(present, hours)})`),
  );
  return [
    ...[...tallies.values()].flatMap((tally) =>
      tally
        .doubts()
        // Those of the grid are of all its years, and matter only where energy went unmatched.
        .filter((doubt) => total.unmatchedKwh > 0 || !tally.grid.warnings.includes(doubt))
        .map((doubt) => (tallies.size > 1 ? `${tally.grid.zone}: ${doubt}` : doubt)),
    ),
    ...(grids[0]
      ? provenanceWarnings(
          grids[0],
          grids.map(({ summary }) => summary),
          grids[0].factor,
        )
      : []),
    ...(partYears.length > 0
      ? [
          `annual_emissions_kg is at the mean of the hours that the lake has, which are only a part of ${listed(partYears)}.`,
        ]
      : []),
    ...(grids.some(({ dayAhead }) => dayAhead?.prices) && total.unpricedKwh > 0
      ? [
          `${part(total.unpricedKwh, total)} fell in hours with no price. ` +
            `It is not in cost_eur, which is blank where that is over ${100 * MOST_UNPRICED}% of a row's energy.`,
        ]
      : []),
  ];
}

/** In a table of sites, a line names the sites that it is about. */
function linesOf(
  sites: readonly SiteTotal[],
  own: (site: SiteTotal) => string[],
  mostAlike = Infinity,
): string[] {
  if (sites[0]!.rows[0]!.line === undefined) return own(sites[0]!);
  const lines = sites.flatMap((site) => own(site).map((text) => ({ text, name: site.name })));
  const namesOf = (some: typeof lines) => listed([...new Set(some.map(({ name }) => name))]);
  return [...groupBy(lines, ({ text }) => text.replace(/[\d,.]+/g, '')).values()].flatMap((alike) => {
    const texts = [...groupBy(alike, ({ text }) => text)];
    const rest = texts.slice(mostAlike).flatMap(([, same]) => same);
    return [
      ...texts.slice(0, mostAlike).map(([text, same]) => `${namesOf(same)}: ${text}`),
      ...(rest.length > 0 ? [`Likewise ${namesOf(rest)}.`] : []),
    ];
  });
}

export function notesOf(sites: readonly SiteTotal[], total: Sums, ofClaims: readonly string[]): Notes {
  const tallies = talliesOf(sites);
  const wallClock = periodOf(sites);
  const period = `${clockText(wallClock.from)} to ${clockText(wallClock.until)}`;
  const clocks = new Set(sites.map(({ timeZone }) => timeZone));
  const isDetailed = (site: SiteTotal) => site.rows[0]!.line === undefined || site.rows[0]!.options.explain;
  return {
    basis: [
      ...(tallies.size > 0
        ? basisOfTallies([...tallies.values()], period, clocks.size > 1 ? 'of each site' : sites[0]!.timeZone)
        : []),
      ...linesOf(sites, (site) => [...(isDetailed(site) ? meterLines(site) : []), ...basisOfSite(site)]),
      ...new Set(
        [...tallies.keys()].flatMap(({ grid }) =>
          grid.dayAhead?.prices ? costLine(grid.dayAhead.prices) : [],
        ),
      ),
    ],
    warnings: [
      ...linesOf(sites, (site) => warningsOfSite(site, lengthOf({ wallClock })), MOST_ALIKE),
      ...ofClaims,
      ...gridWarnings(tallies, total),
    ],
  };
}
