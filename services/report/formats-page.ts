import { counted, listed } from '../base/words.js';
import { verdictsOf } from './formats-verdict.js';
import { html } from './page/html.js';
import { renderPage } from './page/page.js';
import type { Timing } from './timings.js';
import type { ProvenanceRecord } from '../lake/provenance-record.js';
import { provenanceSection } from './page/provenance.js';

export interface FormatsData {
  timings: Timing[];
  /** Undefined for every zone. */
  zones: readonly string[] | undefined;
  period?: string;
  generated: boolean;
  hardware: string;
  provenance: ProvenanceRecord;
  createdAt: Date;
}

const STYLES = `
.verdict { max-width: 72ch; margin-top: 12px; font-weight: 600; }
.method { max-width: 92ch; padding-left: 18px; }
.method li { margin-top: 6px; }
`;

const methodOf = (hardware: string) =>
  html`<section>
    <h2>Method</h2>
    <ul class="method">
      <li>
        <b>Loading</b> reads the columns that the query needs, derives year and month, and keeps them in
        memory.
      </li>
      <li><b>Execution</b> is the query on what was loaded.</li>
      <li>
        <b>Total</b> is the two together, in a process that has already started. Medians need not add up. An
        ordinary query is faster, since it streams its rows and keeps none.
      </li>
      <li>
        Two totals are <b>within the noise</b> if their ranges overlap. It takes three runs or more to tell.
      </li>
      <li>
        A format or an API <b>wins</b> if its medians add up to less than the fastest runs of each rival.
      </li>
      <li>
        Each API warms up until its times stop falling. Then its formats take turns, in a changing order. The
        files are in the page cache if they fit.
      </li>
      <li>Every run gave the same rows in the same order, to 1e-9 relative.</li>
      <li>Run from: ${hardware}.</li>
    </ul>
  </section>`;

/** The whole of `bench.html`. */
export function renderFormatsPage({
  timings,
  zones,
  period,
  generated,
  hardware,
  provenance,
  createdAt,
}: FormatsData): string {
  const { rows, runs } = timings[0]!;
  return renderPage({
    title: 'Format comparison',
    subtitle: [
      zones?.length ? listed(zones) : 'Every zone',
      ...(period ? [period] : []),
      counted(rows, 'hourly row'),
      `median of ${counted(runs, 'run')} after a warm-up`,
    ].join(' · '),
    intro: html`${verdictsOf(timings).map((verdict) => html`<p class="verdict">${verdict}</p>`)}`,
    createdAt,
    generated,
    script: 'formats/main',
    data: { timings, version: provenance.lakes[0]?.version },
    notes: html`${methodOf(hardware)}${provenanceSection(provenance)}`,
    styles: STYLES,
  });
}
