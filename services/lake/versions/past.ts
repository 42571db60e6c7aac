import type { Batch } from '../../base/columns/batch.js';
import { concat, numbersOf, sortByTime, splitByZone, take } from '../../base/columns/reshape.js';
import { HOUR_MS } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import { hasDay, parseIso } from '../../base/iso-time.js';
import { readZones, type Zones } from '../country.js';
import { readWhole } from '../read-whole.js';
import { baseOf, type HourlyLayer, PLANTS_PART } from '../datasets.js';
import { fromPlain } from '../packed.js';
import { currentSnapshot } from '../reader.js';
import type { Snapshot } from '../snapshot.js';
import { logFiles, readVersions, replacedRows, versionsIn, undoKey, undosOf, type Version } from './log.js';

/** A version's number, or a time: the version that was current then. */
export type VersionName = number | string | Date;

/** A time without an offset is UTC, and a day stands for its end. */
function instantOf(name: string | Date): number {
  if (name instanceof Date) return name.getTime();
  const time = parseIso(name, { firstYear: 0 });
  if (!hasDay(time)) return NaN;
  return time.unit === 'day' ? time.until - 1 : time.from - (time.offset ?? 0);
}

/** The version that was current at a time, or 0 if the history has none. It reads no further back than that. */
async function versionAt(snapshot: Snapshot, instant: number): Promise<number> {
  for (const file of (await logFiles(snapshot)).reverse()) {
    const found = (await versionsIn(snapshot, file)).findLast(({ time }) => Date.parse(time) <= instant);
    if (found) return found.version;
  }
  return 0;
}

/** `least` is 0 where the empty lake before the first version will do. With `mayBeGone`, so will a forgotten version. */
export async function findVersion(
  snapshot: Snapshot,
  name: VersionName,
  least = 1,
  mayBeGone = false,
): Promise<number> {
  const { version: current, oldest = 1 } = snapshot.manifest;
  const refuse = (reason: string, exitCode: 1 | 2 = 1): never => {
    const fix =
      current === 0
        ? 'check --lake, since this lake is empty'
        : `give a version from ${oldest} to ${current}, which \`gridlake history\` lists, or a time such as 2025-03-14T09:30Z`;
    throw new GridlakeError(reason, { file: snapshot.storage.locate(), fix, exitCode });
  };
  const forgotten = (what: string): number =>
    mayBeGone ? 0 : refuse(`${what} has been forgotten: the history was pruned before version ${oldest}`);
  if (/^\d+$/.test(String(name))) {
    const number = Number(name);
    if (number < least || number > current) refuse(`there is no version ${String(name)}`);
    return number > 0 && number < oldest ? forgotten(`version ${number}`) : number;
  }
  const instant = typeof name === 'number' ? NaN : instantOf(name);
  if (Number.isNaN(instant)) refuse(`"${String(name)}" is not a version or a time`, 2);
  const [found, time] = [await versionAt(snapshot, instant), new Date(instant).toISOString()];
  if (found === 0 && oldest > 1) return forgotten(`what the lake held at ${time}`);
  return found >= least ? found : refuse(`the lake had no version yet at ${time}`);
}

/** One earlier version of a lake, worked out from the current one. */
export class Past {
  private constructor(
    private readonly snapshot: Snapshot,
    readonly version: number,
    /** The versions since, the oldest first. */
    private readonly later: readonly Version[],
    /** Those of every commit since, in order. */
    private readonly undos: readonly Version['undo'][],
  ) {}

  static async of(snapshot: Snapshot, version: number): Promise<Past> {
    // Only series need the amendments of the version itself.
    const isAmended = version > 0 && Object.keys(snapshot.manifest.fetched).length > 0;
    const read = await readVersions(
      snapshot,
      (entry) => entry,
      Math.max(snapshot.manifest.oldest ?? 1, isAmended ? version : version + 1),
      // A prune since the snapshot may have taken the way back, and its manifest tells so before the log does.
    ).finally(async () => version > 0 && findVersion(await currentSnapshot(snapshot.storage), version));
    return new Past(
      snapshot,
      version,
      read.slice(isAmended ? 1 : 0),
      read.flatMap(undosOf).slice(isAmended ? 1 : 0),
    );
  }

  /** The countries, or the tables of series, that may differ from the current version's. */
  changedIn(layer: HourlyLayer): string[] {
    const held = this.version === 0 ? Object.keys(this.snapshot.manifest.parts[layer]).map(baseOf) : [];
    const touched = this.undos
      .flatMap((undo) => Object.keys(undo))
      .flatMap((key) => (key === undoKey(layer, key.split('.').at(-1)!) ? key.split('.').at(-1)! : []));
    return [...new Set([...held, ...touched])].filter((part) => part !== PLANTS_PART).sort();
  }

  /** The number of the first version since that changed the plants. */
  get plantsChangedIn(): number | undefined {
    return this.later.find(({ undo }) => undo[PLANTS_PART])?.version;
  }

  async plants(): Promise<Batch | undefined> {
    const { snapshot } = this;
    if (this.version === 0) return undefined;
    const undo = this.later.find((version) => version.undo[PLANTS_PART])?.undo[PLANTS_PART];
    if (!undo)
      return (
        snapshot.manifest.parts.plants[PLANTS_PART] &&
        readWhole(await snapshot.intactCopy('plants', PLANTS_PART))
      );
    const rows = await replacedRows(snapshot, undo);
    return rows && fromPlain(rows);
  }

  /** What an hour was is told by the first version since that touched it, or else by the lake today. */
  async zones(layer: HourlyLayer, country: string, current?: Zones): Promise<Zones> {
    if (this.version === 0) return new Map();
    const known = new Map<string, { hours: Set<number>; batches: Batch[] }>();
    const of = (zone: string) =>
      known.get(zone) ?? known.set(zone, { hours: new Set(), batches: [] }).get(zone)!;
    function learn(zones: Zones): void {
      for (const [zone, rows] of zones) {
        const { hours, batches } = of(zone);
        const fresh: number[] = [];
        const times = numbersOf(rows, 'datetime').map((time) => Math.floor(time / HOUR_MS));
        times.forEach((hour, row) => hours.has(hour) || fresh.push(row));
        for (const row of fresh) hours.add(times[row]!);
        if (fresh.length > 0) batches.push(take(rows, fresh));
      }
    }
    for (const undo of this.undos.flatMap((each) => each[undoKey(layer, country)] ?? [])) {
      for (const [zone, runs] of Object.entries(undo.added ?? {}))
        for (const [first, last] of runs)
          for (let hour = first; hour <= last; hour++) of(zone).hours.add(hour);
      const rows = await replacedRows(this.snapshot, undo);
      if (rows) learn(splitByZone(fromPlain(rows)));
    }
    learn(current ?? (await readZones(await this.snapshot.intactCountry(layer, country))));
    const held = [...known].filter(([, { batches }]) => batches.length > 0);
    return new Map(held.map(([zone, { batches }]) => [zone, sortByTime(concat(batches))]));
  }
}
