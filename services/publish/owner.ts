// One rule for every write: a lake replaces only what it wrote. So each output is recorded with its lake.
import { idOf, type Manifest } from '../lake/manifest.js';
import type { Storage } from '../storage/storage.js';
import { GridlakeError } from '../base/errors.js';

/** The lake that writes an output. Earlier releases recorded only `generated`, and a lake with no rows has only a place. */
export interface Owner {
  /** Stays when the lake is moved. */
  id?: string;
  /** Stays when the lake is made again. */
  place?: string;
  generated?: boolean;
}

export const ownerOf = ({ storage, manifest }: { storage: Storage; manifest: Manifest }): Owner => ({
  id: idOf(manifest),
  place: storage.locate(),
  generated: manifest.version > 0 ? manifest.generated : undefined,
});

export function mayReplace(lake: Owner, owner: Owner): boolean {
  if (owner.generated && !lake.generated) return true;
  if (owner.place === undefined) return owner.generated === true || !lake.generated;
  return owner.place === lake.place || (owner.id !== undefined && owner.id === lake.id);
}

export const describeOwner = ({ place }: Owner): string =>
  place === undefined ? 'a lake of real data' : `another lake, ${place}`;

/** A refusal to replace something. It is raised before the first write. */
export class NotOurs extends GridlakeError {}
