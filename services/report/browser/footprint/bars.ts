import { categoryAxis, valueAxis } from '../kit/axes.js';
import { chart } from '../kit/chart.js';
import { brief } from '../kit/format.js';
import { color } from '../kit/theme.js';
import { tooltip } from '../kit/tooltip.js';

export interface Series {
  label: string;
  /** The name of a theme colour. */
  tone: string;
  values: (number | null)[];
  /** Bars are stacked, and a line is drawn over them. */
  type?: 'bar' | 'line';
}

/** A panel of bars. It draws itself once it is on the page. */
export function bars(title: string, unit: string, labels: string[], series: Series[]): HTMLElement {
  const { element, show } = chart(title, unit);
  const keys = series.map(({ label, tone }) => ({ label, color: `var(--${tone})` }));
  const drawing = {
    height: 250,
    legend: series.length > 1 ? keys : [],
    option: () => ({
      xAxis: categoryAxis(labels, { hideOverlap: true }),
      yAxis: valueAxis(),
      series: series.map(({ tone, values, type = 'bar' }) => ({
        type,
        stack: type,
        color: color(tone),
        barMaxWidth: 48,
        emphasis: { disabled: true },
        data: values.map((value) => value ?? NaN),
      })),
      tooltip: tooltip('shadow', (index) => ({
        title: labels[index]!,
        unit,
        lines: series.map(({ values }, at) => ({ ...keys[at]!, value: brief(values[index] ?? null) })),
      })),
    }),
  };
  show(
    series[0]!.values.some((value) => value !== null) ? drawing : 'No hour of the meter has a grid value.',
  );
  return element;
}
