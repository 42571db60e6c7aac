import { HOUR_MS } from '../../runtime/durations.js';
import type { Period } from '../../runtime/periods.js';
import { type Columns, FUEL_OF, isStorage } from './eia-columns.js';
import type { BalanceRow } from './eia-rows.js';
import { hourlyMixes, type MixHour } from './hourly-mixes.js';

export interface AuthorityHour extends MixHour {
  isImputed: boolean;
}

/** Gathers one balancing authority's rows within a window of time. */
export class Authority {
  private readonly outputs = new Map<string, Float64Array>();
  private readonly load: Float64Array;
  private readonly shortfall: Float64Array;
  private readonly reported = new Map<
    number,
    { isImputed: boolean; isDisputed: boolean; columns: Columns }
  >();

  constructor(
    readonly code: string,
    private readonly window: Period,
  ) {
    this.load = this.blanks();
    this.shortfall = this.blanks();
  }

  add({ start, demand, total, fuels, isImputed, columns }: BalanceRow): void {
    if (start < this.window.from || start >= this.window.until) return;
    const given = fuels.filter(({ value }) => !Number.isNaN(value));
    // The newest rows hold only a forecast of demand.
    if (given.length === 0) return;
    const at = (start - this.window.from) / HOUR_MS;
    const outputs = given.filter(({ name }) => !isStorage(this.code, name));
    const earlier = this.reported.get(at);
    if (earlier) {
      earlier.isDisputed ||= outputs.some(({ name, value }) => this.outputs.get(name)?.[at] !== value);
      return;
    }
    this.reported.set(at, { isImputed, isDisputed: false, columns });
    for (const { name, value } of outputs) {
      if (!this.outputs.has(name)) this.outputs.set(name, this.blanks());
      this.outputs.get(name)![at] = value;
    }
    this.load[at] = demand;
    const known = given.filter(({ name }) => FUEL_OF.has(name) || isStorage(this.code, name));
    this.shortfall[at] = known.reduce((rest, { value }) => rest - value, total);
  }

  /** Those for which it has reported any fuel, in order. */
  hours(): AuthorityHour[] {
    const reported = [...this.reported].sort(([a], [b]) => a - b);
    const pick = (values?: Float64Array) => Float64Array.from(reported, ([at]) => values?.[at] ?? NaN);
    const series = [...this.outputs].map(([name, values]) => {
      // A fuel that the older header has no column for is counted under another there.
      const isListed = (step: number) => reported[step]![1].columns.fuels.some((fuel) => fuel.name === name);
      const listed = pick(values).map((value, step) => (Number.isNaN(value) && !isListed(step) ? 0 : value));
      return { name, fuel: FUEL_OF.get(name), values: listed };
    });
    // One series stands for all the fuels that are blank throughout, in case the total shows them missing.
    series.push({ name: 'blank fuels', fuel: 'unknown', values: pick() });
    const hours = hourlyMixes({
      times: reported.map(([at]) => this.window.from + at * HOUR_MS),
      series,
      load: pick(this.load),
      shortfall: pick(this.shortfall),
      addsUp: true,
      spikeFloor: 3000,
    });
    return hours.map((hour, step) => {
      const { isImputed, isDisputed } = reported[step]![1];
      const disputed = { mix: null, findings: ['left blank, as two rows with that stamp differ'] };
      return { ...hour, isImputed, ...(isDisputed && disputed) };
    });
  }

  private blanks(): Float64Array {
    return new Float64Array((this.window.until - this.window.from) / HOUR_MS).fill(NaN);
  }
}
