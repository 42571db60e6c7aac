import { zoneAt } from '../../dist/services/commands/sample/zones.js';
import { emptyManifest, zonesOf } from '../../dist/services/lake/manifest.js';

const YEARS = [2021, 2022, 2023, 2024];
const [FIRST, LAST] = [Date.UTC(2021, 0), Date.UTC(2024, 11, 31, 23)];
const count = (length) => Array.from({ length }, (_, index) => index);

/** Zone `n` has a mean intensity of 400 + n in 2021 and 40 less each year, and June is its cleanest month. */
function zoneResults({ id: zone, country }, n) {
  const means = (year, offset = 0) => {
    const intensity = 400 + n - 40 * (year - 2021) + offset;
    return { zone, year, avg_carbon_intensity: intensity, avg_cfe: 100 - intensity / 10 };
  };
  const range = { min_carbon_intensity: 100, max_carbon_intensity: 800, min_cfe: 10, max_cfe: 90 };
  const months = YEARS.flatMap((year) =>
    count(12).map((index) => ({ ...means(year, Math.abs(index - 5.1) / 0.7), month: index + 1, hours: 720 })),
  );
  const cleanest = months.toSorted((a, b) => a.avg_carbon_intensity - b.avg_carbon_intensity);
  const dirtiest = cleanest.toReversed();
  const rankings = {
    highest_carbon: dirtiest,
    lowest_carbon: cleanest,
    highest_cfe: cleanest,
    lowest_cfe: dirtiest,
  };
  return {
    query1_yearly: YEARS.map((year) => ({ ...means(year), ...range, country, hours: 8760 })),
    query2_monthly: months,
    query2_rankings: Object.entries(rankings).flatMap(([ranking, order]) =>
      order.slice(0, 5).map((month, index) => ({ ...month, ranking, rank: index + 1 })),
    ),
  };
}

/** One hour behind each cell of the daily profiles, or none where `means` has null. */
function digestOf(zone, means) {
  const totals = new Float32Array(means.flatMap((mean) => (mean === null ? [0, 0] : [mean, 1])));
  return {
    zone,
    totals: Buffer.from(totals.buffer).toString('base64'),
    minutes: [0],
    stretches: [],
    newest: { time: LAST, intensity: 280 },
  };
}

const cellMeans = (n) => [...count(24).map((hour) => 90 + n + hour), ...count(24)];

/** 600 MW of gas, 300 MW of hydro, and 100 MW of solar that has no estimate. */
function plantResults({ id, country }) {
  const fleet = (plants, capacity_mw, estimated_generation_gwh, plants_with_estimate) => ({
    country_code: id,
    country,
    plants,
    capacity_mw,
    estimated_generation_gwh,
    plants_with_estimate,
  });
  return {
    plants_by_country: [fleet(6, 1000, 4000, 5)],
    plants_by_fuel: [
      { fuel: 'Gas', ...fleet(3, 600, 3000, 3) },
      { fuel: 'Hydro', ...fleet(2, 300, 1000, 2) },
      { fuel: 'Solar', ...fleet(1, 100, null, 0) },
    ],
  };
}

/** Invented input for `renderReport`. Besides the zones' countries, ZZ has plants. */
export function reportData({ zones = 2, plants = true, generated = false } = {}) {
  const places = count(zones).map(zoneAt);
  const countries = plants ? [...places.slice(0, 40), zoneAt(40)] : [];
  const results = {};
  for (const part of [...places.map(zoneResults), ...countries.map(plantResults)]) {
    for (const [name, rows] of Object.entries(part)) (results[name] ??= []).push(...rows);
  }
  if (plants && zones > 0) {
    results.country_profile = results.query1_yearly
      .filter(({ zone }) => zone.length === 2)
      .map((row) => ({
        ...row,
        country_code: row.zone,
        plants: 6,
        capacity_mw: 1000,
        fossil_capacity_pct: 60,
      }));
  }
  const manifest = { ...emptyManifest(), generated };
  for (const { id, name } of places) {
    (manifest.parts.electricity[id.slice(0, 2)] ??= { zones: [] }).zones.push({
      zone: id,
      name,
      basis: generated ? 'generated' : 'electricity-maps',
      first: FIRST,
      last: LAST,
      years: [],
    });
  }
  if (plants) manifest.parts.plants.plants = { zones: [] };
  const summaries = zonesOf(manifest);
  const inputs = {
    zones: places.map(({ id }) => summaries.find(({ zone }) => zone === id)),
    digests: places.map(({ id }, n) => digestOf(id, cellMeans(n))),
    forecasts: [],
    prices: [],
    mixes: {},
  };
  return { results, manifest, inputs, createdAt: new Date('2025-05-01T12:00:00Z') };
}
