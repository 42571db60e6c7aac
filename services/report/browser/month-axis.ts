import type { Month } from './figures.js';
import { categoryAxis } from './kit/axes.js';
import { monthName } from './kit/format.js';
import { color } from './kit/theme.js';

export type YearMonth = Pick<Month, 'year' | 'month'>;

export const serial = ({ year, month }: YearMonth): number => year * 12 + month - 1;

/** Every month from the rows' first to their last, so that one without a row is a gap. */
export function monthsSpanning(rows: YearMonth[]): YearMonth[] {
  const first = Math.min(...rows.map(serial));
  return Array.from({ length: Math.max(...rows.map(serial)) - first + 1 }, (_, index) => ({
    year: Math.floor((first + index) / 12),
    month: ((first + index) % 12) + 1,
  }));
}

/** Names the months, or only the years where there are many. */
export function monthAxis(months: YearMonth[]) {
  const isJanuary = (index: number) => months[index]?.month === 1;
  const yearLabels = {
    interval: isJanuary,
    formatter: (name: string) => name.slice(4),
    align: 'left',
    hideOverlap: true,
  };
  // Centred on a narrow month, the last name would run off the chart.
  const monthLabels = months.length > 6 ? { alignMaxLabel: 'right' } : {};
  return {
    ...categoryAxis(months.map(monthName), months.length > 18 ? yearLabels : monthLabels),
    boundaryGap: months.length <= 18,
    splitLine: {
      show: months.length > 18,
      interval: isJanuary,
      showMaxLine: false,
      lineStyle: { color: color('grid') },
    },
  };
}
