import type * as ECharts from 'echarts';
import { element, note, swatch } from './dom.js';
import { onThemeChange } from './theme.js';

/** The page loads ECharts' own build before this script. */
declare const echarts: typeof ECharts;

export interface Drawing {
  height: number;
  /** Called again when the theme or the width changes. */
  option: (width: number) => ECharts.EChartsOption;
  legend?: { label: string; color: string }[];
  /** Called with the index of the category that was clicked, along the given axis. */
  pick?: { along: 'x' | 'y'; onPick: (index: number) => void };
}

export interface Chart {
  element: HTMLElement;
  /** A string is shown in place of the chart, to say why there is nothing to draw. */
  show: (drawing: Drawing | string) => void;
}

/** A panel with a title, a unit and a chart that follows the theme and the panel's width. */
export function chart(title: string, unit: string): Chart {
  const canvas = element('div', { class: 'chart', role: 'img', 'aria-label': `${title}, ${unit}` });
  const legend = element('ul', { class: 'legend' });
  const empty = element('p', { class: 'empty' });
  const caption = element('figcaption', {}, element('h3', {}, title), note(unit));
  let instance: ECharts.ECharts | undefined;
  let drawing: Drawing | undefined;

  function draw(): void {
    const width = canvas.clientWidth;
    if (!drawing || width === 0) return;
    instance ??= echarts.init(canvas, null, { renderer: 'svg' });
    instance.resize();
    const defaults = {
      animation: false,
      textStyle: { fontFamily: getComputedStyle(canvas).fontFamily },
      grid: { left: 0, right: 8, top: 14, bottom: 0, outerBoundsMode: 'same' },
    };
    instance.setOption({ ...defaults, ...drawing.option(width) }, { notMerge: true });
  }

  canvas.addEventListener('click', ({ clientX, clientY }) => {
    if (!instance || !drawing?.pick) return;
    const { left, top } = canvas.getBoundingClientRect();
    const place = instance.convertFromPixel({ gridIndex: 0 }, [clientX - left, clientY - top]);
    drawing.pick.onPick(place[drawing.pick.along === 'x' ? 0 : 1]!);
  });
  new ResizeObserver(() => canvas.clientWidth !== instance?.getWidth() && draw()).observe(canvas);
  onThemeChange(draw);

  return {
    element: element('figure', { class: 'panel' }, caption, canvas, legend, empty),
    show(next) {
      drawing = typeof next === 'string' ? undefined : next;
      empty.textContent = typeof next === 'string' ? next : '';
      empty.hidden = drawing !== undefined;
      canvas.hidden = drawing === undefined;
      canvas.classList.toggle('pickable', drawing?.pick !== undefined);
      canvas.style.height = `${drawing?.height ?? 0}px`;
      const keys = drawing?.legend ?? [];
      legend.hidden = keys.length === 0;
      legend.replaceChildren(...keys.map((key) => element('li', {}, swatch(key.color), key.label)));
      draw();
    },
  };
}
