import { resolveZones } from '../lake/zone-names.js';
import { type DropSummary, dropZones } from './drop/zones.js';
import { zonesOf } from '../lake/manifest.js';
import { type LakeOptions, withWriter } from '../lake/open.js';
import { GridlakeError } from '../base/errors.js';
import { silentReporter } from '../base/reporter.js';
import { withScratch } from '../base/scratch.js';

/** Takes zones by id or name. */
export const dropFromLake = (given: readonly string[], options: LakeOptions): Promise<DropSummary> =>
  withWriter(options, (writer) => {
    const { manifest, storage } = writer.snapshot;
    const known = zonesOf(manifest);
    if (known.length === 0)
      throw new GridlakeError('the lake has no zones', { file: storage.locate(), fix: 'check --lake' });
    return withScratch((folder) =>
      dropZones(writer, resolveZones(known, given)!, folder, options.reporter ?? silentReporter),
    );
  });
