import { isWhole } from '../../base/doubt.js';
import { doubtOf } from './doubt.js';
import type { Figures } from './figures.js';
import { choice } from './kit/choice.js';
import { element, note, panels, section } from './kit/dom.js';
import { fixed } from './kit/format.js';
import { CARBON, meanOf, type Metric, METRICS } from './metrics.js';
import { paint, type Selected, type View } from './selection.js';

/** Every zone of the lake in one year, the cleanest first. It is a list, since a chart of 350 bars cannot be read. */
export function zoneRanking(figures: Figures): View {
  const all = figures
    .ids('query1_yearly')
    .flatMap((id) => figures.rows('query1_yearly', id).map((row) => ({ ...row, id })));
  const years = [...new Set(all.map((row) => row.year))].sort((a, b) => a - b);
  const wholeZones = (year: number) => all.filter((row) => row.year === year && isWhole(row)).length;
  // The latest year that at least half as many zones have whole as the best year.
  let year = years.findLast((each) => 2 * wholeZones(each) >= Math.max(...years.map(wholeZones)))!;
  let selected: Selected[] = [];
  const lists = METRICS.map((metric) => ({
    metric,
    list: element('ol', { class: 'ranked', tabindex: '0', 'aria-label': `Zones by ${metric.title}` }),
  }));

  function itemsOf(metric: Metric): HTMLElement[] {
    const rows = all
      .filter((row) => row.year === year && meanOf(row, metric) !== null)
      .map((row) => ({ ...row, mean: meanOf(row, metric)! }))
      .sort((a, b) => (metric === CARBON ? a.mean - b.mean : b.mean - a.mean));
    const longest = metric.max ?? Math.max(...rows.map((row) => row.mean));
    return rows.map((row) => {
      const place = selected.find(({ id }) => id === row.id);
      const doubt = doubtOf(figures, row.id, row);
      const bar = element('span', { class: 'bar' });
      bar.style.width = `${(100 * row.mean) / (longest || 1)}%`;
      if (place) bar.style.background = paint(place);
      return element(
        'li',
        { ...(place && { class: 'selected' }), ...(doubt && { title: doubt.reason }) },
        note(String(rows.findIndex(({ mean }) => mean === row.mean) + 1)),
        element('span', { class: 'name' }, figures.nameOf(row.id), ' ', note(row.id)),
        element('span', {}, bar),
        element('span', { class: 'number' }, fixed(row.mean, 1) + metric.suffix),
        element('span', {}, doubt?.mark),
      );
    });
  }

  const draw = () => lists.forEach(({ metric, list }) => list.replaceChildren(...itemsOf(metric)));
  const yearChoice = choice(
    'Year to rank',
    years.map((each) => [String(each), each]),
    year,
    (chosen) => {
      year = chosen;
      draw();
    },
  );
  const panelOf = ({ metric, list }: (typeof lists)[number]) =>
    element(
      'figure',
      { class: 'panel' },
      element('figcaption', {}, element('h3', {}, metric.title), note(metric.unit)),
      list,
    );
  return {
    element: section(
      'zones',
      'Zones ranked',
      'Every zone by its yearly mean, the cleanest first.',
      yearChoice,
      panels(...lists.map(panelOf)),
    ),
    show(selection) {
      selected = selection;
      draw();
    },
  };
}
