// Twelve sites as their utilities would export them, and what they truly used. It imports nothing of gridlake.
import { gzipSync } from 'node:zlib';
import { hourlyCsv } from '../support/inputs.ts';

export const [QUARTER, HOUR] = [900_000, 3_600_000];
const [FIRST, LAST] = [Date.parse('2024-10-01T00:00Z'), Date.parse('2025-01-06T00:00Z')];
const times = (from, until, step) =>
  Array.from({ length: (until - from) / step }, (_, at) => from + at * step);
const noise = (seed, time) => Math.abs(Math.sin(seed * 78.233 + (time / QUARTER) * 12.9898) * 437.5) % 1;

const ZONES = ['DE', 'IT', 'IN', 'AU', 'US', 'GB'];
const GRID_HOURS = times(Date.parse('2024-01-01T00:00Z'), Date.parse('2025-01-08T00:00Z'), HOUR);

/** Italy has a blank day, and India's Sundays are estimates. */
export function gridAt(zone, hour) {
  const seed = ZONES.indexOf(zone);
  const isBlank = zone === 'IT' && new Date(hour).toISOString().startsWith('2024-11-05');
  const wave = Math.sin((hour / HOUR / 24) * 2 * Math.PI + seed) + Math.cos(hour / HOUR / 1400);
  return {
    intensity: isBlank ? null : Math.round(350 + 40 * seed + 90 * wave + 50 * noise(seed, hour)),
    cfe: isBlank ? null : Math.round(45 - 15 * wave),
    estimated: zone === 'IN' && new Date(hour).getUTCDay() === 0,
  };
}

export const gridCsv = () =>
  hourlyCsv(
    ZONES.flatMap((zone) =>
      GRID_HOURS.map((hour) => {
        const { intensity, cfe, estimated } = gridAt(zone, hour);
        return [new Date(hour).toISOString(), zone, intensity, cfe, { estimated }];
      }),
    ),
  );

const means = new Map();
function annualMean(zone, year) {
  if (!means.has(zone + year)) {
    const hours = GRID_HOURS.filter((hour) => new Date(hour).getUTCFullYear() === year);
    const values = hours.flatMap((hour) => gridAt(zone, hour).intensity ?? []);
    means.set(zone + year, values.reduce((a, b) => a + b) / values.length);
  }
  return means.get(zone + year);
}

const clocks = new Map();
/** "2024-10-27 02:15". */
function local(timeZone, time) {
  if (!clocks.has(timeZone)) {
    const format = new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'short' });
    clocks.set(
      timeZone,
      new Map(times(FIRST, LAST + HOUR, QUARTER).map((each) => [each, format.format(each)])),
    );
  }
  return clocks.get(timeZone).get(time);
}
const iso = (time) => new Date(time).toISOString().replace(':00.000', '');

/** Whole watts, steady for `step`, so that every layout holds them exactly. */
const watts = (seed, step) => (time) =>
  1000 * seed + 4 * Math.round(2000 * noise(seed, Math.floor(time / step) * step));
const sun = (seed, step) => (time) =>
  (time / HOUR) % 24 >= 8 && (time / HOUR) % 24 < 15 ? 2 * watts(seed, step)(time) : 0;
const wind = (time) => 4 * Math.round(9000 * noise(99, Math.floor(time / HOUR) * HOUR) ** 2);
const kwh = (power, time, step) => (power(time) * (step / HOUR)) / 1000;
const csv = (header, step, line, from = FIRST, until = LAST) =>
  `${[header, ...times(from, until, step).flatMap(line)].join('\n')}\n`;

const GAP = [Date.parse('2024-11-12T09:00Z'), Date.parse('2024-11-12T16:30Z')];
const MIDDLE = Date.parse('2024-11-20T00:00Z');
const [HALF, BERLIN, ROME] = [2 * QUARTER, 'Europe/Berlin', 'Europe/Rome'];

export const SITES = [
  {
    name: 'Berlin, HQ',
    zone: 'DE',
    clock: BERLIN,
    loads: [watts(1, QUARTER)],
    contract: (time) => 0.6 * wind(time),
  },
  {
    name: 'Köln',
    zone: 'DE',
    clock: BERLIN,
    loads: [watts(2, QUARTER)],
    contract: (time) => 0.4 * wind(time),
  },
  { name: 'Munich', zone: 'DE', clock: BERLIN, loads: [watts(3, HOUR)], roof: sun(3, HOUR) },
  { name: 'Milan', zone: 'IT', clock: ROME, loads: [watts(4, HALF)], gap: GAP },
  { name: 'Bari', zone: 'IT', clock: ROME, loads: [watts(5, HOUR)], roof: sun(5, HOUR) },
  { name: 'Pune', zone: 'IN', clock: 'Asia/Kolkata', loads: [watts(6, HALF)] },
  { name: 'Adelaide', zone: 'AU', clock: 'Australia/Adelaide', loads: [watts(7, HALF)] },
  { name: 'Denver', zone: 'US', clock: 'America/Denver', loads: [watts(8, HOUR)] },
  { name: 'Leeds', zone: 'GB', clock: 'Europe/London', loads: [watts(9, HALF)] },
  { name: 'York', zone: 'GB', clock: 'Europe/London', loads: [watts(10, HOUR), watts(11, QUARTER)] },
  { name: '=<b>Hull</b>', zone: 'GB', clock: 'Europe/London', loads: [watts(12, HOUR)] },
  { name: 'Nairobi', zone: 'KE', clock: 'Africa/Nairobi', loads: [watts(13, HOUR)], intensity: 112.5 },
];

export function companyFiles() {
  const [berlin, cologne, munich, milan, bari, pune, adelaide, denver, leeds, york, hull, nairobi] = SITES;
  const plain = ({ loads }, step, meter = 0, ...period) =>
    csv('time,kWh', step, (time) => `${iso(time)},${kwh(loads[meter], time, step)}`, ...period);
  let count = 50_000;
  const comma = (value) => String(value).replace('.', ',');
  const dotted = (text) => text.replace(/(\d+)-(\d+)-(\d+) /, '$3.$2.$1;');
  return {
    'sites.csv': `site,file,zone,tz,generation_column,contract,contract_share,intensity,unit
"Berlin, HQ",meters/berlin.csv,DE,Europe/Berlin,,wind.csv,60,,
Köln,meters/koeln.csv,Land DE,local,,wind.csv,40,,
Munich,meters/munich.csv,de,Europe/Berlin,PV generation (kWh),,,,
Milan,meters\\milan.csv.gz,IT,,,,,,
Bari,meters/bari.csv,IT,Europe/Rome,,,,,
Pune,meters/pune.csv,IN,Asia/Kolkata,,,,,Wh
Adelaide,meters/adelaide.json,AU,Australia/Adelaide,,,,,
Denver,meters/denver.csv,US,America/Denver,,,,,
Leeds,meters/leeds-autumn.csv,GB,,,,,,
Leeds,meters/leeds-winter.csv,GB,,,,,,
York,meters/york-hall.csv,GB,,,,,,
York,meters/york-annex.csv,GB,,,,,,
=<b>Hull</b>,meters/hull.csv,GB,,,,,,
Nairobi,meters/nairobi.csv,KE,,,,,112.5,
Bari,meters/bari-roof.csv,IT,Europe/Rome,Solar (kWh),,,,
`,
    'wind.csv': csv('time,Wind generation (MWh)', HOUR, (time) => `${iso(time)},${wind(time) / 1e6}`),
    'meters/berlin.csv': csv(
      'Time,Consumption (kWh)',
      QUARTER,
      (time) => `${local(BERLIN, time)},${kwh(berlin.loads[0], time, QUARTER)}`,
    ),
    'meters/koeln.csv': csv(
      'Datum;Uhrzeit;Bezug (kW)',
      QUARTER,
      (time) => `${dotted(local(BERLIN, time))};${comma(cologne.loads[0](time) / 1000)}`,
    ),
    'meters/munich.csv': csv('Time,Consumption (kWh),PV generation (kWh)', HOUR, (time) =>
      [local(BERLIN, time), kwh(munich.loads[0], time, HOUR), kwh(munich.roof, time, HOUR)].join(),
    ),
    'meters/milan.csv.gz': gzipSync(
      csv('start,end,kWh', HALF, (time) =>
        time >= GAP[0] && time < GAP[1]
          ? []
          : [iso(time), iso(time + HALF), kwh(milan.loads[0], time, HALF)].join(),
      ),
    ),
    'meters/bari.csv': csv(
      'Time,Consumption (kWh)',
      HOUR,
      (time) => `${local(ROME, time)},${kwh(bari.loads[0], time, HOUR)}`,
    ),
    'meters/bari-roof.csv': csv(
      'Time,Solar (kWh)',
      HOUR,
      (time) => `${local(ROME, time)},${kwh(bari.roof, time, HOUR)}`,
    ),
    'meters/pune.csv': csv(
      'Interval end\tEnergy',
      HALF,
      (time) => `${local(pune.clock, time + HALF)}\t${pune.loads[0](time) / 2}`,
    ),
    'meters/adelaide.json': JSON.stringify(
      times(FIRST, LAST, HALF).map((time) => ({
        start: iso(time),
        usage_kwh: kwh(adelaide.loads[0], time, HALF),
      })),
    ),
    'meters/denver.csv': csv(
      'Time,Meter reading (Wh)',
      HOUR,
      (time) => `${iso(time)},${(count += time > FIRST ? denver.loads[0](time - HOUR) : 0)}`,
      FIRST,
      LAST + HOUR,
    ),
    // The second export repeats the last day of the first.
    'meters/leeds-autumn.csv': plain(leeds, HALF, 0, FIRST, MIDDLE + 24 * HOUR),
    'meters/leeds-winter.csv': plain(leeds, HALF, 0, MIDDLE, LAST),
    'meters/york-hall.csv': plain(york, HOUR),
    'meters/york-annex.csv': plain(york, QUARTER, 1),
    'meters/hull.csv': csv('epoch,power (W)', HOUR, (time) => `${time / 1000},${hull.loads[0](time)}`),
    'meters/nairobi.csv': plain(nairobi, HOUR),
  };
}

/** What each site did in each quarter of an hour. */
function quartersOf(site) {
  const isRead = (time) => !(time >= site.gap?.[0] && time < site.gap[1]);
  const use = (time) => site.loads.reduce((sum, load) => sum + kwh(load, time, QUARTER), 0);
  const own = (time) => (site.roof ? kwh(site.roof, time, QUARTER) : 0);
  const taken = (time) => (isRead(time) ? Math.max(0, use(time) - own(time)) : 0);
  return times(FIRST, LAST, QUARTER).map((time) => {
    const hour = Math.floor(time / HOUR) * HOUR;
    const date = local(site.clock, time);
    const year = Number(date.slice(0, 4));
    const { intensity, cfe } = site.intensity ? { ...site, cfe: null } : gridAt(site.zone, hour);
    const ofHour = times(hour, hour + HOUR, QUARTER).reduce((sum, each) => sum + taken(each), 0);
    const bought = site.contract ? site.contract(time) / 1000 : 0;
    const matched = bought && (Math.min(bought, ofHour) * taken(time)) / ofHour;
    const counted = intensity === null ? 0 : taken(time);
    return {
      keys: {
        site: site.name,
        zone: site.zone,
        hour: new Date(hour),
        day: date.slice(0, 10),
        month: date.slice(0, 7),
        year,
      },
      energy_kwh: taken(time),
      unmatched_kwh: taken(time) - counted,
      exported_kwh: Math.max(0, own(time) - use(time)),
      self_consumed_kwh: Math.min(own(time), use(time)),
      emissions_kg: (counted * intensity) / 1000,
      annual_emissions_kg: (counted * (site.intensity ?? annualMean(site.zone, year))) / 1000,
      missing_hours: isRead(time) ? 0 : 0.25,
      contract_kwh: bought / 4,
      contract_matched_kwh: matched,
      withCfe: cfe === null ? 0 : taken(time),
      clean: cfe * taken(time),
      cleanWithContract: cfe === null ? 0 : 100 * matched + cfe * (taken(time) - matched),
    };
  });
}

let quarters;

/** The rows for these keys, by the keys' values as JSON. */
export function trueRows(by, isWanted = () => true) {
  quarters ??= SITES.flatMap(quartersOf);
  const rows = new Map();
  for (const { keys, ...amounts } of quarters.filter(({ keys }) => isWanted(keys))) {
    const id = JSON.stringify(by.map((name) => keys[name]));
    const row = rows.get(id) ?? rows.set(id, {}).get(id);
    for (const name in amounts) row[name] = (row[name] ?? 0) + amounts[name];
  }
  return new Map(
    [...rows].map(([id, { withCfe, clean, cleanWithContract, ...row }]) => [
      id,
      {
        ...row,
        cfe: withCfe ? clean / withCfe : null,
        hourly_cfe: withCfe ? cleanWithContract / withCfe : null,
      },
    ]),
  );
}
