import { counted } from '../../base/words.js';
import { brief, fixed, MONTHS, percent } from '../browser/kit/format.js';
import { type Html, html } from '../page/html.js';
import { renderPage } from '../page/page.js';
import { provenanceSection } from '../page/provenance.js';
import { columnChart } from './drawing.js';
import type { Figures, FootprintData } from './figures.js';
import { FOOTPRINT_STYLES } from './styles.js';
import { cleanPowerTable, differenceOf, emissionsTable, qualityTable, unitsOf } from './tables.js';

const METHOD = [
  "These are location-based Scope 2 emissions: each hour's energy from the grid, times the mean intensity of the site's zone in that hour.",
  "A reading that spans several hours is spread evenly over them. Days, months and years are in each site's own time.",
  "At annual means, the same energy is counted at the plain mean of its zone's hours in that calendar year, as most reports do.",
  'Gaps are not filled. Energy in an hour with no grid figure counts in no figure of carbon.',
  "A site's own generation is netted in each interval, and exports earn no credit. Contracts and certificates do not lower the emissions.",
];

const section = (id: string, title: string, lead: string, ...parts: (Html | false)[]): Html =>
  html`<section id="${id}">
    <h2>${title}</h2>
    <p class="lead">${lead}</p>
    ${parts}
  </section>`;

const points = (lines: readonly string[], kind = ''): Html | false =>
  lines.length > 0 &&
  html`<ul class="points">
    ${lines.map((line) => html`<li class="${kind}">${line.replace(/\.?$/, '.')}</li>`)}
  </ul>`;

const card = (title: string, value: string, unit: string, detail: string): Html =>
  html`<article class="panel card">
    <h2>${title}</h2>
    <p class="headline"><b>${value}</b> <span class="note">${unit}</span></p>
    <p class="note">${detail}</p>
  </article>`;

function headlines(data: FootprintData): Html {
  const { total, sites, warnings } = data;
  const { mass, energy, text } = unitsOf(data);
  const { shift_saving_kg: saving, cost_eur: cost, hourly_cfe: withContract } = total;
  const difference = differenceOf(total);
  const cards = [
    card('Emissions', text(total.emissions_kg), mass, `${text(total.annual_emissions_kg)} at annual means`),
    card(
      'Energy',
      text(total.energy_kwh),
      energy,
      `From the grid, at ${brief(total.avg_carbon_intensity)} g/kWh`,
    ),
    card(
      'Carbon-free',
      percent(total.cfe),
      '',
      `Of ${total.intensity_basis ? 'the sites with hourly data' : 'that energy'}${withContract === undefined ? '' : `. With contracts, ${percent(withContract)}`}`,
    ),
    saving !== undefined &&
      card('Saving by shifting', text(saving), mass, 'Hindsight on average intensities'),
    typeof cost === 'number' &&
      card('Wholesale cost', fixed(cost, cost < 1000 ? 2 : 0), 'EUR', 'At day-ahead prices, and no bill'),
  ];
  const lacking = sites.filter((site) => site.missing_hours > 0 || site.unmatched_kwh > 0).length;
  const sentences = [
    difference !== null &&
      `Hour by hour, the emissions are ${Math.abs(difference) < 0.05 ? 'the same as' : `${percent(Math.abs(difference))} ${difference > 0 ? 'higher' : 'lower'} than`} at annual means. `,
    lacking > 0 &&
      `Some hours are not counted${sites.length > 1 ? ` at ${counted(lacking, 'site')}` : ''}, so the true total is higher. `,
    warnings.length > 0 && html`See <a href="#gaps">gaps and estimates</a>.`,
  ];
  return html`<div class="cards">${cards}</div>
    <p class="summary">${sentences}</p>`;
}

const byEmissions = <Row extends Figures>(rows: readonly Row[]): Row[] =>
  rows.toSorted((a, b) => (b.emissions_kg ?? 0) - (a.emissions_kg ?? 0));

/** "Jan 24" or "31 Jan". */
function shortDate(label: string): string {
  const [year, month, day] = label.split('-').map(Number);
  return day ? `${day} ${MONTHS[month! - 1]}` : `${MONTHS[month! - 1]} ${String(year).slice(2)}`;
}

function mainOf(data: FootprintData): Html {
  const { sites, zones, step, periods, meanDay, warnings } = data;
  const { mass, barOf } = unitsOf(data);
  const key = 'The bar is counted hour by hour, and the orange mark at annual means.';
  const cleanPower = cleanPowerTable(data);
  const parts = [
    headlines(data),
    sites.length > 1 && section('sites', 'By site', key, emissionsTable(data, 'Site', byEmissions(sites))),
    sites.length > 1 &&
      section(
        'zones',
        'By zone',
        'A zone is the grid that a site draws from.',
        emissionsTable(data, 'Zone', byEmissions(zones)),
      ),
    section(
      'periods',
      `By ${step}`,
      key,
      columnChart(
        'Emissions',
        mass,
        periods.map((row) => ({ ...barOf(row), label: shortDate(row.label) })),
      ),
      emissionsTable(data, step === 'day' ? 'Day' : 'Month', periods, false),
    ),
    meanDay !== undefined &&
      section(
        'day',
        'The mean day',
        'When the load runs, and when the grid is clean, by the local hour.',
        html`<div class="panels">
          ${columnChart(
            'Load',
            'kW',
            meanDay.map(({ label, kw }) => ({ label, value: kw })),
          )}
          ${columnChart(
            'Carbon intensity',
            'g/kWh',
            meanDay.map(({ label, intensity }) => ({ label, value: intensity })),
          )}
        </div>`,
      ),
    cleanPower &&
      section(
        'clean',
        'Roofs and contracts',
        "A contract's output is matched only with the load of the same hour. It does not lower the emissions above.",
        cleanPower,
      ),
    section(
      'gaps',
      'Gaps and estimates',
      'What the figures lack, and how much of them rests on estimates.',
      qualityTable(data),
      points(warnings, 'warning'),
    ),
  ];
  return html`${parts}`;
}

/** The whole page of `footprint --html`. */
export function renderFootprintPage(data: FootprintData): string {
  const readings = data.sites.flatMap(({ label, timeZone, reading }) =>
    data.sites.length > 1 ? `${label} (${timeZone}): ${reading.join('. ')}` : [],
  );
  return renderPage({
    title: 'Carbon footprint of electricity',
    subtitle: data.subtitle,
    createdAt: new Date(),
    generated: data.generated,
    main: mainOf(data),
    notes: html`<section id="method">
        <h2>Method</h2>
        ${points(METHOD)}
      </section>
      <section id="basis">
        <h2>Basis</h2>
        ${points([...data.basis, ...readings])}
      </section>
      ${provenanceSection(data.provenance)}`,
    styles: FOOTPRINT_STYLES,
  });
}
