import { asIdIfOne, findZone, resolveZones } from '../lake/zone-names.js';
import { isZoneId } from '../lake/datasets.js';
import { zonesOf } from '../lake/manifest.js';
import { askVersion, storageOf, versionOption, zonesOption } from '../lake/open.js';
import { currentSnapshot, readManifest } from '../lake/reader.js';
import { DIFF_COLUMNS, type DiffRow, lakeDiff } from '../lake/versions/history.js';
import { argument } from '../base/options.js';
import { defineCommand, type OptionsOf } from './command.js';
import type { Used } from '../lake/used.js';
import { findVersion } from '../lake/versions/past.js';

const OPTIONS = {
  from: argument('<from>', versionOption('A version: its number, or a time at which it was current.')),
  to: argument('<to>', versionOption('Another, likewise.')),
  zones: { ...zonesOption('Only these zones, by id or name.'), config: true },
};

/** Takes zones by name too. An id need not be in the lake now, since an earlier version may have had it. */
async function diff({ from, to, ...options }: OptionsOf<typeof OPTIONS>): Promise<DiffRow[]> {
  const known = zonesOf(await readManifest(await storageOf(options)));
  const zones = options.zones?.flatMap(
    (given) =>
      findZone(known, given) ??
      (isZoneId(asIdIfOne(given)) ? asIdIfOne(given) : resolveZones(known, [given])!),
  );
  return lakeDiff(from, to, { ...options, zones });
}

/** A zone's basis may differ between the versions. */
async function usedBy(rows: readonly DiffRow[], options: OptionsOf<typeof OPTIONS>): Promise<Used> {
  const { lake, from, to } = options;
  const zones = [...new Set(rows.map(({ zone }) => zone))];
  const lakes = [];
  for (const asOf of new Set([from, to].filter((version) => version !== 0))) {
    const manifest = await askVersion({ lake, asOf, zones }, ({ manifest }) => Promise.resolve(manifest));
    lakes.push({ manifest, zones: zonesOf(manifest).filter(({ zone }) => zones.includes(zone)) });
  }
  return { lakes, pinned: { from, to } };
}

export default defineCommand({
  name: 'diff',
  about: 'Shows each zone and year that differs between two versions.',
  examples: ['diff 3 4', 'diff 2025-03-13 2025-03-14 --zone IT'],
  options: OPTIONS,
  printsRows: true,
  call: diff,
  async show(given, screen) {
    const current = await currentSnapshot(await storageOf(given));
    const from = await findVersion(current, given.from, 0);
    const options = { ...given, from, to: await findVersion(current, given.to, 0) };
    const rows = await diff(options);
    await screen.rows({ columns: DIFF_COLUMNS, rows, used: () => usedBy(rows, options) });
  },
});
