import type { Timing } from '../../timings.js';

const NAMES: Record<string, string | undefined> = {
  parquet: 'Parquet',
  avro: 'Avro',
  csv: 'CSV',
  dataframe: 'DataFrame',
  rdd: 'RDD',
  query1: 'Query 1: yearly figures',
  query2: 'Query 2: monthly means and rankings',
};

export const nameOf = (id: string): string => NAMES[id] ?? id;

export const trialOf = ({ api, format }: Timing): string => `${nameOf(api)} on ${nameOf(format)}`;

export const distinct = (timings: Timing[], column: 'engine' | 'query' | 'api' | 'format'): string[] => [
  ...new Set(timings.map((timing) => timing[column])),
];
