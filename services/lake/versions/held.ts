import { constants, copyFile, mkdtemp } from 'node:fs/promises';
import { join } from 'node:path';
import { rowsWithin } from '../../base/columns/reshape.js';
import { sha256OfFile } from '../../base/hash.js';
import { damagedFile, WRONG_HASH } from '../../storage/damage.js';
import { baseOf, type FileId, partPath } from '../datasets.js';
import { currentSnapshot } from '../reader.js';
import { Snapshot } from '../snapshot.js';
import { stagedName } from '../staging.js';
import { writePart } from '../write-part.js';
import { type Copies, withCopies } from './copies.js';
import { findVersion, Past } from './past.js';

/** A version whose files are copied as they are asked for, or worked out from the history once the lake has moved on. */
class HeldSnapshot extends Snapshot {
  private readonly held = new Map<string, Promise<string>>();

  constructor(
    private readonly source: Snapshot,
    private readonly copies: Copies,
  ) {
    super(source.storage, source.manifest, source.waiting);
  }

  override async damageOf(id: FileId, thorough: boolean): ReturnType<Snapshot['damageOf']> {
    const damage = await this.source.damageOf(id, thorough).catch(() => undefined);
    return damage && this.source.isKeptIn(await currentSnapshot(this.storage), id) ? damage : undefined;
  }

  override localPath(id: FileId): Promise<string> {
    if (!this.held.has(stagedName(id))) this.held.set(stagedName(id), this.hold(id));
    return this.held.get(stagedName(id))!;
  }

  override async clusterUri(id: FileId): Promise<string> {
    return this.copies.forCluster(await this.localPath(id));
  }

  private async hold(id: FileId): Promise<string> {
    const copy = join(this.copies.folder, stagedName(id));
    for (let place = this.source; this.isKeptIn(place, id, false);) {
      const [copied] = await Promise.allSettled([
        place.localPath(id).then((path) => copyFile(path, copy, constants.COPYFILE_FICLONE)),
      ]);
      if (copied.status === 'fulfilled' && (await sha256OfFile(copy)) === this.stored(id).sha256) return copy;
      const later = await currentSnapshot(this.storage);
      if (place.isKeptIn(later, id)) {
        if (copied.status === 'rejected') throw copied.reason;
        throw damagedFile({
          file: this.storage.locate(partPath(id.dataset, id.part, id.format)),
          problem: WRONG_HASH,
        });
      }
      place = later;
    }
    return withHeldVersion(await currentSnapshot(this.storage), (later) => this.rebuild(id, later));
  }

  private async rebuild({ dataset, part, format }: FileId, later: Snapshot): Promise<string> {
    const past = await Past.of(later, await findVersion(later, this.manifest.version));
    const zones = dataset === 'plants' ? undefined : await past.zones(dataset, baseOf(part));
    const batches = zones
      ? this.manifest.parts[dataset][part]!.zones.map(({ zone, first, last }) =>
          rowsWithin(zones.get(zone)!, first, last + 1),
        )
      : [(await past.plants())!];
    const folder = await mkdtemp(join(this.copies.folder, 'part-'));
    return (await writePart(dataset, part, batches, folder, format === 'steps' ? [] : [format])).files[
      format
    ]!.path;
  }
}

export const withHeldVersion = <T>(snapshot: Snapshot, work: (held: Snapshot) => Promise<T>): Promise<T> =>
  withCopies(snapshot.storage, (copies) => work(new HeldSnapshot(snapshot, copies)));
