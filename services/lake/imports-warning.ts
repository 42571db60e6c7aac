import { listed } from '../base/words.js';
import { BASES, isSameBasis } from './bases.js';
import { feedRecordOf } from './feed-states.js';
import type { Manifest, ZoneSummary } from './manifest.js';

// Countries and authorities that are clean at home and trade much, or that import a large part of their load.
const LARGE_IMPORTERS = (
  'AL AT CH DK EE HR HU LT LU LV MD ME MK MT NO PT SE SI SK XK GB-NIR ' +
  'US-CAL-CISO US-CAL-BANC US-CAL-LDWP US-CAL-TIDC US-NW-PGE US-NW-PSEI US-NW-SCL US-NW-TPWR'
).split(' ');

/** Says which of the zones have figures that may be far from what their consumers cause, and how to switch them. */
export function importsWarning(manifest: Manifest, zones: readonly ZoneSummary[]): string | undefined {
  const importers = zones.flatMap((summary) => {
    const { zone, basis } = summary;
    if (!BASES[basis].ofProduction) return [];
    const id = feedRecordOf(manifest, summary)?.feed?.source.split(':')[1] ?? zone;
    const grid = LARGE_IMPORTERS.find((each) => `${id}-`.startsWith(`${each}-`));
    return grid ? { zone, grid, isTraceable: isSameBasis(basis, 'energy-charts') } : [];
  });
  if (importers.length === 0) return undefined;
  const traceable = importers.filter(({ isTraceable }) => isTraceable);
  const plain = traceable.filter(({ zone, grid }) => zone === grid).map(({ grid }) => `consumption:${grid}`);
  // --as takes one source.
  const sources = plain.join(' ') || traceable.map(({ zone, grid }) => `consumption:${grid} --as ${zone}`)[0];
  return (
    `Imports make much of the emissions of the power used in ${listed(importers.map(({ zone }) => zone))}. ` +
    'These figures are of production, and those of consumption differ.' +
    (sources ? ` To switch: gridlake run ${sources} --replace` : '')
  );
}
