import type { Row } from '../base/columns/schema.js';
import type { Manifest } from '../lake/manifest.js';
import { counted } from '../base/words.js';
import { basisNote, notesOf } from './notes.js';
import { renderPage } from './page/page.js';
import { payloadOf, type ReportInputs } from './payload.js';
import { withProvenance } from './provenance.js';
import { REPORT_STYLES } from './styles.js';

export interface ReportData {
  /** Rows by result name. The report leaves out the parts whose result is absent. */
  results: Record<string, Row[] | undefined>;
  manifest: Manifest;
  inputs: ReportInputs;
  createdAt: Date;
  isServed?: boolean;
}

const total = (rows: Row[], column: string): number =>
  rows.reduce((sum, row) => sum + Number(row[column]), 0);

/** "2 zones · 2021–2024 · 70,128 hourly values · 34,936 power plants in 167 countries". */
function scopeOf({
  query1_yearly: yearly = [],
  plants_by_country: countries = [],
}: ReportData['results']): string {
  const parts: string[] = [];
  if (yearly.length > 0) {
    const years = [...new Set(yearly.map((row) => Number(row.year)))].sort((a, b) => a - b);
    parts.push(
      counted(new Set(yearly.map((row) => row.zone)).size, 'zone'),
      [...new Set([years[0], years.at(-1)])].join('–'),
      counted(total(yearly, 'hours'), 'hourly value'),
    );
  }
  if (countries.length > 0) {
    const plants = counted(total(countries, 'plants'), 'power plant');
    parts.push(`${plants} in ${counted(countries.length, 'country', 'countries')}`);
  }
  return parts.join(' · ');
}

/** The whole of `report.html`. */
export function renderReport({ results, manifest, inputs, ...page }: ReportData): string {
  return renderPage({
    title: 'Grid carbon report',
    subtitle: [scopeOf(results), manifest.version > 0 && `lake version ${manifest.version}`]
      .filter(Boolean)
      .join(' · '),
    intro: basisNote(manifest, results.report_overestimates),
    ...page,
    generated: manifest.generated,
    script: 'main',
    data: payloadOf(results, manifest, inputs),
    notes: withProvenance(notesOf(manifest), manifest, inputs.zones),
    styles: REPORT_STYLES,
  });
}
