import { hourlyCsv } from '../support/inputs.ts';

/** The first `hours` of a month of 2024, of which the first `cfeHours` have a carbon-free share. */
const month = (number, value, hours, cfeHours = hours) =>
  Array.from({ length: hours }, (_, hour) => [
    new Date(Date.UTC(2024, number - 1, 1, hour)).toISOString(),
    'QC',
    value,
    hour < cfeHours ? value : null,
  ]);

// February has exactly half of its 696 hours, and March is one short of half.
export const SPARSE_MONTHS = hourlyCsv([
  ...month(1, 90, 1),
  ...month(2, 50, 348),
  ...month(3, 10, 371),
  ...month(4, 70, 720, 359),
  ...month(5, 30, 744),
]);

/** The months in the order of highest_carbon, lowest_carbon, highest_cfe and lowest_cfe. */
export const SPARSE_RANKS = [
  [4, 2, 5, 1, 3],
  [5, 2, 4, 3, 1],
  [2, 5, 1, 4, 3],
  [5, 2, 3, 4, 1],
].flat();
