import { type Doubt, isWhole } from '../../base/doubt.js';
import { doubtOf, marked } from './doubt.js';
import type { Figures, Results } from './figures.js';
import { type Child, element, note, swatch } from './kit/dom.js';
import { brief, fixed, percent } from './kit/format.js';
import { CARBON } from './metrics.js';
import { paint, type Selected, type View } from './selection.js';

type Year = Results['query1_yearly'] & { doubt: Doubt | undefined };

const headline = (value: string, unit: string, basis: string): Child[] => [
  element('p', { class: 'headline' }, element('b', {}, value), ' ', note(unit)),
  element('p', { class: 'note' }, basis),
];

const fact = (name: string, value: string, verdict = ''): HTMLElement =>
  element('div', {}, element('dt', {}, name), element('dd', { class: verdict }, value));

function change(first: Year | undefined, last: Year): Child {
  if (!first?.avg_carbon_intensity || first === last) return false;
  const pct = (100 * last.avg_carbon_intensity!) / first.avg_carbon_intensity - 100;
  const [sign, verdict] = Math.abs(pct) < 0.05 ? ['', ''] : pct < 0 ? ['▼ ', 'good'] : ['▲ ', 'bad'];
  return fact(
    marked(`Since ${first.year}`, first.doubt),
    marked(sign + percent(Math.abs(pct)), first.doubt ?? last.doubt),
    verdict,
  );
}

function zoneFacts(figures: Figures, { id }: Selected): Child[] | undefined {
  const years = figures
    .rows('query1_yearly', id)
    .filter((year) => year.avg_carbon_intensity !== null)
    .map((year) => ({ ...year, doubt: doubtOf(figures, id, year) }));
  // A part of a year is not compared with another.
  const whole = years.filter(isWhole);
  const last = whole.at(-1) ?? years.at(-1);
  if (!last) return undefined;
  const fossil = figures.rows('country_profile', id)[0]?.fossil_capacity_pct ?? null;
  const basis = isWhole(last)
    ? `Mean of ${last.year}`
    : `Mean of only ${fixed(last.hours)} h in ${last.year}`;
  return [
    ...headline(marked(brief(last.avg_carbon_intensity), last.doubt), CARBON.unit, basis),
    element(
      'dl',
      {},
      change(whole[0], last),
      fact('Carbon-free', marked(percent(last.avg_cfe), last.doubt)),
      fossil !== null && fact('Fossil capacity', percent(fossil)),
    ),
  ];
}

function plantFacts(figures: Figures, { id }: Selected): Child[] | undefined {
  const [fleet] = figures.rows('plants_by_country', id);
  if (!fleet) return undefined;
  const generation = fleet.estimated_generation_gwh;
  return [
    ...headline(fixed(fleet.capacity_mw), 'MW', 'Capacity of listed plants'),
    element('dl', {}, fact('Plants', fixed(fleet.plants)), fact('Estimated GWh', fixed(generation))),
  ];
}

/** A card for each selected place: its latest whole year, or else its plants. */
export function headlines(figures: Figures): View {
  const cards = element('div', { class: 'cards' });
  const card = (place: Selected) =>
    element(
      'article',
      { class: 'panel card' },
      element(
        'h3',
        { title: place.name },
        swatch(paint(place)),
        element('span', { class: 'name' }, place.name),
        note(place.id),
      ),
      ...(zoneFacts(figures, place) ?? plantFacts(figures, place) ?? [note('No yearly figures.')]),
    );
  return { element: cards, show: (selection) => cards.replaceChildren(...selection.map(card)) };
}
