import { existsSync, readFileSync } from 'node:fs';
import { realData } from '../real-data.js';
import { chosen, DAY, HOUR, inventedMix } from './invented.js';

// Hours behind UTC in winter.
const LARGEST = { CISO: 8, ERCO: 6, ISNE: 5, MISO: 5, NYIS: 5, PJM: 5, SOCO: 6, SWPP: 6 };

const COMMON = { Coal: 'coal', 'Natural Gas': 'gas', Nuclear: 'nuclear', 'All Petroleum Products': 'oil' };
const OTHERS = { 'Other Fuel Sources': 'other', 'Unknown Fuel Sources': null };
const OLDER = {
  ...COMMON,
  'Hydropower and Pumped Storage': 'hydro',
  Solar: 'solar',
  Wind: 'wind',
  ...OTHERS,
};
const LATER = {
  ...COMMON,
  'Hydropower Excluding Pumped Storage': 'hydro',
  'Pumped Storage': null,
  'Solar without Integrated Battery Storage': 'solar',
  'Solar with Integrated Battery Storage': null,
  'Wind without Integrated Battery Storage': 'wind',
  'Wind with Integrated Battery Storage': null,
  'Battery Storage': null,
  'Other Energy Storage': null,
  'Unknown Energy Storage': null,
  Geothermal: 'geothermal',
  ...OTHERS,
};

// The older header gives Unknown Fuel Sources only as reported.
const revisedFuels = (fuels) => Object.keys(fuels).slice(0, fuels === OLDER ? -1 : undefined);

function headerOf(fuels) {
  const totals = ['Demand (MW)', 'Net Generation (MW)', 'Total Interchange (MW)'];
  const from = (fuel) => `Net Generation (MW) from ${fuel}`;
  return [
    ...['Balancing Authority', 'Data Date', 'Hour Number', 'Local Time at End of Hour'],
    ...['UTC Time at End of Hour', 'Demand Forecast (MW)', ...totals, 'Sum(Valid DIBAs) (MW)'],
    ...['Imputed', 'Adjusted'].flatMap((kind) => totals.map((name) => `${name} (${kind})`)),
    ...Object.keys(fuels).map(from),
    ...['Imputed', 'Adjusted'].flatMap((kind) =>
      revisedFuels(fuels).map((fuel) => `${from(fuel)} (${kind})`),
    ),
    'Region',
  ]
    .map((name) => `"${name}"`)
    .join()
    .replace('from Pumped Storage (Adjusted)', 'from Pumped Storage  (Adjusted)')
    .replace(/Solar with( Integrated Battery Storage \(Adjusted\))/, 'Solar witho$1');
}

function clock(time) {
  const [year, month, day, hour] = new Date(time).toISOString().split(/[-T:]/);
  return `${month}/${day}/${year} ${hour % 12 || 12}:00:00 ${hour < 12 ? 'AM' : 'PM'}`;
}

function rowOf(zone, time, behind, fuels, settings) {
  const mix = inventedMix(zone, time);
  const values = Object.entries(fuels).map(([series, fuel]) =>
    time > settings.newest ? null : chosen(settings, { zone, series, time, value: mix[fuel] ?? null }),
  );
  const cell = (value) => (fuels === OLDER && value >= 1000 ? `"${value.toLocaleString('en-US')}"` : value);
  // The total is reported apart from the fuels, so a test's blank leaves a hole below it.
  const total = Object.values(fuels).reduce((sum, fuel, at) => sum + (values[at] ?? mix[fuel] ?? 0), 0);
  const net = time > settings.newest ? null : cell(total);
  const totals = [net, net, net === null ? null : 0];
  const local = time - behind * HOUR;
  const revised = values.slice(0, revisedFuels(fuels).length).map(cell);
  return [
    ...[zone, clock(local).slice(0, 10), new Date(local).getUTCHours() + 1],
    ...[clock(local + HOUR), clock(time + HOUR), cell(21000), ...totals, totals[2], '', '', '', ...totals],
    ...[...values.map(cell), ...revised.map(() => ''), ...revised, 'US48'],
  ].join();
}

function invented(year, month, settings) {
  const start = Date.UTC(year, month);
  if (start < Date.UTC(2015, 6) || start + DAY > settings.newest) return undefined;
  const fuels = start < Date.UTC(2024, 6) ? OLDER : LATER;
  const lines = [headerOf(fuels)];
  for (const zone of settings.authorities ?? Object.keys(LARGEST)) {
    const behind = (inMonth) => (LARGEST[zone] ?? 7) - (inMonth === 6 ? 1 : 0);
    const until = Math.min(Date.UTC(year, month + 6) + behind(month + 6) * HOUR, settings.newest + DAY);
    for (let time = start + behind(month) * HOUR; time < until; time += HOUR) {
      lines.push(rowOf(zone, time, behind(month), fuels, settings));
    }
  }
  return `${lines.join('\r\n')}\r\n`;
}

function recorded(year, half) {
  const paths = ['head', 'rows'].map((part) =>
    realData(`data/feeds/eia-930/BALANCE_${year}_${half}_${part}.csv`),
  );
  const path = paths.find(existsSync);
  return path && readFileSync(path, 'utf8');
}

export function eiaFile(name, settings) {
  const [, year, half] = /^EIA930_BALANCE_(\d{4})_(Jan_Jun|Jul_Dec)\.csv$/.exec(name) ?? [];
  if (!year) return undefined;
  const month = half === 'Jan_Jun' ? 0 : 6;
  const body = settings.recordings ? recorded(year, half) : invented(Number(year), month, settings);
  const changed = Math.min(Date.UTC(year, month + 6, 2), settings.newest - (settings.newest % HOUR));
  // A test's own values count as a revision, so such a file is never "not modified".
  return body && { type: 'text/csv', body, modified: settings.megawatts ? undefined : changed };
}
