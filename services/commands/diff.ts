import { asIdIfOne, findZone, resolveZones } from '../lake/zone-names.js';
import { isZoneId } from '../lake/datasets.js';
import { zonesOf } from '../lake/manifest.js';
import { type LakeOptions, storageOf } from '../lake/open.js';
import { readManifest } from '../lake/reader.js';
import { type DiffRow, lakeDiff } from '../lake/versions/history.js';
import type { VersionName } from '../lake/versions/past.js';

/** Takes zones by name too. An id need not be in the lake now, since an earlier version may have had it. */
export async function diffVersions(
  from: VersionName,
  to: VersionName,
  options: LakeOptions & { zones?: readonly string[] },
): Promise<DiffRow[]> {
  const known = zonesOf(await readManifest(await storageOf(options)));
  const zones = options.zones?.flatMap(
    (given) =>
      findZone(known, given) ??
      (isZoneId(asIdIfOne(given)) ? asIdIfOne(given) : resolveZones(known, [given])!),
  );
  return lakeDiff(from, to, { ...options, zones });
}
