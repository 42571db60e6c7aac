import { counted, listed } from '../runtime/words.js';
import { html } from './page/html.js';
import { renderPage } from './page/page.js';
import type { Timing } from './timings.js';

export interface FormatsData {
  timings: Timing[];
  /** Undefined for every zone. */
  zones: readonly string[] | undefined;
  generated: boolean;
  hardware: string;
  createdAt: Date;
}

const STYLES = `
.method { max-width: 92ch; padding-left: 18px; }
.method li { margin-top: 6px; }
`;

const methodOf = (hardware: string) =>
  html`<section>
    <h2>Method</h2>
    <ul class="method">
      <li><b>Total</b> is the query from files to result rows, in a process that has already started.</li>
      <li>
        <b>Loading</b>, with preprocessing, is timed with a separate job. It reads the same columns, derives
        the same year and month and adds up every value, but groups nothing.
      </li>
      <li>
        <b>Execution</b> is an estimate: total minus loading, within each run. The engines stream rows from
        the reader into the query, so there is no moment at which loading ends. Where execution is smaller
        than the noise it can be negative, which the tables show and the bars draw as zero. Medians need not
        add up.
      </li>
      <li>A warm-up comes first, so the files are in the page cache if they fit.</li>
      <li>Every run gave the same rows in the same order, to 1e-9 relative.</li>
      <li>Run from: ${hardware}.</li>
    </ul>
  </section>`;

/** The whole of `bench.html`. */
export function renderFormatsPage({
  timings,
  zones,
  generated,
  hardware,
  createdAt,
}: FormatsData): Promise<string> {
  const { rows, runs } = timings[0]!;
  return renderPage({
    title: 'Format comparison',
    subtitle: [
      zones?.length ? listed(zones) : 'Every zone',
      counted(rows, 'hourly row'),
      `median of ${counted(runs, 'run')} after a warm-up`,
    ].join(' · '),
    createdAt,
    generated,
    script: new URL('./browser/formats/main.js', import.meta.url),
    data: timings,
    notes: methodOf(hardware),
    styles: STYLES,
  });
}
