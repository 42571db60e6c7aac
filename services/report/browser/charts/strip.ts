import type { BarSeriesOption, LineSeriesOption, YAXisComponentOption } from 'echarts';
import { type Doubt, doubtAbout, hasEnough } from '../../../base/doubt.js';
import type { Figure } from '../figures.js';
import type { Drawing } from '../kit/plot.js';
import type { Column } from '../kit/table.js';
import type { Tip } from '../kit/tooltip.js';
import type { HourAhead, StepRow } from '../source/source.js';

export interface Moment {
  time: number;
  /** The hours of the whole step, also where the zone begins or ends within it. */
  length: number;
  cells: StepRow['cells'];
  ahead?: HourAhead;
}

/** A part of a timeline: what it draws, what it says of a step, and its columns of the table. */
export interface Strip {
  name: string;
  height: number;
  axis: () => YAXisComponentOption;
  series: () => (LineSeriesOption | BarSeriesOption)[];
  legend: NonNullable<Drawing['legend']>;
  linesAt: (moment: Moment) => Tip['lines'];
  columns: Column<Moment>[];
}

export const cell =
  (name: string) =>
  ({ cells }: Moment): Figure =>
    cells[name] ?? null;

export function doubtAt({ length, cells }: Pick<Moment, 'length' | 'cells'>): Doubt | undefined {
  const [present, estimated] = [cells.present_hours ?? 0, cells.estimated_hours ?? 0];
  if (length === 1) return estimated ? { mark: '*', reason: 'estimated' } : undefined;
  return doubtAbout(present, hasEnough(present, length), estimated);
}
