// For the tests that look for a private price where it must not be.
export const MARKER = 987.654321;
/** To the cent, or with the point moved. */
export const MARKER_DIGITS = /987\.65|98765432/;
export const PRIVATE_LICENCE = 'For private and internal use only.';

/** Each zone's highest price, and its hours with a forecast of the sun. */
export const PRICES_JOB = `
import { count, defineJob, max } from 'gridlake';
const higher = (a, b) => (a === null || b > a ? b : a);
export default defineJob({
  name: 'prices',
  columns: { zone: 'string', price: 'double?', sunny: 'int' },
  dataframe: (lake) =>
    lake.dayAhead().groupBy('zone').agg({ price: max('price_eur_mwh'), sunny: count('solar_mw') }).orderBy('zone'),
  rdd: (lake) =>
    lake
      .dayAhead('zone', 'price_eur_mwh', 'solar_mw')
      .map((hour) => [hour.zone, { price: hour.price_eur_mwh, sunny: hour.solar_mw === null ? 0 : 1 }])
      .reduceByKey((a, b) => ({ price: higher(a.price, b.price), sunny: a.sunny + b.sunny }))
      .sortByKey()
      .map(([zone, figures]) => ({ zone, ...figures })),
});
`;
