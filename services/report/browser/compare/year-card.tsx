import { type Doubt, isWhole } from '../../../base/doubt.js';
import { linkTo, viewAddress } from '../address.js';
import { doubtOf, marked } from '../doubt.js';
import type { Figures, Results } from '../figures.js';
import { brief, fixed, percent } from '../kit/format.js';
import { CARBON } from '../metrics.js';
import { usePage } from '../page.js';
import { Headline, Remove, Swatch } from '../parts/controls.js';
import { paint, select, type Selected, without } from '../selection.js';

type Year = Results['query1_yearly'] & { doubt: Doubt | undefined };
type Fact = [name: string, value: string, verdict?: string];

interface Facts {
  value: string;
  unit: string;
  basis: string;
  facts: Fact[];
}

function change(first: Year | undefined, last: Year): Fact[] {
  if (!first?.avg_carbon_intensity || first === last) return [];
  const pct = (100 * last.avg_carbon_intensity!) / first.avg_carbon_intensity - 100;
  const [sign, verdict] = Math.abs(pct) < 0.05 ? ['', ''] : pct < 0 ? ['▼ ', 'good'] : ['▲ ', 'bad'];
  return [
    [
      marked(`Since ${first.year}`, first.doubt),
      marked(sign + percent(Math.abs(pct)), first.doubt ?? last.doubt),
      verdict,
    ],
  ];
}

function zoneFacts(figures: Figures, id: string): Facts | undefined {
  const years = figures
    .rows('query1_yearly', id)
    .filter((year) => year.avg_carbon_intensity !== null)
    .map((year) => ({ ...year, doubt: doubtOf(figures, id, year) }));
  // A part of a year is not compared with another.
  const whole = years.filter(isWhole);
  const last = whole.at(-1) ?? years.at(-1);
  if (!last) return undefined;
  const fossil = figures.rows('country_profile', id)[0]?.fossil_capacity_pct ?? null;
  const facts: Fact[] = [
    ...change(whole[0], last),
    ['Carbon-free', marked(percent(last.avg_cfe), last.doubt)],
  ];
  return {
    value: marked(brief(last.avg_carbon_intensity), last.doubt),
    unit: CARBON.unit,
    basis: isWhole(last) ? `Mean of ${last.year}` : `Mean of only ${fixed(last.hours)} h in ${last.year}`,
    facts: fossil === null ? facts : [...facts, ['Fossil capacity', percent(fossil)]],
  };
}

function plantFacts(figures: Figures, id: string): Facts | undefined {
  const [fleet] = figures.rows('plants_by_country', id);
  return (
    fleet && {
      value: fixed(fleet.capacity_mw),
      unit: 'MW',
      basis: 'Capacity of listed plants',
      facts: [
        ['Plants', fixed(fleet.plants)],
        ['Estimated GWh', fixed(fleet.estimated_generation_gwh)],
      ],
    }
  );
}

/** A place's latest whole year, or else its plants. With a `remark` it stands in for a zone's figure now. */
export function YearCard({ place, remark }: { place: Selected; remark?: string }) {
  const { figures, selection } = usePage();
  const own = zoneFacts(figures, place.id) ?? plantFacts(figures, place.id);
  return (
    <article class="panel card">
      <h3 title={place.name}>
        {!remark && <Swatch color={paint(place)} />}
        <span class="name">{place.name}</span> <span class="note">{place.id}</span>
      </h3>
      {remark && <Remove name={place.label} onClick={() => select(without(selection, place))} />}
      {own && <Headline {...own} />}
      <p class="note">{own?.basis ?? 'No yearly figures.'}</p>
      {own && (
        <dl>
          {own.facts.map(([name, value, verdict]) => (
            <div>
              <dt>{name}</dt>
              <dd class={verdict}>{value}</dd>
            </div>
          ))}
        </dl>
      )}
      {remark && (
        <p class="note ages">
          {remark} <a href={linkTo(viewAddress('zone', { zone: place.id }))}>Explore {place.label}</a>
        </p>
      )}
    </article>
  );
}
