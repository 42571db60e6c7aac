import type { RowOf } from '../../base/columns/schema.js';
import { DAY_MS, HOUR_MS } from '../../base/durations.js';
import { groupBy } from '../../base/group-by.js';
import { clockText, type TimeZone } from '../../base/time-zone.js';
import { roughDuration } from '../../base/words.js';
import type { Grid } from '../../lake/grid.js';
import { accountLines, amount } from '../../meters/account.js';
import type { Meter } from '../../meters/read-meter.js';
import { type Answer, HourTally, share } from '../answer.js';
import { costEur, costLine, costWarnings } from './cost.js';
import { shiftSavingKg } from './shift.js';
import { isMatched, type Slot, slotsOf } from './slots.js';
import { usedGrids } from '../../lake/used.js';

const COLUMNS = {
  period: 'string',
  energy_kwh: 'double',
  unmatched_kwh: 'double',
  exported_kwh: 'double',
  emissions_kg: 'double?',
  avg_carbon_intensity: 'double?',
  cfe: 'double?',
  flat_emissions_kg: 'double?',
  missing_hours: 'double',
} as const;

export type FootprintRow = RowOf<typeof COLUMNS> & {
  self_consumed_kwh?: number;
  shift_saving_kg?: number | null;
  cost_eur?: number | null;
};

const hoursOf = (slots: readonly Slot[]): number => slots.reduce((sum, slot) => sum + slot.meteredHours, 0);

/** A meter's load, matched with a grid hour by hour. */
export class Footprint {
  readonly slots: Slot[];
  /** The times that a meter lacks, cut likewise. */
  private readonly gaps: Slot[];
  private peak?: number;

  constructor(
    readonly meter: Meter,
    readonly grid: Grid,
    readonly zone: TimeZone,
    readonly shift?: number,
  ) {
    this.slots = slotsOf(meter.readings, grid, zone);
    const edge = (side: 'from' | 'until') => Float64Array.from(meter.gaps, (gap) => gap[side]);
    const none = new Float64Array(meter.gaps.length);
    this.gaps = slotsOf(
      { start: edge('from'), end: edge('until'), kwh: none, exportedKwh: none },
      grid,
      zone,
    );
  }

  get peakKw(): number {
    const { kwh, start, end } = this.meter.readings;
    return (this.peak ??= kwh.reduce(
      (peak, each, row) => Math.max(peak, (each * HOUR_MS) / (end[row]! - start[row]!)),
      0,
    ));
  }

  /** One row for each local day or month that has a reading, or one for all. */
  rows(by?: 'month' | 'day'): FootprintRow[] {
    if (!by) return [this.row('total', this.slots, this.gaps)];
    const labels = new Map<number, string>();
    const labelOf = ({ day }: Slot): string =>
      labels.get(day) ?? labels.set(day, clockText(day * DAY_MS).slice(0, by === 'day' ? 10 : 7)).get(day)!;
    const gaps = groupBy(this.gaps, labelOf);
    return [...groupBy(this.slots, labelOf)].map(([period, slots]) =>
      this.row(period, slots, gaps.get(period) ?? []),
    );
  }

  answer(by?: 'month' | 'day'): Answer {
    const { meter, zone, shift, slots } = this;
    const [start, end] = [meter.readings.start[0]!, meter.readings.end.at(-1)!];
    const prices = this.grid.dayAhead?.prices;
    const tally = this.tally(slots);
    const rows = this.rows(by);
    const total = (column: 'energy_kwh' | 'unmatched_kwh') => rows.reduce((sum, row) => sum + row[column], 0);
    const missing = hoursOf(this.gaps);
    const metered = Math.min(
      Math.round(hoursOf(slots) * HOUR_MS),
      end - start - Math.round(missing * HOUR_MS),
    );
    const basis = [
      ...tally.basis(`${clockText(zone.wallClock(start))} to ${clockText(zone.wallClock(end))}`, zone.name),
      `Meter: ${meter.description}, covering ${share(metered, end - start)} of the period`,
      ...accountLines(meter.leftOut),
    ];
    if (meter.spreadKwh > 0)
      basis.push(
        `Spread: ${amount(meter.spreadKwh)} kWh (${share(Math.min(1, Number((meter.spreadKwh / total('energy_kwh')).toFixed(9))), 1)}) came in readings of more than an hour, each spread evenly over its time`,
      );
    if (shift !== undefined) {
      basis.push(
        `Shift: ${shift}% of each day's energy goes to its cleanest hours, up to the meter's peak of ${amount(this.peakKw)} kW. ` +
          'This is hindsight on average intensities, not a forecast or a marginal saving',
      );
    }
    if (prices) basis.push(costLine(prices));
    basis.push(...meter.explanation);
    const warnings = [...meter.notices.map((notice) => `In the meter file, ${notice}.`), ...tally.warnings()];
    if (missing > 0)
      warnings.push(
        `A meter has no readings for ${roughDuration(missing * HOUR_MS)}, so the use then is not counted.`,
      );
    const unmatched = total('unmatched_kwh');
    if (unmatched > 0) {
      warnings.push(
        `${amount(unmatched)} kWh (${share(unmatched, total('energy_kwh'))}) fell in hours with no grid value. ` +
          'It is in unmatched_kwh, and its emissions are unknown and not counted.',
      );
    }
    if (prices) warnings.push(...costWarnings(slots));
    const columns = {
      ...COLUMNS,
      ...(meter.readings.selfConsumedKwh && { self_consumed_kwh: 'double' as const }),
      ...(shift !== undefined && { shift_saving_kg: 'double?' as const }),
      ...(prices && { cost_eur: 'double?' as const }),
    };
    return { columns, rows, basis, warnings, used: usedGrids([this.grid]) };
  }

  /** Every grid hour from the first slot to the last, metered or not. */
  private tally(slots: readonly Slot[]): HourTally {
    const tally = new HourTally(this.grid);
    for (let hour = slots[0]!.hour, last = slots.at(-1)!.hour; hour <= last; hour++) tally.add(hour);
    return tally;
  }

  private row(period: string, slots: readonly Slot[], gaps: readonly Slot[]): FootprintRow {
    const sum = { matched: 0, unmatched: 0, exported: 0, grams: 0, withCfe: 0, cfe: 0 };
    for (const slot of slots) {
      sum.exported += slot.exportedKwh;
      if (!isMatched(slot)) {
        sum.unmatched += slot.kwh;
        continue;
      }
      sum.matched += slot.kwh;
      sum.grams += slot.kwh * slot.intensity;
      if (Number.isNaN(slot.cfe)) continue;
      sum.withCfe += slot.kwh;
      sum.cfe += slot.kwh * slot.cfe;
    }
    // Where no energy could be matched, the emissions are unknown and not 0.
    const known = sum.matched > 0 || sum.unmatched === 0;
    return {
      period,
      energy_kwh: sum.matched + sum.unmatched,
      unmatched_kwh: sum.unmatched,
      exported_kwh: sum.exported,
      emissions_kg: known ? sum.grams / 1000 : null,
      avg_carbon_intensity: sum.matched > 0 ? sum.grams / sum.matched : null,
      cfe: sum.withCfe > 0 ? sum.cfe / sum.withCfe : null,
      flat_emissions_kg: known ? sum.matched && (sum.matched * this.tally(slots).mean) / 1000 : null,
      missing_hours: hoursOf(gaps),
      ...(this.meter.readings.selfConsumedKwh && {
        self_consumed_kwh: slots.reduce((all, slot) => all + slot.selfConsumedKwh, 0),
      }),
      ...(this.shift !== undefined && {
        shift_saving_kg: known ? shiftSavingKg(slots, this.shift, this.peakKw) : null,
      }),
      ...(this.grid.dayAhead?.prices && { cost_eur: costEur(slots) }),
    };
  }
}
