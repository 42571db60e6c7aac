import { readFileSync } from 'node:fs';
import { realData } from '../real-data.js';
import { chosen, DAY, HOUR, inventedMix } from './invented.js';

const HALF = HOUR / 2;
const FIRST = Date.parse('2017-09-12T00:00Z');

const stamp = (time) => `${new Date(time).toISOString().slice(0, 16)}Z`;
const refusal = (status, message) => ({ status, body: { error: { code: '400 Bad Request', message } } });
const recording = (name) => readFileSync(realData('data/feeds/neso', name), 'utf8');

function inventedRow(kind, start, settings) {
  const given = (series, value) => chosen(settings, { zone: 'GB', series, time: start, value });
  const { coal, gas, nuclear, hydro, solar, wind, biomass, other } = inventedMix('GB', start);
  const mix = { biomass, coal, imports: 2000, gas, nuclear, other, hydro, solar, wind };
  const total = Object.values(mix).reduce((sum, value) => sum + value);
  const times = { from: stamp(start), to: stamp(start + HALF) };
  if (kind === 'generation') {
    const perc = (value) => Math.round((1000 * value) / total) / 10;
    return {
      ...times,
      generationmix: Object.entries(mix).map(([fuel, mw]) => ({ fuel, perc: given(fuel, perc(mw)) })),
    };
  }
  const actual = Math.round((937 * coal + 394 * gas) / total);
  const intensity = {
    forecast: actual + 7,
    actual: start <= settings.newest ? given('actual', actual) : null,
    index: 'moderate',
  };
  return { ...times, intensity };
}

function invented(kind, from, to, settings) {
  const { newest } = settings;
  const rows = [];
  const last = Math.min(to, kind === 'generation' ? newest : newest + 2 * DAY);
  for (let start = Math.max(FIRST, from - (from % HALF) - HALF); start <= last; start += HALF) {
    rows.push(inventedRow(kind, start, settings));
  }
  return rows;
}

const recordings = {};

function recorded(kind) {
  if (kind === 'generation') return JSON.parse(recording('generation_range_2019-04-01.json')).data;
  const lines = recording('flattened_intensity_2023.csv').trim().split(/\r?\n/).slice(1);
  const of2023 = lines.map((line) => {
    const [from, to, forecast, actual, index] = line.split(',');
    const intensity = { forecast: Number(forecast), actual: actual ? Number(actual) : null, index };
    return { from: stamp(from), to: stamp(to), intensity };
  });
  return [...JSON.parse(recording('intensity_range_2020-01-01.json')).data, ...of2023];
}

export function nesoRange(path, settings) {
  const [, kind, ...ends] = /^\/(intensity|generation)\/([^/]+)\/([^/]+)$/.exec(path) ?? [];
  if (!kind) return refusal(200, 'Please enter a valid path e.g. /intensity/');
  const [from, to] = ends.map((text) => Date.parse(decodeURIComponent(text)));
  if (!(from < to)) return refusal(400, 'Please enter a valid start and end datetime');
  if (to - from > 30 * DAY) return refusal(400, 'The date range is too long');
  // The half hours that end within the range. The mix stops, without a word, where the year of `from` does.
  const yearEnd = Date.UTC(new Date(from).getUTCFullYear() + 1, 0, 1) - 1;
  const last = kind === 'generation' ? Math.min(to, yearEnd) : to;
  const rows = settings.recordings
    ? (recordings[kind] ??= recorded(kind))
    : invented(kind, from, to, settings);
  return { body: { data: rows.filter((row) => Date.parse(row.to) >= from && Date.parse(row.to) <= last) } };
}
