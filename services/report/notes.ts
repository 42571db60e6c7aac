import type { Row } from '../base/columns/schema.js';
import { BASES } from '../lake/bases.js';
import { hasDataset, type Manifest, type SourceRecord, zonesOf } from '../lake/manifest.js';
import { OPERATORS_CREDIT, provenanceOf, provenanceWarnings } from '../lake/provenance.js';
import { counted, groupDigits, listed } from '../base/words.js';
import { type Html, html } from './page/html.js';

const DATASET_NOTES: Record<'electricity' | 'plants', { title: string; method: string[] }> = {
  electricity: {
    title: 'Hourly electricity',
    method: [
      'Carbon intensity is direct: the emissions of running the plants, without those of building them or ' +
        'supplying their fuel. Carbon-free energy (CFE) is the share of renewables and nuclear.',
      'Means of days, months and years are in UTC. Single hours, the calendar and the daily profile follow each zone’s clock, summer time included. A mean is over the hours that have a value, estimated ones included, and ' +
        'is not weighted by load. A blank hour is never counted as zero.',
      'A forecast rests on the zone’s own past hours, and on the operators’ forecasts of wind and sun where the lake has them. It is of the average intensity, not the marginal. Eight hours in ten should fall within its band.',
      'The figure now is the forecast of the hour under way, since publishers run some hours behind. It is compared with the zone’s hours of the last 30 days.',
      'The minimum and maximum are single hours. Of two months that tie, the earlier ranks first.',
      'A figure is marked * where more than half of its hours are estimates, and † where less than 95% have a value.',
    ],
  },
  plants: {
    title: 'Power plants',
    method: [
      'A plant counts under its primary fuel. Generation is the estimate that the plant list gives for one ' +
        'year, so it need not match the hourly data. A plant without an estimate adds capacity only.',
      'Fossil capacity is that of plants whose primary fuel is coal, gas, oil or petcoke.',
    ],
  },
};

export const PLANTS_CREDIT =
  'Global Power Plant Database: Global Energy Observatory, Google, KTH Royal Institute of Technology in Stockholm, ' +
  'Enipedia, World Resources Institute, 2019';

function credits(manifest: Manifest, dataset: keyof typeof DATASET_NOTES): Html[] {
  if (manifest.generated) return [html`<p>${BASES.generated.credit}.</p>`];
  if (dataset === 'plants')
    return [
      html`<p>
        ${PLANTS_CREDIT}.
        <a href="https://creativecommons.org/licenses/by/4.0/" rel="noreferrer">CC BY 4.0</a>. Summed here by
        country and fuel.
      </p>`,
    ];
  const ofZones = provenanceOf(manifest, zonesOf(manifest)).map(({ basis, zones, credit }) => {
    const { url } = BASES[basis];
    const link = url
      ? html`<a href="${url}" rel="noreferrer">${url.replace(/^https:\/\/(www\.)?/, '')}</a>`
      : '';
    return html`<p>${listed(zones)}: ${credit}. ${link}</p>`;
  });
  return hasDataset(manifest, 'day_ahead') ? [...ofZones, html`<p>${OPERATORS_CREDIT}.</p>`] : ofZones;
}

function overestimateWarnings(countries: readonly Row[]): string[] {
  if (countries.length === 0) return [];
  const total = (column: string): number => countries.reduce((sum, row) => sum + Number(row[column]), 0);
  const codes = countries.map((row) => String(row.country_code));
  return [
    `The estimated generation of ${counted(total('plants'), 'plant')} (in ${listed(codes, 6)}) exceeds running at ` +
      `full power all year. The publisher's figures are kept, and make up ${groupDigits(Math.round(total('estimated_generation_gwh')))} GWh of the totals.`,
  ];
}

/** How each zone's figures are made, and what may make them mislead. */
export function basisNote(manifest: Manifest, overestimates: readonly Row[] = []): Html {
  const zones = manifest.generated ? [] : zonesOf(manifest);
  const warnings = [...provenanceWarnings({ manifest }, zones), ...overestimateWarnings(overestimates)];
  if (zones.length + warnings.length === 0) return html``;
  return html`<section id="bases">
    <h2>Basis</h2>
    ${provenanceOf(manifest, zones).map(
      ({ description, zones: ids }) => html`<p class="basis">Basis of ${listed(ids, 6)}: ${description}.</p>`,
    )}${warnings.map((warning) => html`<p class="basis" role="note"><strong>Note:</strong> ${warning}</p>`)}
  </section>`;
}

/** A URL, or a file's name. The folders above it may name the user, and the report gets passed on. */
const shownOrigin = (origin: string): string =>
  /^https?:\/\//i.test(origin) ? origin.replace(/[?#][^!]*/, '') : origin.split(/[\\/]/).at(-1)!;

const fileRow = ({ origin, rows, ingestedAt }: SourceRecord): Html =>
  // prettier-ignore
  html`<tr><td>${shownOrigin(origin)}<td class="number">${groupDigits(rows)}<td>${ingestedAt.slice(0, 10)}`;

function sourceNote(manifest: Manifest, dataset: keyof typeof DATASET_NOTES): Html {
  const { title } = DATASET_NOTES[dataset];
  const files = manifest.sources.filter((source) => source.dataset === dataset);
  return html`<h3>${title}</h3>
    ${credits(manifest, dataset)}
    <details>
      <summary>${manifest.hasArchive ? 'The latest ' : ''}${counted(files.length, 'source')}</summary>
      <div class="scroll" tabindex="0" role="region" aria-label="${title}: source files">
        <table class="files">
          <thead>
            <tr>
              <th>File</th>
              <th class="number">Rows</th>
              <th>Ingested</th>
            </tr>
          </thead>
          <tbody>
            ${files.map(fileRow)}
          </tbody>
        </table>
      </div>
    </details>`;
}

/** How the figures were made, and where each dataset in the lake came from. */
export function notesOf(manifest: Manifest): Html {
  const held = (['electricity', 'plants'] as const).filter((dataset) => hasDataset(manifest, dataset));
  if (held.length === 0) return html``;
  const method = held.flatMap((dataset) => DATASET_NOTES[dataset].method);
  return html`<section id="sources">
    <h2>Method and sources</h2>
    <div class="panels">
      <div class="panel">
        <h3>Method</h3>
        <ul class="method">
          ${method.map((point) => html`<li>${point}</li>`)}
        </ul>
      </div>
      <div class="panel">${held.map((dataset) => sourceNote(manifest, dataset))}</div>
    </div>
  </section>`;
}
