import type { LineSeriesOption } from 'echarts';
import type { Figure } from '../figures.js';
import { color } from '../kit/theme.js';

/** A blank breaks the line. A figure between two blanks gets a dot, or it would not show, and a doubtful one a ring. */
export const line = (
  figures: Figure[],
  tone: string,
  width = 1.5,
  doubts: unknown[] = [],
): LineSeriesOption => ({
  type: 'line',
  color: color(tone),
  symbol: 'circle',
  showAllSymbol: true,
  lineStyle: { width, join: 'round' },
  emphasis: { disabled: true },
  data: figures.map((value, index) => {
    if (value !== null && doubts[index])
      return {
        value,
        symbolSize: 7,
        itemStyle: { color: color('panel'), borderColor: color(tone), borderWidth: 1.5 },
      };
    const isAlone = value !== null && (figures[index - 1] ?? figures[index + 1] ?? null) === null;
    return isAlone ? { value, symbolSize: 5 } : { value: value ?? NaN, symbol: 'none' };
  }),
});
