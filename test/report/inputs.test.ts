import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { toBatch } from '../../dist/services/base/columns/batch.js';
import { emptyManifest } from '../../dist/services/lake/manifest.js';
import { packFigures, unpackFigures } from '../../dist/services/report/browser/packing.js';
import { digestHours } from '../../dist/services/report/digest.js';
import { hoursPayload } from '../../dist/services/report/hours-payload.js';
import { zonesByInterest } from '../../dist/services/report/interest.js';
import { renderReport } from '../../dist/services/report/report.js';
import { hourlyCsv, twoHours } from '../support/inputs.ts';
import { describeWithRealData, realData } from '../support/real-data.ts';
import { reportData } from '../support/report-data.ts';
import { HOUR_MS, hoursCsv, NOW, payloadIn, project } from './lakes.ts';

test('packed figures come back to a tenth below 100, whole above, and blank where they were', () => {
  const jumps = Array.from({ length: 3000 }, (_, index) => (index % 2 === 0 ? 100 + index : 100));
  const packed = packFigures([NaN, 0, 7.26, 99.96, NaN, NaN, 412.5, 0.04, ...jumps]);
  expect(unpackFigures(packed)).toEqual([null, 0, 7.3, 100, null, null, 413, 0, ...jumps]);
  expect(packed).not.toMatch(/["\\<]/);
});

test.each([
  ['DE', 'Europe/Berlin', 0],
  ['IN', 'Asia/Kolkata', 30],
  ['CA-NL', 'America/St_Johns', 30],
  ['AU-LH', 'Australia/Lord_Howe', null],
])('every hour of a year of %s counts under its hour in %s', async (zone, timeZone, minute) => {
  const format = new Intl.DateTimeFormat('en', {
    timeZone,
    hour: 'numeric',
    hourCycle: 'h23',
  });
  const rows = Array.from({ length: 8784 }, (_, index) => {
    const datetime = new Date(Date.UTC(2024, 0, 1, index));
    const hour = Number(format.format(datetime));
    return { zone, datetime, carbon_intensity: 10_000 * hour, cfe: hour };
  });
  const schema = { zone: 'string', datetime: 'timestamp', carbon_intensity: 'double', cfe: 'double' };
  const digests = await digestHours([toBatch(schema, rows)], () => ({ timeZone, everyHour: false }));
  const hours = hoursPayload([{ zone, basis: 'own' }], digests, {})[zone];
  expect(hours).toMatchObject({ timeZone, minute });
  expect(unpackFigures(hours.profile.carbon_intensity)).toEqual(
    Array.from({ length: 24 }, (_, hour) => 10_000 * hour),
  );
  expect(unpackFigures(hours.profile.cfe)).toEqual(Array.from({ length: 24 }, (_, hour) => hour));
});

test('zones come by interest: named, recent, fed, whole, measured, large', () => {
  const manifest = emptyManifest();
  const ids = ['SI', 'SE', 'PT', 'NO', 'FI', 'FR', 'DE', 'AT', 'CN', 'US-CAL-CISO'];
  const hoursOld = { SI: 2, SE: 3, PT: 100 };
  for (const zone of ids) {
    const years = [{ year: 2023, hours: 100, estimated: zone === 'CN' ? 100 : 0 }];
    const last = NOW - (hoursOld[zone] ?? 1000) * HOUR_MS;
    manifest.parts.electricity[zone.slice(0, 2)] = {
      zones: [{ zone, name: `Land ${zone}`, basis: 'eia', last, years }],
    };
  }
  manifest.sources = [
    { feed: { zone: 'SI', source: 'eia:SI' } },
    { feed: { zone: 'SE', source: 'eia:SE', starter: true } },
    { feed: { zone: 'NO', source: 'eia:NO' } },
  ];
  const fleets = [
    ['FI', 20],
    ['FR', 10],
    ['CN', 900],
  ].map(([country_code, capacity_mw]) => ({ country_code, capacity_mw }));
  const order = (named) => zonesByInterest(manifest, { named, fleets, at: NOW }).map(({ zone }) => zone);
  expect(order()).toEqual(ids);
  expect(order(['land fr', 'AT', 'FR'])).toEqual(['FR', 'AT']);
});

test("the report's own figures follow the lake, with a live hour too, and are not published", async () => {
  const { folder, report } = project({ 'it.csv': twoHours('IT', 200), 'se.csv': twoHours('SE', 20) });
  await report();
  writeFileSync(
    join(folder, 'in/it.csv'),
    hourlyCsv([['2024-03-15 01:00:00', 'IT', 8, 99, { estimated: true }]]),
  );
  const { hours, results } = payloadIn(await report({ live: true }));
  const night = (zone) => unpackFigures(hours[zone].profile.carbon_intensity).slice(0, 4);
  expect([night('IT'), night('SE')]).toEqual([
    [null, 190, 109, null],
    [null, 10, 30, null],
  ]);
  expect(
    hours.IT.stretches.flatMap((each) => unpackFigures(each.columns.intensity_g_kwh)).filter(Boolean),
  ).toEqual([190, 210, 8]);
  expect(hours.IT.newest).toEqual({ time: Date.parse('2024-03-15T01:00Z'), intensity: 8 });
  expect(results.report_estimates.groups).toEqual([['IT', [2024, 3, 1]]]);
  expect(hours).toEqual(payloadIn(await report({ force: true, ingest: false })).hours);
  expect(readdirSync(join(folder, 'out')).join()).not.toMatch(/report[_-]/);
});

test('a new hour of the clock renews the forecast, and leaves a lake of past years alone', async () => {
  const { folder, report } = project({ 'de.csv': hoursCsv('DE', 700, (time) => 300 + time.getUTCHours()) });
  const madeAt = async (at) => payloadIn(await report({ at })).forecasts.map(({ made }) => made);
  const written = (path) => statSync(join(folder, path)).mtimeMs;
  expect(await madeAt(NOW)).toEqual([NOW]);
  const hoursRead = written('lake/_cache/report-hours');
  expect(await madeAt(NOW + 60_000)).toEqual([NOW]);
  expect(await madeAt(NOW + HOUR_MS)).toEqual([NOW + HOUR_MS]);
  expect(await madeAt(NOW + 1000 * HOUR_MS)).toEqual([]);
  const drawn = written('out/report.html');
  await madeAt(NOW + 1001 * HOUR_MS);
  expect([written('out/report.html'), written('lake/_cache/report-hours')]).toEqual([drawn, hoursRead]);
});

describe('the size of the file', () => {
  test.each([
    [30, 5e6],
    [350, 6e6],
  ])('is bounded for %i zones, however many noisy years they have', async (zones, bytes) => {
    const data = reportData({ zones });
    const noise = packFigures(Array.from({ length: 8760 }, (_, hour) => 400 + 300 * Math.sin(hour * hour)));
    for (const digest of data.inputs.digests.slice(0, 30))
      for (let year = 2015; year < 2025; year++)
        digest.stretches.push({
          start: Date.UTC(year, 0),
          hours: 8760,
          columns: { intensity_g_kwh: noise, cfe_pct: noise },
        });
    const html = renderReport(data);
    expect(Buffer.byteLength(html)).toBeLessThan(bytes);
    expect(payloadIn(html).hours.XA.stretches.map(({ start }) => new Date(start).getUTCFullYear())).toEqual([
      2022, 2023, 2024,
    ]);
  });

  test('is under 600 kB compressed when served, since it holds no hours', () => {
    const data = reportData();
    data.inputs.digests[0].stretches = [{ start: 0, hours: 1, columns: { cfe_pct: packFigures([1]) } }];
    const html = renderReport({ ...data, isServed: true });
    expect(gzipSync(html).length).toBeLessThan(600e3);
    expect(payloadIn(html).hours.XA.stretches).toEqual([]);
  });

  describeWithRealData('with real data', () => {
    test('is under 5 MB with every hour of 30 zones in four years', async () => {
      const sources = [realData('data/electricity-maps/2025-04-03'), realData('data/wri/v1.3.0')];
      const html = await project({}).report({ sources, at: Date.UTC(2026, 0) });
      expect(Buffer.byteLength(html)).toBeLessThan(5e6);
      const { hours, opening } = payloadIn(html);
      expect(Object.values(hours).map(({ stretches }) => stretches.length)).toEqual(Array(30).fill(4));
      expect(opening[0]).toBe('US');
    });
  });
});
