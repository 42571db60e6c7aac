import { MINUTE_MS } from '../../runtime/durations.js';
import { listed } from '../../runtime/words.js';
import { adviceOf, agesOf } from './advice.js';
import { DETAILED_ZONES, type Figures, type Forecast } from './figures.js';
import { chart } from './kit/chart.js';
import { element, panels, section } from './kit/dom.js';
import { hourly } from './kit/format.js';
import { type Column, table, textColumn } from './kit/table.js';
import { CARBON, ZONE_COLUMN } from './metrics.js';
import { type Hour, hoursShown, nowChart } from './now-chart.js';
import type { Selected, View } from './selection.js';

const figureColumn = (title: string, figureOf: (hour: Hour) => number | null | undefined): Column<Hour> => ({
  title,
  unit: CARBON.unit,
  numeric: true,
  cell: (hour) => hourly(figureOf(hour) ?? null),
});

function zonePanel(place: Selected, timeZone: string, forecast: Forecast) {
  const panel = chart(`${place.name} (${place.id})`, `${CARBON.unit} · ${timeZone} time`);
  const advice = element('div');
  const ages = element('p', { class: 'note ages' });
  panel.element.querySelector('figcaption')!.after(advice);
  panel.element.append(ages);
  return {
    element: panel.element,
    show(hours: Hour[], now: number): void {
      advice.replaceChildren(adviceOf(forecast, hours[0]!.clock, now));
      ages.textContent = agesOf(forecast, hours[0]!.clock, now);
      panel.show(nowChart(hours, forecast, now));
    },
  };
}

/** For each selected zone with recent hours: its last week, its forecast, and when to start a load. */
export function now(figures: Figures, forecasts: Forecast[]): View {
  const made = new Map<string, ReturnType<typeof zonePanel>>();
  const all = panels();
  const missing = element('p', { class: 'note caveat' });
  const numbers = table<Hour>('last week and forecast', [
    ZONE_COLUMN,
    textColumn('Local time', ({ clock, time }) => clock.moment(time)),
    figureColumn('Intensity', ({ measured }) => measured),
    figureColumn('Forecast', ({ ahead }) => ahead?.carbon_intensity),
    figureColumn('Low', ({ ahead }) => ahead?.low),
    figureColumn('High', ({ ahead }) => ahead?.high),
  ]);
  let shown: { id: string; hours: Hour[] }[] = [];
  const draw = () => shown.forEach(({ id, hours }) => made.get(id)!.show(hours, Date.now()));
  // A page that stays open must not go on saying "now".
  setInterval(draw, MINUTE_MS);
  document.addEventListener('visibilitychange', draw);

  const lead = 'The last week by the hour, the forecast, and the cleanest time to start a load within a day.';
  return {
    element: section('now', 'Now and next', lead, all, missing, numbers.element),
    show(selection) {
      shown = selection.flatMap((place) => {
        const forecast = forecasts.find(({ zone }) => zone === place.id);
        if (!forecast) return [];
        const hours = figures.hoursOf(place.id)!;
        if (!made.has(place.id)) made.set(place.id, zonePanel(place, hours.timeZone, forecast));
        return { id: place.id, hours: hoursShown(place, hours, forecast) };
      });
      all.replaceChildren(...shown.map(({ id }) => made.get(id)!.element));
      draw();
      numbers.show(shown.flatMap(({ hours }) => hours));

      const others = selection.filter(({ id, hourly }) => hourly && !made.has(id));
      const named = (isDetailed: boolean): string =>
        listed(
          others
            .filter(({ id }) => figures.hoursOf(id)!.stretches.length > 0 === isDetailed)
            .map(({ label }) => label),
        );
      missing.textContent = [
        named(true) && `No recent hours: ${named(true)}.`,
        named(false) &&
          `Not among the ${DETAILED_ZONES} zones that this file can forecast: ${named(false)}. Use gridlake forecast --zone.`,
        shown.length === 0 &&
          `With recent hours: ${listed(forecasts.map(({ zone }) => figures.nameOf(zone)))}.`,
      ]
        .filter(Boolean)
        .join(' ');
    },
  };
}
