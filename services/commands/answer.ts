import type { Row, Schema } from '../base/columns/schema.js';
import { counted } from '../base/words.js';
import { type Grid, intensityAt } from '../lake/grid.js';

/** A table, with what it rests on. */
export interface Answer {
  columns: Schema;
  rows: Row[];
  basis: string[];
  /** What may make the figures mislead. */
  warnings: string[];
}

export interface HourCounts {
  hours: number;
  present: number;
  estimated: number;
}

/** Never rounds a few to none, or most to all. */
export function share(part: number, whole: number): string {
  const percent = (100 * part) / whole;
  if (percent > 0 && percent < 0.1) return 'under 0.1%';
  return percent > 99.9 && percent < 100 ? 'over 99.9%' : `${Number(percent.toFixed(1))}%`;
}

export const describeHours = ({ hours, present, estimated }: HourCounts): string =>
  `${counted(hours, 'hour')}, ${share(hours - present, hours)} missing, ${share(estimated, hours)} estimated`;

/** Counts the hours that an answer rests on, and gives their plain mean. */
export class HourTally implements HourCounts {
  hours = 0;
  present = 0;
  estimated = 0;
  private sum = 0;

  constructor(private readonly grid: Grid) {}

  add(hour: number): void {
    const intensity = intensityAt(this.grid, hour);
    this.hours++;
    if (Number.isNaN(intensity)) return;
    this.present++;
    this.sum += intensity;
    if (this.grid.estimated[hour - this.grid.firstHour] === 1) this.estimated++;
  }

  get mean(): number {
    return this.sum / this.present;
  }

  basis(period: string, timeZone: string): string[] {
    const { zone, name, factor } = this.grid;
    return [
      `Zone: ${zone}${name ? ` (${name})` : ''}, ${factor === 'direct' ? 'direct' : 'life-cycle'} intensity in gCO2eq/kWh`,
      `Period: ${period}, time zone ${timeZone}`,
      `Grid data: ${describeHours(this)}`,
      ...this.grid.provenance,
    ];
  }

  warnings(): string[] {
    const { estimated, present } = this;
    const doubt =
      estimated > present / 2 ? [`${share(estimated, present)} of the grid values are estimates.`] : [];
    return [...doubt, ...this.grid.warnings];
  }
}
