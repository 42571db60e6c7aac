// From a site's meters and contracts to what it used and bought in each hour.
import { HOUR_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import { commonPeriods, joinPeriods, type Period, periodWithout } from '../../base/periods.js';
import { clockText, type TimeZone } from '../../base/time-zone.js';
import { gapsIn, periodsOf } from '../../meters/balance.js';
import type { Meter } from '../../meters/read-meter.js';
import { boundsOf } from './clock.js';
import { matchedByHour } from './contract.js';
import { checkDistinct } from './distinct.js';
import type { SiteRow } from './site.js';
import { hoursIn, type Slots, slotsOf, spread, sumOf } from './slots.js';

/** A meter or a contract, and the row that names it. */
export interface Read {
  row: SiteRow;
  meter: Meter;
}

/** How a meter or a contract was read, without its readings. */
export type Account = Omit<Meter, 'readings' | 'gaps' | 'isContinuous'> & { files: string[]; kwh: number };

/** The arrays have a value for each slot. */
export interface Load {
  slots: Slots;
  timeZone: string;
  /** The period, by the site's clock. */
  wallClock: Period;
  kwh: Float64Array;
  exportedKwh: Float64Array;
  selfConsumedKwh?: Float64Array;
  meteredHours: Float64Array;
  missingHours: Float64Array;
  contract?: { kwh: Float64Array; matchedKwh: Float64Array; lackingHours: number };
  peakKw: number;
  meters: Account[];
  contracts: Account[];
}

const spanOf = ({ readings }: Meter): Period => ({ from: readings.start[0]!, until: readings.end.at(-1)! });

const accountOf = (files: string[], meter: Meter): Account => {
  const { description, leftOut, spreadKwh, explanation, notices } = meter;
  return { files, kwh: sumOf(meter.readings.kwh), description, leftOut, spreadKwh, explanation, notices };
};

function peakOf({ readings: { kwh, start, end } }: Meter, { from, until }: Period): number {
  let peak = 0;
  for (let row = 0; row < kwh.length; row++)
    if (end[row]! > from && start[row]! < until)
      peak = Math.max(peak, (kwh[row]! * HOUR_MS) / (end[row]! - start[row]!));
  return peak;
}

function contractOf(contracts: Read[], slots: Slots, load: Float64Array, span: Period): Load['contract'] {
  if (contracts.length === 0) return undefined;
  const kwh = new Float64Array(load.length);
  for (const { row, meter } of contracts) {
    const part = (row.options.contractShare ?? 100) / 100;
    spread(
      slots,
      kwh,
      meter.readings,
      meter.readings.kwh.map((output) => output * part),
    );
  }
  const lacking = periodWithout(
    span,
    contracts.flatMap(({ meter }) => (meter.isContinuous ? periodsOf(meter.readings) : spanOf(meter))),
  );
  return { kwh, matchedKwh: matchedByHour(slots, load, kwh), lackingHours: sumOf(hoursIn(slots, lacking)) };
}

/** The period that was asked for, and where that is open, the readings'. */
function periodOf(meters: (Read & { bounds: Period })[], clock: TimeZone, mayBeEmpty: boolean): Period {
  const all = meters.map(({ meter, bounds }) => {
    const { from, until } = spanOf(meter);
    return {
      from: Number.isFinite(bounds.from) ? bounds.from : from,
      until: Number.isFinite(bounds.until) ? bounds.until : until,
    };
  });
  const periods = joinPeriods(all);
  const isRead = meters.some(({ meter, bounds }) => commonPeriods([spanOf(meter)], [bounds]).length > 0);
  const { from, until } = spanOf(meters[0]!.meter);
  // A site's own `to` may say that it had closed by then.
  const isLeftOut = meters.every(({ bounds }) => bounds.from >= bounds.until);
  if (isRead || isLeftOut || mayBeEmpty)
    return { from: periods[0]?.from ?? from, until: periods.at(-1)?.until ?? from };
  const local = (time: number) => clockText(clock.wallClock(time));
  throw new GridlakeError(
    `it has no reading in the period. Its readings are from ${local(from)} to ${local(until)} (${clock.name})`,
    {
      file: meters[0]!.row.files[0],
      fix: 'check the file, --from and --to, or pass --partial to count the period as missing',
    },
  );
}

export function loadOf(read: Read[], contracts: Read[], clock: TimeZone, isPartial: boolean): Load {
  const meters = read.map((each) => ({ ...each, bounds: boundsOf(each.row.options, clock) }));
  const span = periodOf(meters, clock, isPartial);
  const slots = slotsOf(span, clock);
  const empty = () => new Float64Array(slots.day.length);
  const column = (name: 'kwh' | 'exportedKwh' | 'selfConsumedKwh', of = meters) =>
    of.reduce(
      (sum: Float64Array, { meter: { readings }, bounds }) =>
        spread(slots, sum, readings, readings[name] ?? [], bounds),
      empty(),
    );
  if (meters.length > 1) checkDistinct(meters.map((each) => ({ ...each, kwh: column('kwh', [each]) })));
  const kwh = column('kwh');
  const meteredHours = hoursIn(
    slots,
    joinPeriods(meters.flatMap(({ meter, bounds }) => commonPeriods(periodsOf(meter.readings), [bounds]))),
  );
  // The time between sessions is no gap, and nor is a meter that the period leaves out.
  const covered = meters
    .filter(({ meter, bounds }) => meter.isContinuous && commonPeriods([spanOf(meter)], [bounds]).length > 0)
    .map(({ meter, bounds }) => commonPeriods(periodWithout(spanOf(meter), meter.gaps), [bounds]));
  const gaps = covered.length > 0 ? gapsIn(covered, span) : sumOf(meteredHours) > 0 ? [] : [span];
  // Several meters' readings need not line up, so their common peak is that of an hour.
  const hourlyPeak =
    meters.length > 1
      ? kwh.reduce((peak, each, slot) => Math.max(peak, each / meteredHours[slot]! || 0), 0)
      : 0;
  return {
    slots,
    timeZone: clock.name,
    wallClock: { from: clock.wallClock(span.from), until: clock.wallClock(span.until) },
    kwh,
    exportedKwh: column('exportedKwh'),
    selfConsumedKwh: meters.some(({ meter }) => meter.readings.selfConsumedKwh)
      ? column('selfConsumedKwh')
      : undefined,
    meteredHours,
    missingHours: hoursIn(slots, gaps),
    contract: contractOf(contracts, slots, kwh, span),
    peakKw: Math.max(hourlyPeak, ...meters.map(({ meter, bounds }) => peakOf(meter, bounds))),
    meters: meters.map(({ row, meter }) => accountOf(row.files, meter)),
    contracts: contracts.map(({ row, meter }) => accountOf([row.options.contract!], meter)),
  };
}
