import type { Row, Schema } from '../base/columns/schema.js';
import { isMostlyEstimated } from '../base/doubt.js';
import { counted, listed, share } from '../base/words.js';
import { type Grid, intensityAt } from '../lake/grid.js';
import { basisLines, OPERATORS_CREDIT, provenanceWarnings } from '../lake/provenance.js';
import type { Notes } from './notes.js';
import { type Used, usedGrids } from '../lake/used.js';

/** A table, with what it rests on. */
export interface Answer extends Notes {
  columns: Schema;
  rows: Row[];
  used: Used;
}

export interface HourCounts {
  hours: number;
  present: number;
  estimated: number;
}

export const describeHours = ({ hours, present, estimated }: HourCounts): string =>
  `${counted(hours, 'hour')}, ${share(hours - present, hours)} missing, ${share(estimated, hours)} estimated`;

/** Counts the hours that an answer rests on, and gives their plain mean. */
export class HourTally implements HourCounts {
  hours = 0;
  present = 0;
  estimated = 0;
  private sum = 0;

  constructor(readonly grid: Grid) {}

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
    return basisOfTallies([this], period, timeZone);
  }

  /** About the counted hours alone. */
  doubts(): string[] {
    const { estimated, present } = this;
    const doubt = isMostlyEstimated(present, estimated)
      ? [`${share(estimated, present)} of the grid values are estimates.`]
      : [];
    return [...doubt, ...this.grid.warnings];
  }

  warnings(): string[] {
    return [...this.doubts(), ...provenanceWarnings(this.grid, [this.grid.summary], this.grid.factor)];
  }
}

/**
 * Of one or more zones, read from one version. `more` is a further sentence about their hours, and `withOperators` has
 * the zones whose forecast used the operators'.
 */
export function basisOfTallies(
  tallies: readonly HourTally[],
  period: string,
  timeZone: string,
  { more, withOperators = [] }: { more?: string; withOperators?: readonly string[] } = {},
): string[] {
  const { manifest, name, factor } = tallies[0]!.grid;
  const total = (count: keyof HourCounts): number => tallies.reduce((sum, tally) => sum + tally[count], 0);
  const counts = describeHours({
    hours: total('hours'),
    present: total('present'),
    estimated: total('estimated'),
  });
  const subject = tallies.length === 1 && name ? ` of ${name}` : '';
  const intensity = `${factor === 'direct' ? 'direct' : 'life-cycle'} intensity in gCO2eq/kWh`;
  const which = withOperators.length < tallies.length ? ` for ${listed(withOperators)}` : '';
  const sentences = [
    `Grid data${subject}: ${intensity}, ${period}, time zone ${timeZone}: ${counts}`,
    more,
    withOperators.length > 0 && `With the operators' forecasts of wind and sun${which}`,
  ];
  return basisLines(
    manifest,
    tallies.map(({ grid }) => grid.summary),
    sentences.filter(Boolean).join('. '),
    withOperators.length > 0 ? [OPERATORS_CREDIT] : [],
  );
}

/** Of forecasts, of which `withOperators` has the zones that used the operators'. */
export const usedByForecasts = (tallies: readonly HourTally[], withOperators: readonly unknown[]): Used =>
  usedGrids(
    tallies.map(({ grid }) => grid),
    withOperators.length > 0 ? [OPERATORS_CREDIT] : [],
  );
