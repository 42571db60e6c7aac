import { version } from '../base/version.js';
import { BASES } from './bases.js';
import { idOf } from './manifest.js';
import { provenanceOf } from './provenance.js';
import type { HashedFile, Used } from './used.js';

/** What every file of an answer carries. It has no time of writing, so that the same answer gives the same bytes. */
export interface ProvenanceRecord {
  /** The version that wrote it. */
  gridlake: string;
  command: string;
  lakes: {
    id: string | null;
    version: number;
    generated: boolean;
    bases: { zones: string[]; basis: string; licence: string; credit: string }[];
  }[];
  credits: string[];
  inputs: HashedFile[];
  /** The lines that are printed under the answer. */
  notes: string[];
  warnings: string[];
}

export const recordOf = (
  command: string,
  { lakes, credits = [] }: Used,
  { inputs = [], notes = [], warnings = [] }: Partial<ProvenanceRecord> = {},
): ProvenanceRecord => ({
  gridlake: version(),
  command,
  lakes: lakes.map(({ manifest, zones }) => ({
    id: idOf(manifest) ?? null,
    version: manifest.version,
    generated: manifest.generated,
    bases: provenanceOf(manifest, zones).map(({ zones, basis, description, credit }) => ({
      zones,
      basis: description,
      licence: BASES[basis].licence,
      credit,
    })),
  })),
  credits: [...new Set(credits)],
  inputs,
  notes,
  warnings,
});
