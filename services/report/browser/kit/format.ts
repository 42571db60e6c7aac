export const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

const FORMATS = [0, 1, 2].map(
  (decimals) =>
    new Intl.NumberFormat('en', { minimumFractionDigits: decimals, maximumFractionDigits: decimals }),
);

/** A missing value is a dash, never 0. */
export const fixed = (value: number | null, decimals: 0 | 1 | 2 = 0): string =>
  value === null ? '–' : FORMATS[decimals]!.format(value);

/** For labels, where room is short: 322, 46.3, 2.85. */
export const brief = (value: number | null): string =>
  fixed(value, Math.abs(value ?? 0) >= 99.95 ? 0 : Math.abs(value ?? 0) >= 9.995 ? 1 : 2);

/** As precise as a packed figure is. */
export const hourly = (value: number | null): string => fixed(value, (value ?? 0) < 100 ? 1 : 0);

export const percent = (value: number | null): string => (value === null ? '–' : `${fixed(value, 1)}%`);

export const monthName = ({ year, month }: { year: number; month: number }): string =>
  `${MONTHS[month - 1]} ${year}`;
