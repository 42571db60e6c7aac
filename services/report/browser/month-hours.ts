import { DETAILED_ZONES, type Figure, type Figures } from './figures.js';
import { dayAxis, figuresAt, hourLine, hoursBetween } from './hour-lines.js';
import { valueAxis } from './kit/axes.js';
import { type Chart, chart, type Drawing } from './kit/chart.js';
import { element, panels } from './kit/dom.js';
import { hourly, monthName } from './kit/format.js';
import { stepper } from './kit/stepper.js';
import { table, textColumn } from './kit/table.js';
import { tooltip } from './kit/tooltip.js';
import { Clock } from './local-time.js';
import { CARBON, type Metric, METRICS, ZONE_COLUMN } from './metrics.js';
import type { YearMonth } from './month-axis.js';
import type { Selected, View } from './selection.js';

export type OpenMonth = (month: YearMonth, metric: Metric) => void;

interface Hour {
  place: Selected;
  clock: Clock;
  time: number;
  figure: Figure;
}

const UTC = new Clock();
const startOf = ({ year, month }: YearMonth): number => Date.UTC(year, month - 1);

/** The zone's hours of a UTC month, or why there are none to show. */
function hoursOf(figures: Figures, place: Selected, month: YearMonth, metric: Metric): Hour[] | string {
  if (!figures.rows('query2_monthly', place.id).some((row) => startOf(row) === startOf(month)))
    return 'The lake has no hours of this month.';
  const hours = figures.hoursOf(place.id)!;
  const command = `gridlake run --zone ${place.id}`;
  if (hours.stretches.length === 0)
    return `This file holds the hours of ${DETAILED_ZONES} zones only. For this one: ${command}`;
  const firstYear = new Date(hours.stretches[0]!.start).getUTCFullYear();
  if (month.year < firstYear)
    return `To stay small, this file holds the hours from ${firstYear} on. For more: ${command}`;
  const times = hoursBetween(startOf(month), startOf({ ...month, month: month.month + 1 }));
  const clock = new Clock(hours.timeZone);
  return figuresAt(hours, metric, times).map((figure, index) => ({
    place,
    clock,
    time: times[index]!,
    figure,
  }));
}

function drawing(hours: Hour[], metric: Metric): Drawing {
  const { place, clock } = hours[0]!;
  return {
    height: 200,
    option: (width) => ({
      xAxis: dayAxis(
        hours.map(({ time }) => time),
        clock,
        width,
      ),
      yAxis: valueAxis(metric.suffix, metric.max),
      series: hourLine(
        hours.map(({ figure }) => figure),
        place.tone,
      ),
      tooltip: tooltip('line', (index) => ({
        title: clock.moment(hours[index]!.time),
        unit: metric.unit,
        lines: [{ label: place.label, value: hourly(hours[index]!.figure) }],
      })),
    }),
  };
}

/** Each selected zone's hours in one month, which is chosen from a list or by a click in another chart. */
export function monthHours(figures: Figures): View & { open: OpenMonth } {
  const charts = new Map<string, Chart>();
  const all = panels();
  const numbers = table<Hour>('the month’s hours', [
    ZONE_COLUMN,
    textColumn('UTC', ({ time }) => UTC.moment(time)),
    textColumn('Local time', ({ clock, time }) => clock.moment(time)),
    { title: 'Value', numeric: true, cell: ({ figure }) => hourly(figure) + metric.suffix },
  ]);
  const list = stepper('Month', 'Choose a month', draw);
  const measures = element(
    'select',
    { 'aria-label': 'Measure' },
    ...METRICS.map(({ title }) => element('option', {}, title)),
  );
  const controls = element(
    'div',
    { class: 'controls' },
    element('h3', {}, 'Hour by hour'),
    list.element,
    measures,
  );
  const whole = element('div', { id: 'month-hours' }, controls, all, numbers.element);
  let zones: Selected[] = [];
  let months = new Map<string, YearMonth>();
  let metric: Metric = CARBON;

  function draw(): void {
    const month = months.get(list.chosen());
    measures.hidden = all.hidden = !month;
    all.replaceChildren();
    const shown = month
      ? zones.map((place) => ({ place, hours: hoursOf(figures, place, month, metric) }))
      : [];
    for (const { place, hours } of shown) {
      const key = `${place.id} ${metric.key}`;
      const unit = `${metric.unit} · ${figures.hoursOf(place.id)!.timeZone} time`;
      if (!charts.has(key)) charts.set(key, chart(`${place.name} (${place.id})`, unit));
      all.append(charts.get(key)!.element);
      charts.get(key)!.show(typeof hours === 'string' ? hours : drawing(hours, metric));
    }
    numbers.show(shown.flatMap(({ hours }) => (typeof hours === 'string' ? [] : hours)));
  }

  measures.addEventListener('change', () => {
    metric = METRICS[measures.selectedIndex]!;
    draw();
  });

  return {
    element: whole,
    open(month, clicked) {
      if (!months.has(monthName(month))) return;
      measures.selectedIndex = METRICS.indexOf((metric = clicked));
      list.choose(monthName(month));
      whole.scrollIntoView({ block: whole.offsetHeight > innerHeight - 120 ? 'start' : 'nearest' });
    },
    show(selection) {
      zones = selection.filter((place) => place.hourly);
      const held = figures.rowsOfAll('query2_monthly', zones).sort((a, b) => startOf(a) - startOf(b));
      months = new Map(held.map((row) => [monthName(row), row]));
      whole.hidden = months.size === 0;
      list.offer([...months.keys()]);
    },
  };
}
