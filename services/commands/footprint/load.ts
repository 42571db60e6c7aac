// From a site's meters, roofs and contracts to what it used and bought in each hour.
import { HOUR_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import { groupBy } from '../../base/group-by.js';
import {
  commonPeriods,
  joinPeriods,
  type Period,
  periodsWithout,
  periodWithout,
} from '../../base/periods.js';
import { clockText, type TimeZone } from '../../base/time-zone.js';
import { gapsIn, periodsOf, readingsOf } from '../../meters/balance.js';
import type { Readings } from '../../meters/readings.js';
import { matchedByHour } from './contract.js';
import { checkDistinct } from './distinct.js';
import {
  type Account,
  accountOf,
  hasReadings,
  isLeftOut,
  type Part,
  partOf,
  type Read,
  spanOf,
} from './parts.js';
import { hoursIn, type Slots, slotsOf, spread } from './slots.js';

export type Kinds<Each> = Record<'meters' | 'roofs' | 'contracts', Each[]>;

/** The arrays have a value for each slot. */
export interface Load extends Kinds<Account> {
  slots: Slots;
  timeZone: string;
  /** The period, by the site's clock. */
  wallClock: Period;
  kwh: Float64Array;
  exportedKwh: Float64Array;
  selfConsumedKwh?: Float64Array;
  meteredHours: Float64Array;
  missingHours: Float64Array;
  contract?: { kwh: Float64Array; matchedKwh: Float64Array };
  /** How much of the period they have no figure for. */
  lackingHours: { roofs: number; contracts: number };
  peakKw: number;
}

function peakOf({ kwh, start, end }: Readings): number {
  let peak = 0;
  for (let row = 0; row < kwh.length; row++)
    peak = Math.max(peak, (kwh[row]! * HOUR_MS) / (end[row]! - start[row]!));
  return peak;
}

/** The period that was asked for, and where that is open, the readings'. */
function periodOf(meters: Part[], clock: TimeZone, mayBeEmpty: boolean): Period {
  const periods = joinPeriods(
    meters.map(({ meter, bounds }) => {
      const { from, until } = spanOf(meter.readings);
      return {
        from: Number.isFinite(bounds.from) ? bounds.from : from,
        until: Number.isFinite(bounds.until) ? bounds.until : until,
      };
    }),
  );
  const { from, until } = spanOf(meters[0]!.meter.readings);
  if (meters.some(hasReadings) || meters.every(isLeftOut) || mayBeEmpty)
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

/**
 * Meters with the same bounds should cover them, unless another meter went before them or came after. The time between
 * sessions is no gap.
 */
function gapsOf(meters: Part[], span: Period): Period[] {
  if (!meters.some(hasReadings)) return [span];
  const read = meters.filter((part) => part.meter.isContinuous && hasReadings(part));
  const gaps = [...groupBy(read, ({ bounds }) => `${bounds.from} ${bounds.until}`).values()].flatMap(
    (alike) => {
      const spansOf = (parts: Part[]) => parts.map(({ readings }) => spanOf(readings));
      const covered = alike.map(({ meter, readings }) => periodWithout(spanOf(readings), meter.gaps));
      const relieved = periodsWithout(spansOf(read), spansOf(alike));
      return periodsWithout(commonPeriods(gapsIn(covered, span), [alike[0]!.bounds]), relieved);
    },
  );
  return joinPeriods(gaps);
}

export function loadOf(read: Kinds<Read>, clock: TimeZone, isPartial: boolean): Load {
  const [meters, roofs, contracts] = [read.meters, read.roofs, read.contracts].map((kind) =>
    kind.map((each) => partOf(each, clock)),
  ) as [Part[], Part[], Part[]];
  const span = periodOf(meters, clock, isPartial);
  const slots = slotsOf(span, clock);
  const column = (name: 'kwh' | 'exportedKwh' | 'selfConsumedKwh', all: Readings[]) =>
    all.reduce(
      (sum: Float64Array, each) => spread(slots, sum, each, each[name] ?? []),
      new Float64Array(slots.day.length),
    );
  for (const kind of [meters, roofs, contracts])
    if (kind.length > 1)
      checkDistinct(kind.map((part) => ({ ...part, kwh: column('kwh', [part.readings]) })));

  const [own, generation] = [meters, roofs].map((kind) =>
    kind.filter(hasReadings).map(({ readings }) => readings),
  ) as [Readings[], Readings[]];
  const netted =
    generation.length > 0 && own.length > 0 ? [readingsOf({ energy: own, export: [], generation })] : [];
  const taken = netted.length > 0 ? netted : own;
  const kwh = column('kwh', taken);
  const meteredHours = hoursIn(slots, joinPeriods(own.flatMap(periodsOf)));
  // Several meters' readings need not line up, so their common peak is that of an hour.
  const hourlyPeak =
    taken.length > 1
      ? kwh.reduce((peak, each, slot) => Math.max(peak, each / meteredHours[slot]! || 0), 0)
      : 0;

  const shares = contracts.map(({ row, readings }) => ({
    ...readings,
    kwh: readings.kwh.map((output) => (output * (row.options.contractShare ?? 100)) / 100),
  }));
  const bought = shares.length > 0 ? column('kwh', shares) : undefined;
  const hoursLacking = (parts: Part[], covered: (readings: Readings) => Period | Period[]) => {
    const lacking = periodsWithout(
      parts.map(({ bounds }) => bounds),
      parts.filter(hasReadings).flatMap(({ readings }) => covered(readings)),
    );
    return commonPeriods(lacking, [span]).reduce((sum, { from, until }) => sum + (until - from) / HOUR_MS, 0);
  };
  const hasGeneration = roofs.length > 0 || meters.some(({ readings }) => readings.selfConsumedKwh);
  return {
    slots,
    timeZone: clock.name,
    wallClock: { from: clock.wallClock(span.from), until: clock.wallClock(span.until) },
    kwh,
    exportedKwh: column('exportedKwh', [...own, ...netted]),
    selfConsumedKwh: hasGeneration ? column('selfConsumedKwh', [...own, ...netted]) : undefined,
    meteredHours,
    missingHours: hoursIn(slots, gapsOf(meters, span)),
    contract: bought && { kwh: bought, matchedKwh: matchedByHour(slots, kwh, bought) },
    // An inverter writes no rows at night.
    lackingHours: { roofs: hoursLacking(roofs, spanOf), contracts: hoursLacking(contracts, periodsOf) },
    peakKw: Math.max(hourlyPeak, ...taken.map(peakOf)),
    meters: meters.map(accountOf),
    roofs: roofs.map(accountOf),
    contracts: contracts.map(accountOf),
  };
}
