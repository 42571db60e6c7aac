import { expect, test } from 'vitest';
import { verdictsOf } from '../../dist/services/report/formats-verdict.js';

const timingsOf = (formats, rdd, more) =>
  Object.entries({ dataframe: 1, rdd }).flatMap(([api, times]) =>
    Object.entries(formats).map(([format, ms]) => ({
      ...{ engine: 'embedded', api, format, runs: 3, ...more },
      ...{ total_median_ms: ms * times, total_min_ms: 0.9 * ms * times },
    })),
  );
const APART = { csv: 300, avro: 150, parquet: 100 };

test('names the winners, or those that are too close, for each engine', () => {
  const close = timingsOf({ parquet: 105, avro: 100, csv: 200 }, 1.05, { engine: 'spark' });
  expect(verdictsOf([...timingsOf(APART, 2), ...close])).toEqual([
    'Over both queries (embedded): of the formats, Parquet won (Avro took 50% longer and CSV took 200% longer), and of the APIs, DataFrame won (RDD took 100% longer).',
    'Over both queries (spark): of the formats, Avro and Parquet are too close to tell (CSV took 100% longer), and of the APIs, DataFrame and RDD are too close to tell.',
  ]);
});

test('names none after two runs', () =>
  expect(verdictsOf(timingsOf(APART, 2, { runs: 2 }))).toEqual([
    'It takes 3 runs or more to name a winner.',
  ]));
