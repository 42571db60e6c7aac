import fc from 'fast-check';
import { expect, test } from 'vitest';
import { originShares } from '../../../dist/services/feeds/method/tracing.js';

const sum = (values) => values.reduce((all, value) => all + value, 0);
const megawatts = fc.oneof(fc.constant(0), fc.integer({ min: 1, max: 50_000 }));

/** Power is sent along random paths, which may loop, so that no country exports more than it has. */
const networks = fc.integer({ min: 2, max: 9 }).chain((n) => {
  const country = fc.nat(n - 1);
  const path = fc.record({
    mw: megawatts,
    stops: fc.array(country, { minLength: 1, maxLength: 5 }),
    isLoop: fc.boolean(),
  });
  const intensities = fc.array(fc.nat(1100), { minLength: n, maxLength: n });
  return fc.tuple(fc.array(path, { maxLength: 12 }), intensities).map(([paths, intensity]) => {
    const [generation, load] = [Array(n).fill(0), Array(n).fill(0)];
    const net = generation.map(() => Array(n).fill(0));
    for (const { mw, stops, isLoop } of paths) {
      if (!isLoop)
        [generation[stops[0]], load[stops.at(-1)]] = [generation[stops[0]] + mw, load[stops.at(-1)] + mw];
      const way = isLoop ? [...stops, stops[0]] : stops;
      way.slice(1).forEach((to, at) => ((net[to][way[at]] += mw), (net[way[at]][to] -= mw)));
    }
    return { generation, load, intensity, imports: net.map((row) => row.map((mw) => Math.max(0, mw))) };
  });
});

/** A country's shares, with that country put first. */
function sharesOf({ generation, imports }, country) {
  const order = generation.map((_, at) => (at + country) % generation.length);
  const shares = originShares(
    Float64Array.from(order, (i) => generation[i]),
    Float64Array.from(order.flatMap((i) => order.map((j) => imports[i][j]))),
  );
  return generation.map((_, at) => shares[order.indexOf(at)]);
}

const holds = (check) => fc.assert(fc.property(networks, check), { seed: 22, numRuns: 2000 });

test('the emissions consumed are those produced, with loops and countries that generate nothing', () =>
  holds((network) => {
    const { generation, load, intensity } = network;
    const consumed = load.map(
      (mw, i) => mw * sum(sharesOf(network, i).map((share, j) => share * intensity[j])),
    );
    const produced = sum(generation.map((mw, i) => mw * intensity[i]));
    expect(Math.abs(sum(consumed) - produced)).toBeLessThanOrEqual(1e-9 * produced);
  }));

test('a country that has power has all of it from somewhere, and one with no imports has its own', () =>
  holds((network) => {
    const shares = sharesOf(network, 0);
    expect(shares.every((share) => share >= 0)).toBe(true);
    if (network.load[0] > 0) expect(sum(shares)).toBeCloseTo(1, 9);
    if (network.generation[0] > 0 && sum(network.imports[0]) === 0) expect(shares[0]).toBeCloseTo(1, 12);
  }));
