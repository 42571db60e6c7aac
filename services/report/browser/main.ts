import { dailyProfile } from './daily-profile.js';
import { keyToMarks } from './doubt.js';
import { Figures, type Payload } from './figures.js';
import { fuelMix } from './fuel-mix.js';
import { headlines } from './headlines.js';
import { heatMap } from './heat-map.js';
import { element } from './kit/dom.js';
import { startPage } from './kit/start.js';
import { monthHours } from './month-hours.js';
import { monthlyFuels } from './monthly-fuels.js';
import { monthly } from './monthly.js';
import { now } from './now.js';
import { origins } from './origins.js';
import { picker } from './picker.js';
import { rankings } from './rankings.js';
import { yearly } from './yearly.js';
import { zoneRanking } from './zone-ranking.js';

/** The report's sections in order, each with the result that it needs. */
const SECTIONS = [
  ['query1_yearly', yearly],
  ['query2_monthly', monthly],
  ['generation_by_fuel', monthlyFuels],
  ['imports_by_origin', origins],
  ['query2_monthly', dailyProfile],
  ['query2_monthly', heatMap],
  ['query2_rankings', rankings],
  ['query1_yearly', zoneRanking],
  ['plants_by_fuel', fuelMix],
] as const;

const { data, main } = startPage<Payload>();
const figures = new Figures(data);

if (data.places.length === 0) {
  main.append(element('p', { class: 'empty' }, 'There are no results to show.'));
} else {
  const hours = monthHours(figures);
  const sections = SECTIONS.filter(([result]) => figures.has(result)).map(([, view]) =>
    view(figures, hours.open),
  );
  const cards = headlines(figures);
  const hasWeeks = data.forecasts.length + data.fuelWeeks.length > 0;
  const views = [...(hasWeeks ? [now(figures, data)] : []), cards, ...sections];
  main.append(...views.map((view) => view.element));
  main.querySelector('#monthly')?.append(hours.element);
  if (figures.has('query1_yearly')) cards.element.after(keyToMarks());
  main.prepend(picker(data, (selection) => [...views, hours].forEach((view) => view.show(selection))));
}
