import { DAY_MS, HOUR_MS } from '../../../base/durations.js';
import type { Period } from '../../../base/periods.js';
import type { Figure } from '../figures.js';

export type Step = 'hour' | 'day' | 'month';

/** A row of `/api/hours`, with its start in epoch milliseconds. */
export interface StepRow {
  zone: string;
  time: number;
  cells: Partial<Record<string, Figure>>;
}

export interface HoursQuestion extends Period {
  /** Undefined for every zone. */
  zone?: string;
  /** Days and months are UTC, and the period is made of whole ones. */
  step: Step;
  /** Fuels, origins and price too. */
  withMix?: boolean;
}

export interface Hours {
  step: Step;
  rows: StepRow[];
  /** What is missing, and how to get it. */
  notes: string[];
  priceCredit?: string;
}

export interface Load {
  hours: number;
  /** A time of day on the zone's clock, as in 07:00. */
  by?: string;
}

export interface Start {
  start: number;
  isNow: boolean;
  /** The load's mean intensity from `start`, and if it is started at once. */
  expected: number;
  atOnce: number;
  /** How often it is the cleaner, as in "83 times in 100". */
  odds?: string;
  notes: string[];
}

export interface HourAhead {
  datetime: number;
  carbon_intensity: number;
  low?: number;
  high?: number;
}

/** Where the page gets what its results do not say: its server, or what the file holds. A failure's message is for the reader. */
export interface Source {
  hours(question: HoursQuestion, stop: AbortSignal): Promise<Hours>;
  forecast(zone: string, stop: AbortSignal): Promise<HourAhead[]>;
  bestStart(zone: string, load: Load, stop: AbortSignal): Promise<Start>;
}

export function monthStart(time: number, monthsOn = 0): number {
  const date = new Date(time);
  return Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + monthsOn);
}

export const stepAfter = (time: number, step: Step): number =>
  step === 'month' ? monthStart(time, 1) : time + (step === 'day' ? DAY_MS : HOUR_MS);

export function stepsOf({ from, until }: Period, step: Step): number[] {
  const times = [];
  for (let time = from; time < until; time = stepAfter(time, step)) times.push(time);
  return times;
}
