import fc from 'fast-check';
import { expect, test } from 'vitest';
import { europeTables, readColumns } from '../../../dist/bench/energy-charts.js';
import { ENERGY_CHARTS_MEANINGS } from '../../../dist/services/feeds/publishers/energy-charts.js';
import { mixOf } from '../../../dist/services/feeds/method/hourly-mixes.js';
import { Hours, Steps } from '../../../dist/services/feeds/method/hours.js';
import { following, HOUR, within } from '../following/following.ts';
import { describeWithRealData, realData } from '../../support/real-data.ts';

const TRADE = 'Cross border electricity trading';
const isThen = within('2025-05-20', '2025-05-21');

/** How many of Germany's hours are blank on one day, on which `change` gives other values, and on all others. */
async function blanksWith(change, omits = []) {
  const megawatts = (cell) => (isThen(cell.time) ? change(cell) : undefined);
  const { fetch, rows } = await following('2025-06-01T10:20Z', { megawatts, omits });
  await fetch(['production:DE:2025-05-01..2025-05-31']);
  const blanks = (await rows()).filter(({ cfe }) => cfe === null).map(({ datetime }) => Number(datetime));
  return [blanks.filter(isThen).length, blanks.filter((time) => !isThen(time)).length];
}
const scaling = (name, factor) => (cell) => (cell.series === name ? cell.value * factor : undefined);

test.each([
  ['gas at 2%', scaling('Fossil gas', 0.02), 24],
  ['wind times ten', scaling('Wind onshore', 10), 24],
  ['a load ten times too high', scaling('Load', 10), 24],
  ['gas that is revised by a tenth', scaling('Fossil gas', 1.1), 0],
  ['a blackout, in which the load falls too', ({ value }) => value / 50, 0],
])('a day with %s', async (_, change, blanks) => expect(await blanksWith(change)).toEqual([blanks, 0]));

test('a fault cannot widen its own limit, though it fills the whole range', async () => {
  const { fetch, rows } = await following('2025-06-01T10:20Z', { megawatts: scaling('Wind onshore', 10) });
  await fetch(['production:DE:2025-05-01..2025-05-04']);
  expect((await rows()).map(({ cfe }) => cfe)).toEqual(Array(96).fill(null));
});

test.each([[['Load']], [['Load', TRADE]]])(
  'without %j, a zone is judged by its usual supply',
  async (omits) => {
    const allButOne = ({ series, value }) =>
      series === TRADE ? value : series === 'Fossil gas' ? 101 : 0.01;
    expect(await blanksWith(allButOne, omits)).toEqual([24, 0]);
    expect(await blanksWith(scaling('Wind onshore', 1.5), omits)).toEqual([0, 0]);
  },
);

describeWithRealData("Europe's 2023, with the operators' load", () => {
  const sum = (values) => values.reduce((all, value) => all + (value || 0), 0);
  const cellsOf = (values) => Float64Array.from(values, (value) => value ?? NaN);

  function blanksOf(columns) {
    const hours = new Hours([{ from: columns.datetime[0], until: columns.datetime.at(-1) + HOUR }], 2023);
    const steps = new Steps(hours, { length: hours.length, columns });
    return Array.from(mixOf(steps, ENERGY_CHARTS_MEANINGS).total(), (mw) => mw === 0);
  }

  const faults = fc.record({
    series: fc.nat(99),
    start: fc.nat(8760 - 336),
    hours: fc.constantFrom(1, 6, 24, 72, 336),
    change: fc.oneof(
      fc.constantFrom(0, 0.02, 0.3, 2, 10).map((factor) => (mw) => mw * factor),
      fc.constantFrom(-0.5, -0.3, 0.3, 0.5).map((share) => (mw, load) => Math.max(0, mw + share * load)),
      fc.constant(() => NaN),
    ),
  });

  test('a large series that is scaled, shifted or dropped is caught, and sound hours stay', () => {
    const tables = europeTables(realData('data/europe'));
    const operators = readColumns(realData('data/day-ahead/operators_2022-2024.csv.gz'));
    const zones = ['AT', 'BE', 'DE', 'ES', 'FR', 'SE'].map((zone, index) => {
      const { times, series } = tables.get(`/public_power ${zone.toLowerCase()}`);
      const borders = [...tables.get(`/cbpf ${zone.toLowerCase()}`).series.values()];
      const first = operators.times.indexOf(times[0]);
      const load = cellsOf(operators.series.get(`${zone}.load`).slice(first, first + times.length));
      const columns = {
        ...Object.fromEntries([...series].map(([name, cells]) => [name, cellsOf(cells)])),
        datetime: cellsOf(times),
        Load: load,
        [TRADE]: load.map((_, hour) => 1000 * sum(borders.map((gw) => gw[hour]))),
      };
      const large = [...series.keys()].filter((name) => sum(columns[name]) > 0.05 * sum(load));
      const tally = { zone, changed: 0, caught: 0, mostLost: 0 };
      for (const fault of fc.sample(faults, { seed: 32 + index, numRuns: 40, unbiased: true })) {
        const name = large[fault.series % large.length];
        const isHit = (hour) => hour >= fault.start && hour < fault.start + fault.hours;
        const cells = columns[name].map((mw, hour) => (isHit(hour) ? fault.change(mw, load[hour]) : mw));
        const blanks = blanksOf({ ...columns, [name]: cells });
        const changed = blanks.filter(
          (_, hour) => Math.abs((cells[hour] || 0) - columns[name][hour]) > load[hour] / 4,
        );
        tally.changed += changed.length;
        tally.caught += changed.filter(Boolean).length;
        const sound = blanks.filter((_, hour) => !isHit(hour));
        tally.mostLost = Math.max(tally.mostLost, sound.filter(Boolean).length / sound.length);
      }
      return tally;
    });
    expect(zones.filter(({ changed, mostLost }) => changed < 500 || mostLost >= 0.005)).toEqual([]);
    // Of six zones, the lower of the two in the middle.
    expect(zones.map(({ caught, changed }) => caught / changed).sort()[2]).toBeGreaterThanOrEqual(0.9);
  });
});
