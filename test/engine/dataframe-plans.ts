// Seeded random plans. Each step is a pair: on a DataFrame, and on an array in plain JavaScript. A job imports this file.
// Every step keeps the columns of COLUMNS, with `id` unique, so that any step can follow any other.
import * as g from 'gridlake';

const { col, Window } = g;
const COLUMNS = { id: 'int', zone: 'string?', at: 'timestamp?', n: 'int?', x: 'double?' };
const QUARTER = 900_000;
// Clock changes in Rome, Havana (at midnight) and Lord Howe (by half an hour).
const CHANGES = [
  '2024-03-31T01:00Z',
  '2024-10-27T01:00Z',
  '2024-11-03T05:00Z',
  '2024-03-10T05:00Z',
  '2024-04-06T15:00Z',
];
const ZONES = ['Europe/Rome', 'America/Havana', 'Australia/Lord_Howe', 'Asia/Kathmandu', 'UTC'];
const FORMATS = new Map(
  ZONES.map((timeZone) => [
    timeZone,
    new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'medium' }),
  ]),
);

const wall = (time, zone) => new Date(`${FORMATS.get(zone).format(time).replace(' ', 'T')}Z`);
const dateOf = (time, zone) => wall(time, zone).setUTCHours(0, 0, 0);
const orNull = (compute) => (value) => (value === null ? null : compute(value));
const total = (values) => values.reduce((a, b) => a + b, 0);
const mean = (values) => total(values) / values.length;
const variance = (values) => total(values.map((value) => (value - mean(values)) ** 2)) / (values.length - 1);
const nullsFirst = (a, b) => (a === b ? 0 : a === null ? -1 : b === null ? 1 : a - b);
const from = (least, compute) => (values) => (values.length >= least ? compute(values) : null);
const present = (rows) => rows.flatMap(({ x }) => x ?? []).sort((a, b) => a - b);
/** Sums in another order differ in the last bits, which a later step could take for a difference. */
const tidy = orNull((x) => (Math.sign(x) * Math.round(Math.abs(x * 64 + 0.013))) / 64 + 0);
const tidied = (column) =>
  g
    .signum(column)
    .multiply(g.abs(column.multiply(64).plus(0.013)).round())
    .divide(64)
    .plus(0);

const AGGREGATES = {
  sum: from(1, total),
  avg: from(1, mean),
  max: from(1, (values) => values.at(-1)),
  count: (values) => values.length,
  countDistinct: (values) => new Set(values).size,
  variance: from(2, variance),
  stddev: from(2, (values) => Math.sqrt(variance(values))),
  median: from(1, (values) => (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2),
};

const setting = (name, column, valueOf) => [
  (frame) => frame.withColumn(name, column),
  (rows) =>
    rows.map((row) => ({
      ...row,
      [name]: valueOf(
        row,
        rows.filter(({ zone }) => zone === row.zone),
      ),
    })),
];
const settingX = (column, valueOf) => [
  (frame) => frame.withColumn('x', column).withColumn('x', tidied(col('x'))),
  setting('x', column, (row, peers) => tidy(valueOf(row, peers)))[1],
];
const byZone = Window.partitionBy('zone');

const STEPS = {
  frame(pick) {
    const [name, start, end] = [
      pick(Object.keys(AGGREGATES)),
      pick([-Infinity, -2, -1]),
      pick([-1, 0, 2, Infinity]),
    ];
    const [window, inFrame] = pick([
      [byZone, () => true],
      [byZone.orderBy('n'), (row, other) => nullsFirst(other.n, row.n) <= 0],
      [
        byZone.orderBy('id').rowsBetween(start, end),
        (row, other, peers) =>
          ((gap) => gap >= start && gap <= end)(peers.indexOf(other) - peers.indexOf(row)),
      ],
      [
        byZone.orderBy('n').rangeBetween(-2, 1),
        (row, { n }) => (row.n === null || n === null ? row.n === n : n >= row.n - 2 && n <= row.n + 1),
      ],
    ]);
    return settingX(g[name]('x').over(window), (row, peers) =>
      AGGREGATES[name](present(peers.filter((other) => inFrame(row, other, peers)))),
    );
  },
  shift(pick) {
    const [name, offset, otherwise] = [pick(['lag', 'lead']), pick([1, 2]), pick([null, 0.5])];
    return settingX(g[name]('n', offset, otherwise).over(byZone.orderBy('id')), (row, peers) => {
      const other = peers[peers.indexOf(row) + (name === 'lag' ? -offset : offset)];
      return other ? other.n : otherwise;
    });
  },
  rank(pick) {
    const [name, sign] = [pick(['rank', 'denseRank']), pick([1, -1])];
    return setting('n', g[name]().over(byZone.orderBy(sign > 0 ? 'x' : col('x').desc())), (row, peers) => {
      const before = peers.map(({ x }) => x).filter((x) => sign * nullsFirst(x, row.x) < 0);
      return 1 + (name === 'rank' ? before.length : new Set(before).size);
    });
  },
  field(pick) {
    const zone = pick(ZONES);
    const [name, of] = pick([
      ['hour', (time) => time.getUTCHours()],
      ['dayOfWeek', (time) => time.getUTCDay() + 1],
      ['dayOfMonth', (time) => time.getUTCDate()],
    ]);
    return setting('n', g[name]('at', zone), ({ at }) => at && of(wall(at, zone)));
  },
  truncate(pick) {
    const zone = pick(ZONES);
    function midnight(at) {
      let time = +at;
      while (dateOf(time - QUARTER, zone) === dateOf(at, zone)) time -= QUARTER;
      return time;
    }
    const [column, of] = pick([
      [g.dateTrunc('day', 'at', zone), midnight],
      [g.dateTrunc('hour', 'at', zone), (at) => at - wall(at, zone).getUTCMinutes() * 60_000],
      [g.toDate('at', zone), (at) => dateOf(at, zone)],
    ]);
    return setting('at', column, ({ at }) => at && new Date(of(at)));
  },
  maths(pick) {
    const [column, of] = pick([
      [g.log('x'), (x) => (x > 0 ? Math.log(x) : null)],
      [g.pow('x', 0.5), (x) => (x >= 0 ? Math.sqrt(x) : null)],
      [g.floor('x'), Math.floor],
      [col('x').cast('int'), Math.trunc],
      [col('x').mod(2), (x) => x % 2],
    ]);
    return settingX(column, ({ x }) => orNull(of)(x));
  },
  text(pick) {
    const [column, of] = pick([
      [g.upper('zone'), ({ zone }) => zone && zone.toUpperCase()],
      [g.substring('zone', -2, 1), ({ zone }) => (zone === null ? null : (zone.at(-2) ?? ''))],
      [
        g.concat('zone', col('n').mod(2)),
        ({ zone, n }) => (zone === null || n === null ? null : zone + (n % 2)),
      ],
      [
        g.when(col('x').between(0, 3), 'low').when(col('x').gt(3), col('zone')).otherwise('rest'),
        ({ x, zone }) => (x === null || x < 0 ? 'rest' : x > 3 ? zone : 'low'),
      ],
    ]);
    return setting('zone', column, of);
  },
  fill: () => [
    (frame) => frame.fillna(2),
    (rows) => rows.map((row) => ({ ...row, n: row.n ?? 2, x: row.x ?? 2 })),
  ],
  distinct: () => [(frame) => frame.union(frame).distinct(), (rows) => rows],
  join(pick, start) {
    const how = pick(['semi', 'left_anti']);
    const [on, matches] = pick([
      ['n', (row, other) => row.n === other.n],
      [col('n').gt(col('limit')), (row, other) => row.n > other.n],
    ]);
    const others = start.rows.slice(0, 3);
    return [
      (frame) =>
        frame
          .join(
            start.frame.filter(col('id').lt(3)).select(col('n').alias(on === 'n' ? 'n' : 'limit')),
            on,
            how,
          )
          .select(Object.keys(COLUMNS)),
      (rows) =>
        rows.filter(
          (row) =>
            others.some((other) => row.n !== null && other.n !== null && matches(row, other)) ===
            (how === 'semi'),
        ),
    ];
  },
  pivot(pick) {
    const name = pick(Object.keys(AGGREGATES));
    return [
      (frame) =>
        frame
          .join(
            frame
              .groupBy('zone')
              .pivot(col('id').mod(2), [1])
              .agg({ cell: g[name]('x') }),
            'zone',
            'left',
          )
          .withColumn('x', tidied(col('1')))
          .select(Object.keys(COLUMNS)),
      setting('x', null, (row, peers) => {
        const odd = peers.filter(({ id }) => id % 2);
        return row.zone === null || odd.length === 0 ? null : tidy(AGGREGATES[name](present(odd)));
      })[1],
    ];
  },
};

/** The rows of `count` plans of four steps, six to a query, beside what they should be. */
export async function runPlans(lake, count, seed) {
  const pick = (choices) =>
    choices[Math.floor(((seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647) * choices.length)];
  const rows = Array.from({ length: 40 }, (_, id) => ({
    id,
    zone: pick(['IT', 'se', 'Süd', null]),
    at:
      id % 9 === 8
        ? null
        : new Date(Date.parse(CHANGES[id % 5]) + pick([-5, -4, -1, 0, 1, 3, 4, 50]) * QUARTER),
    n: pick([null, 1, 2, 2, 3, 5, 8]),
    x: pick([null, -2.5, 0, 0.25, 1, 3, 7.75]),
  }));
  const start = { rows, frame: lake.createDataFrame(rows, COLUMNS) };
  const kinds = Object.keys(STEPS);
  const plans = Array.from({ length: count }, (_, plan) => {
    // Two of the four go round, so that even a few plans hold every kind.
    const names = [
      pick(kinds),
      kinds[(2 * plan) % kinds.length],
      'frame',
      kinds[(2 * plan + 1) % kinds.length],
    ];
    const steps = names.map((name) => STEPS[name](pick, start));
    const label = `${plan}: ${names.join(', ')}`;
    return {
      frame: steps.reduce((frame, [step]) => step(frame), start.frame).withColumn('plan', g.lit(label)),
      rows: steps.reduce((before, [, step]) => step(before), rows).map((row) => ({ ...row, plan: label })),
    };
  });
  const actual = [];
  for (let next = 0; next < count; next += 6) {
    const batch = plans
      .slice(next, next + 6)
      .map(({ frame }, index) => frame.withColumn('place', g.lit(index)));
    actual.push(
      ...(await batch
        .reduce((all, frame) => all.union(frame))
        .orderBy('place', 'id')
        .drop('place')
        .collect()),
    );
  }
  return { actual, expected: plans.flatMap((plan) => plan.rows) };
}
