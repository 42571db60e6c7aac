import { MINUTE_MS } from '../../base/durations.js';
import { listed } from '../../base/words.js';
import { adviceOf, agesOf } from './advice.js';
import { DETAILED_ZONES, type Figures, type Payload } from './figures.js';
import { FUEL_BANDS } from './fuels.js';
import { chart } from './kit/chart.js';
import { element, panels, section } from './kit/dom.js';
import { hourly } from './kit/format.js';
import { type Column, numberColumn, table, textColumn } from './kit/table.js';
import { CARBON, ZONE_COLUMN } from './metrics.js';
import { type Hour, hoursShown, nowChart, type Week } from './now-chart.js';
import { PRICE, priceCredit, priceSummary } from './prices.js';
import type { Selected, View } from './selection.js';
import { FUEL_UNITS } from './week-fuels.js';

const TIME_COLUMN = textColumn<Hour>('Local time', ({ clock, time }) => clock.moment(time));

const figureColumn = (title: string, figureOf: (hour: Hour) => number | null | undefined): Column<Hour> => ({
  title,
  unit: CARBON.unit,
  numeric: true,
  cell: (hour) => hourly(figureOf(hour) ?? null),
});

/** The year is nowhere else in a week that may be long past. */
function datesOf(hours: Hour[]): string {
  const [first, last] = [hours[0]!, hours.at(-1)!].map(({ clock, time }) => clock.date(time));
  return `The last hours that the lake holds: ${first} to ${last}.`;
}

function zonePanel(place: Selected, timeZone: string, week: Week) {
  const { forecast, prices } = week;
  const panel = chart(`${place.name} (${place.id})`, `${CARBON.unit} · ${timeZone} time`);
  const advice = element('div');
  const ages = element('p', { class: 'note ages' });
  panel.element.querySelector('figcaption')!.after(advice);
  panel.element.append(ages);
  if (prices) panel.element.append(element('p', { class: 'note' }, priceCredit(prices)));
  return {
    element: panel.element,
    show(hours: Hour[], now: number): void {
      if (forecast) advice.replaceChildren(...adviceOf(forecast, hours[0]!.clock, now));
      if (forecast && prices) advice.append(priceSummary(prices, forecast, hours[0]!.clock, now));
      ages.textContent = forecast ? agesOf(forecast, hours[0]!.clock, now) : datesOf(hours);
      panel.show(nowChart(hours, week, now));
    },
  };
}

/** For each selected zone with recent hours or with fuels: its last week, its forecast, and when to start a load. */
export function now(figures: Figures, { forecasts, prices, fuelWeeks }: Payload): View {
  const isLive = forecasts.length > 0;
  const fuelWeekOf = (id: string) => fuelWeeks.find(({ zone }) => zone === id);
  const made = new Map<string, ReturnType<typeof zonePanel>>();
  const all = panels();
  const missing = element('p', { class: 'note caveat' });
  const numbers = table<Hour>(isLive ? 'last week and forecast' : 'last week’s intensity', [
    ZONE_COLUMN,
    TIME_COLUMN,
    figureColumn('Intensity', ({ measured }) => measured),
    ...(isLive
      ? [
          figureColumn('Forecast', ({ ahead }) => ahead?.carbon_intensity),
          figureColumn('Low', ({ ahead }) => ahead?.low),
          figureColumn('High', ({ ahead }) => ahead?.high),
        ]
      : []),
    ...(prices.length > 0 ? [numberColumn<Hour>(PRICE.label, PRICE.unit, 2, ({ price }) => price)] : []),
  ]);
  const byFuel = table<Hour>('last week’s fuels', [
    ZONE_COLUMN,
    TIME_COLUMN,
    textColumn('Unit', ({ place }) => FUEL_UNITS[fuelWeekOf(place.id)!.measure]),
    ...FUEL_BANDS.map(({ id, label }) => ({
      ...figureColumn(label, ({ fuels }) => fuels?.[id]),
      unit: undefined,
    })),
  ]);
  let shown: { id: string; hours: Hour[] }[] = [];
  const draw = () => shown.forEach(({ id, hours }) => made.get(id)!.show(hours, Date.now()));
  // A page that stays open must not go on saying "now".
  setInterval(draw, MINUTE_MS);
  document.addEventListener('visibilitychange', draw);

  const [title, lead] = isLive
    ? [
        'Now and next',
        'The last week by the hour, the forecast, and the cleanest time to start a load within a day.',
      ]
    : ['The last week', 'The carbon intensity of each hour, above the fuels that the zone generated from.'];
  return {
    element: section('now', title, lead, all, missing, numbers.element, byFuel.element),
    show(selection) {
      shown = selection.flatMap((place) => {
        const week = {
          forecast: forecasts.find(({ zone }) => zone === place.id),
          fuelWeek: fuelWeekOf(place.id),
          prices: prices.find(({ zone }) => zone === place.id),
        };
        if (!week.forecast && !week.fuelWeek) return [];
        const hours = figures.hoursOf(place.id)!;
        if (!made.has(place.id)) made.set(place.id, zonePanel(place, hours.timeZone, week));
        return { id: place.id, hours: hoursShown(place, hours, week) };
      });
      all.replaceChildren(...shown.map(({ id }) => made.get(id)!.element));
      draw();
      numbers.show(shown.flatMap(({ hours }) => hours));
      byFuel.show(shown.flatMap(({ id, hours }) => hours.slice(0, fuelWeekOf(id)?.hours ?? 0)));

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
          (isLive
            ? `Not among the ${DETAILED_ZONES} zones that this file can forecast: ${named(false)}. Use gridlake forecast --zone.`
            : `Not among the ${DETAILED_ZONES} zones whose hours this file holds: ${named(false)}. Use gridlake run --zone.`),
        shown.length === 0 &&
          `With ${isLive ? 'recent hours' : 'fuels'}: ${listed((isLive ? forecasts : fuelWeeks).map(({ zone }) => figures.nameOf(zone)))}.`,
      ]
        .filter(Boolean)
        .join(' ');
    },
  };
}
