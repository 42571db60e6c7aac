import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GridlakeError } from '../../dist/services/index.js';
import { offersFor, read, sum } from './suggestions.ts';

const [SECOND, HOUR] = [1000, 3_600_000];
const FIRST = Date.UTC(2024, 4, 13);
// prettier-ignore
const UNITS = [
  ['kWh', 1], ['kWhs', 1], ['kilowatt-hours', 1], ['Wh', 1e-3], ['watt hours', 1e-3], ['MWh', 1e3], ['mWh', 1e-6], ['kJ', 1 / 3600], ['万kWh', 1e4],
  ['kW', 1, 'power'], ['kWatts', 1, 'power'], ['W', 1e-3, 'power'], ['Watts', 1e-3, 'power'], ['MW', 1e3, 'power'], ['mW', 1e-6, 'power'],
];
// prettier-ignore
const LABELS = [
  'Light_Load', 'Maximum_Load', 'Peak', 'Off-peak price', 'Min', 'EV', 'Battery', 'Hot water', 'Grid', 'Net', 'NOK', 'Total',
  'Low carbon', 'Estimated', 'Contract', 'Import', 'Demand', 'T2', '',
];

const files = fc.record({
  shape: fc.constantFrom('intervals', 'samples', 'sessions', 'durations'),
  unit: fc.constantFrom(...UNITS),
  place: fc.constantFrom('name', 'cell', 'row', 'column'),
  labels: fc.array(fc.oneof(fc.constantFrom(...LABELS), fc.stringMatching(/^[bdfhjq]{3,8}$/)), {
    minLength: 1,
    maxLength: 4,
  }),
  devices: fc.constantFrom(1, 1, 2, 3),
  ...Object.fromEntries(['solar', 'otherSite', 'repeat'].map((name) => [name, fc.boolean()])),
  seed: fc.integer({ min: 1, max: 2 ** 30 }),
});

/** A file, the rows that should be used, and the kWh of all its cells. */
function write({
  shape,
  unit: [unit, kilos, isPower],
  place,
  labels,
  devices,
  solar,
  otherSite,
  repeat,
  seed,
}) {
  const random = (most) => (seed = (seed * 48271) % 2147483647) % most;
  const rows = [];
  for (let device = 0; device < devices; device++) {
    const steps = Array.from({ length: 41 }, () =>
      shape === 'intervals' ? 900 * SECOND : 20 * SECOND + random(40 * SECOND),
    );
    const usual = steps.slice(0, -1).sort((a, b) => a - b)[19];
    for (let at = 0, start = FIRST; at < steps.length; start += steps[at++]) {
      const length =
        { intervals: steps[at], samples: at === 40 ? usual : steps[at] }[shape] ??
        (1 + random(20_000)) * SECOND;
      rows.push({ start, length, device, site: 'here', wh: 1 + random(3000) });
    }
  }
  const used = [...rows];
  if (otherSite)
    rows.push(...used.slice(0, 7).map((row) => ({ ...row, site: 'there', wh: 1 + random(900) })));
  for (const row of rows) row.label = [...labels, 'Base'][random(labels.length + 1)];
  rows.sort((a, b) => a.start - b.start);
  if (repeat) rows.push(used[5]);

  const time = (instant) => new Date(instant).toISOString();
  const [timeNames, timeCells] = {
    sessions: [['Start', 'End'], ({ start, length }) => [time(start), time(start + length)]],
    durations: [['Start', 'Duration (s)'], ({ start, length }) => [time(start), length / SECOND]],
  }[shape] ?? [['Start'], ({ start }) => [time(start)]];
  const value = ({ wh, length }) => (wh / 1000 / kilos / (isPower ? length / HOUR : 1)).toExponential();
  // A column of power that is left out is only estimated, so the sun's is of energy.
  const hasSolar = solar && !isPower && !repeat;
  const named = (name) => [
    place === 'name' ? `${name} (${unit})` : name,
    ...(place === 'column' ? ['Unit'] : []),
  ];
  const cells = (row) => [
    place === 'cell' ? `${value(row)} ${unit}` : value(row),
    ...(place === 'column' ? [unit] : []),
  ];
  const table = [
    [...timeNames, 'Site', 'Device', 'Band', ...named('Import'), ...(hasSolar ? named('Solar') : [])],
    ...(place === 'row'
      ? [[...timeNames.map(() => ''), '', '', '', `[${unit}]`, ...(hasSolar ? [`[${unit}]`] : [])]]
      : []),
    ...rows.map((row) => [
      ...timeCells(row),
      row.site,
      row.device,
      row.label,
      ...cells(row),
      ...(hasSolar ? cells(row) : []),
    ]),
  ];
  const columns = hasSolar ? 2 : 1;
  return {
    text: `${table.map((row) => row.join(',')).join('\n')}\n`,
    used,
    cellCount: rows.length * columns,
    kwh: (sum(rows.map(({ wh }) => wh)) / 1000) * columns,
  };
}

/** A sum that changes if energy moves in time. */
const weighted = (parts) => sum(parts.map(([start, end, kwh]) => (kwh * ((start + end) / 2 - FIRST)) / HOUR));

test('what is used and what is left out are all that a file holds', { timeout: 300_000 }, async () => {
  const property = fc.asyncProperty(files, async (file) => {
    const { text, used, cellCount, kwh } = write(file);
    const flags = file.otherSite ? '--where Site=here' : '';
    const { readings, leftOut } = await read(text, flags).catch(async (error) => {
      if (!(error instanceof GridlakeError) || file.devices === 1) throw error;
      return (await offersFor(text, flags)).find(({ options }) => options.meter === 'all');
    });
    const taken = sum(readings.kwh);
    expect(taken).toBeCloseTo(sum(used.map(({ wh }) => wh)) / 1000, 6);
    expect(
      weighted([...readings.kwh].map((each, row) => [readings.start[row], readings.end[row], each])),
    ).toBeCloseTo(weighted(used.map(({ start, length, wh }) => [start, start + length, wh / 1000])), 5);
    expect(used.length + sum(leftOut.map(({ rows }) => rows))).toBe(cellCount);
    // Samples that are left out do not show how long they held.
    if (file.unit[2] && file.otherSite && ['samples', 'intervals'].includes(file.shape)) return;
    expect(taken + sum(leftOut.map(({ total }) => total))).toBeCloseTo(kwh, 6);
  });
  await fc.assert(property, {
    seed: 24,
    numRuns: Number(process.env.LAYOUT_RUNS ?? 400),
    endOnFailure: true,
  });
});
