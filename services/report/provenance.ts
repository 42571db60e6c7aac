import { shellWord } from '../base/words.js';
import { type Dataset, DATASETS } from '../lake/datasets.js';
import { hasDataset, type Manifest, zonesOf, type ZoneSummary } from '../lake/manifest.js';
import { recordOf } from '../lake/provenance-record.js';
import { usedDatasets } from '../lake/provenance.js';
import { type Html, html } from './page/html.js';
import { provenanceSection } from './page/provenance.js';

/** The report is served and passed on, so its command names no place. NAME stands for any of its results. */
export function withProvenance(notes: Html, manifest: Manifest, shown: readonly ZoneSummary[]): Html {
  const ids = new Set(shown.map(({ zone }) => zone));
  const zones = zonesOf(manifest).filter(({ zone }) => ids.has(zone));
  const limits = zones.length < zonesOf(manifest).length ? zones : [];
  const command = [
    `gridlake query NAME --as-of ${manifest.version}`,
    ...limits.map(({ zone }) => `--zone ${shellWord(zone)}`),
  ].join(' ');
  const datasets = (Object.keys(DATASETS) as Dataset[]).filter((each) => hasDataset(manifest, each));
  return html`${notes}${provenanceSection(recordOf(command, usedDatasets(manifest, datasets, zones)))}`;
}
