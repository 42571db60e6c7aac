// Zones' figures by hour, day or month, as one flat table.
import { isoTime } from '../base/columns/cell-text.js';
import type { ColumnType, Row } from '../base/columns/schema.js';
import { DAY_MS, HOUR_MS } from '../base/durations.js';
import { wrongCall } from '../base/errors.js';
import { monthAt, type Period } from '../base/periods.js';
import { groupDigits, listed } from '../base/words.js';
import { FUELS } from './datasets.js';
import { type DayAhead, readDayAhead } from './day-ahead.js';
import type { ZoneSummary } from './manifest.js';
import { basisLines, provenanceWarnings } from './provenance.js';
import { zonesInScope } from './scope.js';
import type { Snapshot } from './snapshot.js';
import { readZoneHours, readZoneSources, type SourceTotals, type Steps } from './zone-hours.js';

export const STEPS = ['hour', 'day', 'month'] as const;
/** `direct` is the part of `intensity` that takes a third of the time to read. */
export const GROUPS = ['direct', 'intensity', 'fuels', 'origins', 'price'] as const;
type Step = (typeof STEPS)[number];

export interface HoursQuestion {
  /** Their ids. */
  zones: readonly string[];
  period?: Period;
  step: Step;
  include: readonly (typeof GROUPS)[number][];
  mostRows?: number;
}

/** A cell for each step, with NaN for a blank. */
type Columns = Record<string, Float64Array>;

const STEP_AT: Record<Step, (time: number) => Period> = {
  hour: (from) => ({ from, until: from + HOUR_MS }),
  day(time) {
    const from = Math.floor(time / DAY_MS) * DAY_MS;
    return { from, until: from + DAY_MS };
  },
  month: monthAt,
};

function stepsOf({ from, until }: Period, step: Step): Steps & { starts: number[] } {
  const stepOfHour = new Uint32Array(Math.max(0, (until - from) / HOUR_MS));
  const starts: number[] = [];
  for (let time = from; time < until;) {
    const next = STEP_AT[step](time);
    stepOfHour.fill(starts.length, (time - from) / HOUR_MS, (next.until - from) / HOUR_MS);
    starts.push(next.from);
    time = next.until;
  }
  return { first: from, stepOfHour, count: starts.length, starts };
}

/** Of the hours that have a value. */
function tally({ stepOfHour, count }: Steps, values: Float64Array) {
  const [sums, counts] = [new Float64Array(count), new Float64Array(count)];
  for (let hour = 0; hour < values.length; hour++) {
    if (Number.isNaN(values[hour])) continue;
    sums[stepOfHour[hour]!]! += values[hour]!;
    counts[stepOfHour[hour]!]!++;
  }
  return { sums, counts, means: sums.map((sum, step) => sum / counts[step]!) };
}

async function intensityOf(
  snapshot: Snapshot,
  zone: string,
  steps: Steps,
  all: Float64Array,
  isWhole: boolean,
): Promise<Columns> {
  const span = { first: steps.first, last: steps.first + (steps.stepOfHour.length - 1) * HOUR_MS };
  const others = isWhole ? (['carbon_intensity_lifecycle', 'cfe'] as const) : [];
  const hours = await readZoneHours(snapshot, zone, span, ['carbon_intensity', 'estimated', ...others]);
  const { counts, means } = tally(steps, hours.carbon_intensity);
  for (let hour = 0; hour < hours.estimated.length; hour++)
    if (Number.isNaN(hours.carbon_intensity[hour])) hours.estimated[hour] = NaN;
  return {
    present_hours: counts,
    estimated_hours: tally(steps, hours.estimated).sums,
    blank_hours: all.map((total, step) => total - counts[step]!),
    intensity_g_kwh: means,
    ...(isWhole && {
      lifecycle_g_kwh: tally(steps, hours.carbon_intensity_lifecycle).means,
      cfe_pct: tally(steps, hours.cfe).means,
    }),
  };
}

/** All are over the same hours, so that they add up. `absent` stands for a source with no figure where others have one. */
function sourceColumns(
  { totals, hasFigure }: SourceTotals,
  steps: Steps,
  { counter, names, absent }: { counter: string; names: [string, string][]; absent: number },
): Columns {
  if (totals.size === 0) return {};
  const { counts } = tally(steps, hasFigure);
  const meanOf = (total: number, step: number): number =>
    Math.round((1000 * (Number.isNaN(total) ? absent : total)) / counts[step]!) / 1000;
  const means = names.flatMap(([source, name]) =>
    totals.has(source) ? [[name, totals.get(source)!.map(meanOf)] as const] : [],
  );
  return { [counter]: counts, ...Object.fromEntries(means) };
}

async function fuelsOf(snapshot: Snapshot, zone: string, steps: Steps): Promise<Columns> {
  const power = await readZoneSources(snapshot, zone, 'generation', 'mw', steps);
  // A zone has one publisher, which gives megawatts always or never.
  const [found, unit] =
    power.totals.size > 0
      ? [power, 'mw']
      : [await readZoneSources(snapshot, zone, 'generation', 'share_pct', steps), 'pct'];
  const names = FUELS.map((fuel): [string, string] => [fuel, `${fuel}_${unit}`]);
  return sourceColumns(found, steps, { counter: 'generation_hours', names, absent: NaN });
}

async function originsOf(snapshot: Snapshot, zone: string, steps: Steps): Promise<Columns> {
  const found = await readZoneSources(snapshot, zone, 'supply', 'mw', steps);
  const names = [...found.totals.keys()].sort().map((code): [string, string] => [code, `from_${code}_mw`]);
  return sourceColumns(found, steps, { counter: 'supply_hours', names, absent: 0 });
}

function priceOf({ firstHour, price }: DayAhead, steps: Steps): Columns {
  const offset = steps.first / HOUR_MS - firstHour;
  const hours = new Float64Array(steps.stepOfHour.length).map((_, hour) => price[hour + offset] ?? NaN);
  const { counts, means } = tally(steps, hours);
  return { price_hours: counts, price_eur_mwh: means };
}

/** Tomorrow's prices come after a zone's last hour. */
function stepsWithin({ first, last }: ZoneSummary, { from, until }: Period, step: Step, priced?: DayAhead) {
  const lastPriced = priced ? priced.firstHour + priced.price.findLastIndex(Number.isFinite) : -Infinity;
  const end = Math.max(last, lastPriced * HOUR_MS) + HOUR_MS;
  return stepsOf({ from: Math.max(from, first), until: Math.min(until, end) }, step);
}

const tooMany = (mostRows: number, step: Step) =>
  wrongCall(
    `that is more than the limit of ${groupDigits(mostRows)} rows`,
    `ask for a shorter range with from and to, ${step === 'month' ? 'or for fewer zones' : `or for step=${STEPS[STEPS.indexOf(step) + 1]}`}`,
  );

function rowsOf(zone: string, starts: readonly number[], columns: Columns, blank: Row): Row[] {
  const rows = starts.map((start): Row => ({ ...blank, zone, datetime: isoTime(start) }));
  for (const [name, cells] of Object.entries(columns))
    for (let step = 0; step < rows.length; step++)
      if (!Number.isNaN(cells[step])) rows[step]![name] = cells[step]!;
  return rows;
}

/** There is a row for every step of the period that a zone's hours reach. No price in it is private. */
export async function readHoursTable(snapshot: Snapshot, question: HoursQuestion) {
  const { step, include, period = { from: -Infinity, until: Infinity }, mostRows = Infinity } = question;
  const zones = zonesInScope(snapshot, { zones: question.zones });
  const isWhole = include.includes('intensity');
  const tables = [];
  let rowCount = 0;
  for (const summary of zones) {
    const { zone, first, last } = summary;
    const asked = { from: Math.max(period.from, first), until: period.until };
    const dayAhead = include.includes('price') ? await readDayAhead(snapshot, zone, asked, true) : undefined;
    const priced = dayAhead?.prices && dayAhead;
    const steps = stepsWithin(summary, period, step, priced);
    if ((rowCount += steps.count) > mostRows) throw tooMany(mostRows, step);
    if (steps.count === 0) continue;
    // An hour that has only tomorrow's price is not blank, but still to come.
    const reached = Math.min(steps.stepOfHour.length, (last - steps.first) / HOUR_MS + 1);
    const hours = tally(steps, new Float64Array(Math.max(0, reached))).counts;
    const columns: Columns = {
      hours,
      ...((isWhole || include.includes('direct')) &&
        (await intensityOf(snapshot, zone, steps, hours, isWhole))),
      ...(include.includes('fuels') && (await fuelsOf(snapshot, zone, steps))),
      ...(include.includes('origins') && (await originsOf(snapshot, zone, steps))),
      ...(priced && priceOf(priced, steps)),
    };
    tables.push({ summary, starts: steps.starts, columns, prices: priced?.prices });
  }

  const names = new Set(tables.flatMap(({ columns }) => Object.keys(columns)));
  const columns: Record<string, ColumnType> = { zone: 'string', datetime: 'string', hours: 'int' };
  for (const name of names) columns[name] ??= name.endsWith('_hours') ? 'int?' : 'double?';
  const blank = Object.fromEntries(Object.keys(columns).map((name) => [name, null]));
  const shown = tables.map(({ summary }) => summary);
  const outside = zones.filter((summary) => !shown.includes(summary));
  const spans = outside.map(({ zone, first, last }) => `${zone} (${isoTime(first)} to ${isoTime(last)})`);
  const markets = tables.flatMap(({ prices }) => prices?.biddingZone ?? []);
  const sentences = [
    step === 'hour' ? 'Hours are UTC' : `Means of the hours that have a value, by UTC ${step}`,
    ...(markets.length > 0 ? [`Prices are wholesale, a day ahead, in ${listed([...new Set(markets)])}`] : []),
  ];
  const credits = new Set(tables.flatMap(({ prices }) => prices?.credit ?? []));
  return {
    columns,
    rows: tables.flatMap((table) => rowsOf(table.summary.zone, table.starts, table.columns, blank)),
    basis: basisLines(snapshot.manifest, shown, sentences.join('. '), [...credits]),
    warnings: [
      ...(spans.length > 0 ? [`The range lies outside the hours of ${listed(spans, 3)}.`] : []),
      ...provenanceWarnings(snapshot, shown),
    ],
  };
}
