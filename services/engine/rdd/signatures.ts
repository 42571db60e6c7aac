import type { Signature } from './arguments.js';

// prettier-ignore
export const ACTIONS = {
  collect: [], collectAsMap: [], first: [], count: [], countByKey: [], countByValue: [], getNumPartitions: [],
  sum: [], mean: [], stdev: [],
  take: ['count'], takeOrdered: ['count', 'key?'], top: ['count', 'key?'], min: ['key?'], max: ['key?'],
  reduce: ['combine'], fold: ['value', 'combine'], aggregate: ['value', 'combine', 'combine'],
  lookup: ['value'], foreach: ['fn'], saveAsTextFile: ['path'],
} satisfies Record<string, Signature>;

const JOIN: Signature = ['other', 'partitions?'];

// prettier-ignore
export const TRANSFORMATIONS = {
  glom: [], keys: [], values: [], zipWithIndex: [], cache: [], unpersist: [], persist: ['value'],
  map: ['fn'], filter: ['fn'], mapValues: ['fn'], flatMap: ['expand'], flatMapValues: ['expand'],
  mapPartitions: ['transform'], distinct: ['partitions?'], repartition: ['partitions'],
  union: ['other'], intersection: ['other'], subtract: ['other'], subtractByKey: ['other'],
  groupBy: ['key', 'partitions?'], groupByKey: ['partitions?'],
  sortBy: ['key', 'ascending?', 'partitions?'], sortByKey: ['ascending?', 'partitions?'],
  reduceByKey: ['combine', 'partitions?'],
  combineByKey: ['fn', 'combine', 'combine', 'partitions?'],
  aggregateByKey: ['value', 'combine', 'combine', 'partitions?'],
  cogroup: JOIN, join: JOIN, leftOuterJoin: JOIN, rightOuterJoin: JOIN, fullOuterJoin: JOIN,
} satisfies Record<string, Signature>;
