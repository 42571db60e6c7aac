import { element, note, swatch } from './dom.js';
import { type Drawing, plot } from './plot.js';

export type { Drawing };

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
  const plotted = plot(canvas);

  return {
    element: element('figure', { class: 'panel' }, caption, canvas, legend, empty),
    show(next) {
      const drawing = typeof next === 'string' ? undefined : next;
      empty.textContent = typeof next === 'string' ? next : '';
      empty.hidden = drawing !== undefined;
      canvas.hidden = drawing === undefined;
      const keys = drawing?.legend ?? [];
      legend.hidden = keys.length === 0;
      legend.replaceChildren(...keys.map((key) => element('li', {}, swatch(key.color), key.label)));
      if (drawing) plotted.show(drawing);
    },
  };
}
