import type { EChartsOption } from 'echarts';
import { rowAxis, valueAxis } from '../kit/axes.js';
import { color } from '../kit/theme.js';
import { type Tip, tooltip } from '../kit/tooltip.js';

export const heightFor = (bars: number): number => 40 + bars * 34;

export const BAR = { type: 'bar', barWidth: 18 } as const;

function labelAxis(labels: string[]) {
  const axis = rowAxis(labels, 150);
  return { ...axis, axisLabel: { ...axis.axisLabel, lineHeight: 14 } };
}

/** The axes and tooltip of horizontal bars, with room on the right for a figure. */
export const barFrame = (labels: string[], tipAt: (index: number) => Tip): EChartsOption => ({
  grid: { left: 0, right: 48, top: 4, bottom: 0, outerBoundsMode: 'same' },
  xAxis: valueAxis(),
  yAxis: labelAxis(labels),
  tooltip: tooltip('shadow', tipAt),
});

export const endLabel = (textAt: (index: number) => string) => ({
  show: true,
  position: 'right' as const,
  color: color('text'),
  formatter: ({ dataIndex }: { dataIndex: number }) => textAt(dataIndex),
});
