import { color } from './theme.js';

/** Starts at zero, so that lengths can be compared. */
export const valueAxis = (suffix = '', max?: number) => ({
  type: 'value' as const,
  min: 0,
  max,
  splitNumber: 4,
  interval: max === undefined ? undefined : max / 4,
  axisLabel: {
    color: color('muted'),
    hideOverlap: true,
    formatter: (value: number) => `${value.toLocaleString('en')}${suffix}`,
  },
  splitLine: { lineStyle: { color: color('grid') } },
});

export const categoryAxis = (data: string[], axisLabel: object = {}) => ({
  type: 'category' as const,
  data,
  axisTick: { show: false },
  axisLine: { lineStyle: { color: color('line') } },
  axisLabel: { color: color('muted'), ...axisLabel },
});

/** The categories of horizontal bars, from the top down. Long names are cut to `width`. */
export const rowAxis = (data: string[], width: number) => ({
  ...categoryAxis(data, { color: color('text'), interval: 0, width, overflow: 'truncate' }),
  inverse: true,
  axisLine: { show: false },
});
