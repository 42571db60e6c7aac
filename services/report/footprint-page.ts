import type { FootprintFigures } from './browser/footprint/figures.js';
import { html } from './page/html.js';
import { renderPage } from './page/page.js';
import { REPORT_STYLES } from './styles.js';
import type { ProvenanceRecord } from '../lake/provenance-record.js';
import { provenanceSection } from './page/provenance.js';

export interface FootprintData {
  figures: FootprintFigures;
  zone: string;
  basis: string[];
  provenance: ProvenanceRecord;
  generated: boolean;
  createdAt: Date;
}

/** The whole page of `footprint --html`. */
export function renderFootprintPage({
  figures,
  zone,
  basis,
  provenance,
  generated,
  createdAt,
}: FootprintData): string {
  return renderPage({
    title: 'Carbon footprint',
    subtitle: `A meter matched hour by hour with the grid of ${zone}`,
    createdAt,
    generated,
    script: 'footprint/main',
    data: figures,
    notes: html`<section id="basis">
        <h2>Basis</h2>
        <ul class="method">
          ${basis.map((line) => html`<li>${line}.</li>`)}
          <li>Exported energy earns no credit, and contracts or certificates are not counted.</li>
        </ul>
      </section>
      ${provenanceSection(provenance)}`,
    styles: REPORT_STYLES,
  });
}
