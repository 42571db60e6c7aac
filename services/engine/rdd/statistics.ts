import { inspect } from 'node:util';
import { GridlakeError } from '../../base/errors.js';
import type { Pipe } from './lineage.js';

export interface Moments {
  count: number;
  sum: number;
  mean: number;
  /** The sum of squared distances from the mean. */
  squares: number;
}

export const noMoments = (): Moments => ({ count: 0, sum: 0, mean: 0, squares: 0 });

/** Welford's method, which keeps its digits where the values are large and close together. */
export const measuring =
  (action: string): Pipe<unknown, Moments> =>
  (emit) => {
    const moments = noMoments();
    return {
      push(value) {
        // JavaScript would add a null as 0.
        if (typeof value !== 'number') {
          throw new GridlakeError(`${action} was given ${inspect(value, { breakLength: Infinity })}`, {
            fix: 'filter out what is not a number first',
          });
        }
        const distance = value - moments.mean;
        moments.sum += value;
        moments.mean += distance / ++moments.count;
        moments.squares += distance * (value - moments.mean);
      },
      end: () => moments.count > 0 && emit(moments),
    };
  };

export function mergeMoments(a: Moments, b: Moments): Moments {
  const count = a.count + b.count;
  const distance = b.mean - a.mean;
  return {
    count,
    sum: a.sum + b.sum,
    mean: a.mean + distance * (b.count / count),
    squares: a.squares + b.squares + distance * ((distance * a.count * b.count) / count),
  };
}
