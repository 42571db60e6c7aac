import type { Batch, TextColumn } from '../../base/columns/batch.js';
import { numbersOf } from '../../base/columns/reshape.js';
import { MEASURES } from '../../lake/datasets.js';

// An hour that was averaged from shorter rows keeps them, as JSON in the column `steps`. Another file may bring the
// rest of that hour, or revise one part of it.

const VALUES = [...MEASURES, 'estimated'];

/** From and until which minute of the hour, and then its VALUES. */
export type Step = [from: number, until: number, ...values: (number | null)[]];

export function stepAt(rows: Batch, row: number, from: number, until: number): Step {
  const values = VALUES.map((name) => numbersOf(rows, name)[row]!);
  return [from, until, ...values.map((value) => (Number.isNaN(value) ? null : value))];
}

export function stepsAt({ columns }: Batch, row: number): Step[] | undefined {
  const column = columns.steps as TextColumn | undefined;
  const text = column?.values[column.codes[row]!];
  return text ? (JSON.parse(text) as Step[]) : undefined;
}

/** Lays later steps over earlier ones, where a blank erases nothing. Says where a measure was replaced. */
export function overlay(steps: readonly Step[]): { steps: Step[]; difference?: string } {
  const cuts = [...new Set(steps.flatMap(([from, until]) => [from, until]))].sort((a, b) => a - b);
  let difference: string | undefined;
  const laid = cuts.slice(1).flatMap((until, index): Step[] => {
    const from = cuts[index]!;
    const covering = steps.filter((step) => step[0] <= from && until <= step[1]);
    const values = VALUES.map((name, at) => {
      const given = covering.flatMap((step) => step[at + 2] ?? []);
      const other = given.find((value) => value !== given.at(-1));
      if (other !== undefined && name !== 'estimated')
        difference ??= `${name} at minute ${from} is ${given.at(-1)} and ${other}`;
      return given.at(-1) ?? null;
    });
    return covering.length > 0 ? [[from, until, ...values]] : [];
  });
  return { steps: laid, difference };
}

/** Makes a row the mean of its steps' values. It is an estimate if any step is. */
export function setSteps(rows: Batch, row: number, steps: readonly Step[]): void {
  VALUES.forEach((name, at) => {
    const given = steps.flatMap((step) =>
      step[at + 2] === null ? [] : { value: step[at + 2]!, minutes: step[1] - step[0] },
    );
    const shortest = Math.min(...given.map(({ minutes }) => minutes));
    const sum = (of: (value: number) => number): number =>
      given.reduce((total, { value, minutes }) => total + of(value) * (minutes / shortest), 0);
    // Summing equal values could move them by a last digit, and 100 past its bound.
    const isLevel = given.every(({ value }) => value === given[0]!.value);
    numbersOf(rows, name)[row] = isLevel
      ? (given[0]?.value ?? NaN)
      : name === 'estimated'
        ? 1
        : sum((value) => value) / sum(() => 1);
  });
  const column = rows.columns.steps as TextColumn;
  column.codes[row] = column.values.push(JSON.stringify(steps)) - 1;
}
