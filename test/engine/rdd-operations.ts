// Each RDD operation beside its model on plain arrays. `a` and `b` hold [key, number] pairs, and keys may be tuples.
// Both a job and the test import this file.

const same = (x, y) => JSON.stringify(x) === JSON.stringify(y);
const unique = (list) => list.filter((x, index) => list.findIndex((y) => same(x, y)) === index);
const keysOf = (pairs) => pairs.map(([key]) => key);
const numbers = (pairs) => pairs.map(([, value]) => value);
const valuesOf = (pairs, key) => numbers(pairs.filter((pair) => same(pair[0], key)));
const grouped = (pairs) => unique(keysOf(pairs)).map((key) => [key, valuesOf(pairs, key)]);
const cogrouped = (a, b) =>
  unique(keysOf([...a, ...b])).map((key) => [key, [valuesOf(a, key), valuesOf(b, key)]]);
const sum = (list) => list.reduce((x, y) => x + y, 0);
const add = (x, y) => x + y;
const byValue = (x, y) => x[1] - y[1];
const pushed = (list, item) => (list.push(item), list);

const joined = (keepLeft, keepRight) => (a, b) => [
  ...a.flatMap(([key, v]) => valuesOf(b, key).map((w) => [key, [v, w]])),
  ...a.filter(([key]) => keepLeft && valuesOf(b, key).length === 0).map(([key, v]) => [key, [v, null]]),
  ...b.filter(([key]) => keepRight && valuesOf(a, key).length === 0).map(([key, w]) => [key, [null, w]]),
];

const sliced = (list, count) =>
  Array.from({ length: count }, (_, index) =>
    list.slice(Math.floor((index * list.length) / count), Math.floor(((index + 1) * list.length) / count)),
  );

const orEmpty = (promise) =>
  promise.catch((error) => (/empty RDD/.test(error.message) ? 'empty' : Promise.reject(error)));
const unlessEmpty = (model) => (a) => (a.length === 0 ? 'empty' : model(a));
const entries = async (map) => [...(await map)];

/** The order of the outcome is defined. `n` is the number of partitions of `a`, and `m` that of `b`. */
export const ORDERED = {
  collect: [(a) => a, (a) => a],
  map: [(a) => a.map(([key, value]) => [value * 2, key]), (a) => a.map(([key, value]) => [value * 2, key])],
  filter: [(a) => a.filter(([, value]) => value > 0), (a) => a.filter(([, value]) => value > 0)],
  flatMap: [
    (a) => a.flatMap(([, value]) => Array(value & 3).fill(value)),
    (a) => numbers(a).flatMap((value) => Array(value & 3).fill(value)),
  ],
  mapPartitions: [
    (a) => a.mapPartitions((pairs, index) => [[index, pairs.length]]),
    (a, b, n) => sliced(a, n).map((pairs, index) => [index, pairs.length]),
  ],
  glom: [(a) => a.glom(), (a, b, n) => sliced(a, n)],
  union: [(a, b) => a.union(b), (a, b) => [...a, ...b]],
  sortBy: [(a, b, n, m) => a.sortBy(([, value]) => value, true, m), (a) => a.toSorted(byValue)],
  sortByDescending: [
    (a) => a.sortBy(([, value]) => [value & 1, value], false),
    (a) => a.toSorted((x, y) => (y[1] & 1) - (x[1] & 1) || y[1] - x[1]),
  ],
  sortByKey: [
    (a) => a.map(([key, value]) => [value, key]).sortByKey(),
    (a) => a.toSorted(byValue).map(([key, value]) => [value, key]),
  ],
  keys: [(a) => a.keys(), keysOf],
  values: [(a) => a.values(), numbers],
  mapValues: [(a) => a.mapValues(String), (a) => a.map(([key, value]) => [key, String(value)])],
  flatMapValues: [
    (a) => a.flatMapValues((value) => [value, 1]),
    (a) => a.flatMap((pair) => [pair, [pair[0], 1]]),
  ],
  first: [(a) => orEmpty(a.first()), unlessEmpty((a) => a[0])],
  take: [(a, b, n, m) => a.take(m - 1), (a, b, n, m) => a.slice(0, m - 1)],
  top: [
    (a, b, n, m) => a.values().top(m),
    (a, b, n, m) => numbers(a.toSorted(byValue)).reverse().slice(0, m),
  ],
  takeOrdered: [
    (a, b, n, m) => a.takeOrdered(m, ([, value]) => value),
    (a, b, n, m) => a.toSorted(byValue).slice(0, m),
  ],
  count: [(a) => a.count(), (a) => a.length],
  lookup: [(a) => a.lookup(['IT', 1]), (a) => valuesOf(a, ['IT', 1])],
  reduce: [(a) => orEmpty(a.values().reduce(add)), unlessEmpty((a) => sum(numbers(a)))],
  fold: [(a) => a.values().fold(1, add), (a, b, n) => sum(numbers(a)) + n + 1],
  aggregate: [(a) => a.values().aggregate([], pushed, (x, y) => x.concat(y)), numbers],
  min: [(a) => orEmpty(a.values().min()), unlessEmpty((a) => Math.min(...numbers(a)))],
  max: [
    (a) => orEmpty(a.max(([, value]) => value)),
    unlessEmpty((a) => a.toSorted((x, y) => y[1] - x[1])[0]),
  ],
  mean: [(a) => a.values().mean(), (a) => sum(numbers(a)) / a.length],
  sum: [(a) => a.values().sum(), (a) => sum(numbers(a))],
  stdev: [
    async (a) => (await a.values().stdev()).toFixed(9),
    (a) => Math.sqrt(sum(numbers(a).map((x) => (x - sum(numbers(a)) / a.length) ** 2)) / a.length).toFixed(9),
  ],
  zipWithIndex: [
    (a) => a.filter(([, value]) => value > 0).zipWithIndex(),
    (a) => a.filter(([, value]) => value > 0).map((pair, index) => [pair, index]),
  ],
  getNumPartitions: [
    (a, b) =>
      Promise.all([
        a.union(b).getNumPartitions(),
        a.groupByKey().getNumPartitions(),
        a.distinct(9).getNumPartitions(),
      ]),
    (a, b, n, m) => [n + m, n, 9],
  ],
  persist: [
    (a, b, n) => {
      const kept = a.values().persist(['memory', 'disk', 'both'][n % 3]);
      return kept.union(kept);
    },
    (a) => numbers([...a, ...a]),
  ],
};

/** The outcome is a set of records, in any order. */
export const UNORDERED = {
  intersection: [
    (a, b) => a.keys().intersection(b.keys()),
    (a, b) => unique(keysOf(a)).filter((key) => valuesOf(b, key).length > 0),
  ],
  subtract: [
    (a, b) => a.keys().subtract(b.keys()),
    (a, b) => keysOf(a).filter((key) => valuesOf(b, key).length === 0),
  ],
  repartition: [(a, b, n, m) => a.repartition(m), (a) => a],
  distinct: [(a) => a.distinct(), unique],
  groupBy: [
    (a) => a.values().groupBy((value) => value & 3),
    (a) => grouped(numbers(a).map((value) => [value & 3, value])),
  ],
  groupByKey: [(a, b, n, m) => a.groupByKey(m), grouped],
  reduceByKey: [(a) => a.reduceByKey(add), (a) => grouped(a).map(([key, values]) => [key, sum(values)])],
  aggregateByKey: [(a) => a.aggregateByKey([], pushed, (x, y) => x.concat(y)), grouped],
  combineByKey: [
    (a) =>
      a.combineByKey(
        String,
        (text, value) => `${text} ${value}`,
        (x, y) => `${x} ${y}`,
      ),
    (a) => grouped(a).map(([key, values]) => [key, values.join(' ')]),
  ],
  subtractByKey: [(a, b) => a.subtractByKey(b), (a, b) => a.filter(([key]) => valuesOf(b, key).length === 0)],
  cogroup: [(a, b) => a.cogroup(b), cogrouped],
  join: [(a, b) => a.join(b), joined(false, false)],
  leftOuterJoin: [(a, b) => a.leftOuterJoin(b), joined(true, false)],
  rightOuterJoin: [(a, b) => a.rightOuterJoin(b), joined(false, true)],
  fullOuterJoin: [(a, b) => a.fullOuterJoin(b), joined(true, true)],
  collectAsMap: [
    (a) => entries(a.collectAsMap()),
    (a) => grouped(a).map(([key, values]) => [key, values.at(-1)]),
  ],
  countByKey: [
    (a) => entries(a.countByKey()),
    (a) => grouped(a).map(([key, values]) => [key, values.length]),
  ],
  countByValue: [
    (a) => entries(a.countByValue()),
    (a) => unique(a).map((pair) => [pair, a.filter((other) => same(pair, other)).length]),
  ],
};

/** Runs inside the job: each operation's outcome for one case. */
export async function runOperations(lake, { a, b, n, m }) {
  const outcomes = {};
  for (const [name, [operation]] of Object.entries({ ...ORDERED, ...UNORDERED })) {
    const outcome = await operation(lake.parallelize(a, n), lake.parallelize(b, m), n, m);
    outcomes[name] = outcome?.collect ? await outcome.collect() : outcome;
  }
  return outcomes;
}
