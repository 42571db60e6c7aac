import type { DefaultLabelFormatterCallbackParams, TooltipComponentOption } from 'echarts';
import { element, note, swatch } from './dom.js';
import { color } from './theme.js';

export interface Tip {
  title: string;
  unit?: string;
  lines: { label: string; value: string; color?: string; detail?: string }[];
}

// ECharts would parse a string as HTML, so it is always given elements.
export function tipElement({ title, unit, lines }: Tip): HTMLElement {
  const items = lines.map((line) =>
    element(
      'li',
      {},
      line.color !== undefined && swatch(line.color),
      element('span', {}, line.label),
      element('b', {}, line.value),
      line.detail !== undefined && note(line.detail),
    ),
  );
  const heading = element('p', {}, element('strong', {}, title), ' ', unit !== undefined && note(unit));
  return element('div', { class: 'tooltip' }, heading, element('ul', {}, ...items));
}

export const tooltipLook = (): TooltipComponentOption => ({
  confine: true,
  backgroundColor: color('panel'),
  borderColor: color('line'),
  textStyle: { color: color('text'), fontFamily: 'inherit' },
  extraCssText: 'box-shadow: var(--shadow); border-radius: 8px; z-index: 4;',
});

/** A tooltip for the category under the pointer, which `tipAt` is given by its index. */
export function tooltip(pointer: 'line' | 'shadow', tipAt: (index: number) => Tip): TooltipComponentOption {
  return {
    trigger: 'axis',
    ...tooltipLook(),
    axisPointer: {
      type: pointer,
      lineStyle: { color: color('muted') },
      shadowStyle: { color: color('muted'), opacity: 0.1 },
    },
    formatter: (points) => tipElement(tipAt((points as DefaultLabelFormatterCallbackParams[])[0]!.dataIndex)),
  };
}
