import type { EChartsOption } from 'echarts';
import { categoryAxis, valueAxis } from '../kit/axes.js';
import { color } from '../kit/theme.js';
import { type Tip, tooltip } from '../kit/tooltip.js';

export const heightFor = (bars: number): number => 40 + bars * 34;

export const BAR = { type: 'bar', barWidth: 18 } as const;

/** The axes and tooltip of horizontal bars, with room on the right for a figure. */
export const barFrame = (labels: string[], tipAt: (index: number) => Tip): EChartsOption => ({
  grid: { left: 0, right: 48, top: 4, bottom: 0, outerBoundsMode: 'same' },
  xAxis: valueAxis(),
  yAxis: { ...categoryAxis(labels, { color: color('text'), interval: 0, lineHeight: 14 }), inverse: true },
  tooltip: tooltip('shadow', tipAt),
});

export const endLabel = (textAt: (index: number) => string) => ({
  show: true,
  position: 'right' as const,
  color: color('text'),
  formatter: ({ dataIndex }: { dataIndex: number }) => textAt(dataIndex),
});
