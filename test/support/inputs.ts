export const HOURLY_HEADER =
  'Datetime (UTC),Country,Zone name,Zone id,Carbon intensity gCO₂eq/kWh (direct),Carbon intensity gCO₂eq/kWh (Life cycle),' +
  'Carbon-free energy percentage (CFE%),Renewable energy percentage (RE%),Data source,Data estimated,Data estimation method';

const quoted = (text) => `"${text.replaceAll('"', '""')}"`;

/** An Electricity Maps file of `[time, zone, intensity, cfe, more]` rows. */
export function hourlyCsv(rows) {
  const lines = rows.map(
    ([time, zone, intensity, cfe, { country = `Land ${zone.slice(0, 2)}`, estimated = false } = {}]) =>
      [
        time,
        quoted(country),
        quoted(country),
        zone,
        intensity,
        intensity === null ? null : intensity + 60,
        cfe,
        cfe,
        'grid.example',
        estimated,
        null,
      ].join(),
  );
  return `${[HOURLY_HEADER, ...lines].join('\n')}\n`;
}

/** Two hours of one zone, whose mean intensity is `mean`. */
export const twoHours = (zone, mean, day = '2024-03-14') =>
  hourlyCsv([
    [`${day} 00:00:00`, zone, mean - 10, 40],
    [`${day} 01:00:00`, zone, mean + 10, 60],
  ]);

/** A WRI file of `[alpha-3, country, fuel, MW, GWh]` rows. */
export function plantsCsv(rows) {
  const header =
    'country,country_long,name,gppd_idnr,capacity_mw,latitude,longitude,primary_fuel,estimated_generation_gwh_2017';
  const lines = rows.map(([code, country, fuel, mw, gwh], index) =>
    [code, country, `Plant ${index}`, `P${index}`, mw, 45, 9, fuel, gwh].join(),
  );
  return `${[header, ...lines].join('\n')}\n`;
}

export const SOME_PLANTS = plantsCsv([
  ['ITA', 'Italy', 'Gas', 300, 900],
  ['ITA', 'Italy', 'Solar', 60, 100],
  ['ITA', 'Italy', 'Solar', 40, null],
  ['SWE', 'Sweden', 'Hydro', 500, 2000],
  ['KOS', 'Kosovo', 'Coal', 600, null],
]);

/** `count` rows for `hourlyCsv`, an hour apart from the start of a UTC day. */
export const hoursFrom = (day, count, zone, intensity) =>
  Array.from({ length: count }, (_, hour) => [
    new Date(Date.parse(day) + hour * 3_600_000).toISOString(),
    zone,
    intensity,
    50,
  ]);
