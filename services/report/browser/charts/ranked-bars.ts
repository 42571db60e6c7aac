import { rowAxis, valueAxis } from '../kit/axes.js';
import { textWidth } from '../kit/dom.js';
import type { Drawing } from '../kit/plot.js';
import { color } from '../kit/theme.js';
import { type Tip, tooltip } from '../kit/tooltip.js';

export interface Bar {
  label: string;
  value: number;
  /** What stands at its end. */
  text: string;
  tone: string;
  tip: Tip;
  open?: () => void;
}

const widest = (texts: string[]): number => Math.max(...texts.map((text) => textWidth(text, '12px')));

/** From the top down. */
export const rankedBars = (bars: Bar[], max = Math.max(...bars.map(({ value }) => value))): Drawing => ({
  height: 26 * bars.length,
  pick: bars[0]?.open && { along: 'y', count: bars.length, onPick: (index) => bars[index]!.open!() },
  option(width) {
    const labels = bars.map(({ label }) => label);
    const left = Math.min(0.42 * width, widest(labels) + 4);
    return {
      grid: {
        left: left + 10,
        right: widest(bars.map(({ text }) => text)) + 10,
        top: 0,
        bottom: 0,
        outerBoundsMode: 'none',
      },
      xAxis: { ...valueAxis('', max || 1), show: false },
      yAxis: rowAxis(labels, left),
      series: {
        type: 'bar',
        data: bars.map(({ value, tone }) => ({ value, itemStyle: { color: color(tone), borderRadius: 3 } })),
        barWidth: 15,
        barMinHeight: 1,
        emphasis: { disabled: true },
        label: {
          show: true,
          position: 'right',
          color: color('text'),
          formatter: ({ dataIndex }) => bars[dataIndex]!.text,
        },
      },
      tooltip: tooltip('shadow', (index) => bars[index]!.tip),
    };
  },
});
