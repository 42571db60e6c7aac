import { type Reporter, silentReporter } from '../base/reporter.js';
import type { Format } from './datasets.js';
import { readLake } from './reading.js';
import type { Snapshot } from './snapshot.js';
import { openStorage } from '../storage/open.js';
import type { Storage } from '../storage/storage.js';
import type { LakeWriter } from './writer.js';

export const DEFAULT_LAKE = './lake';
export const GENERATED_NOTICE = 'GENERATED SAMPLE: the zones, plants and figures in this lake are fictional.';

/** The options of every function include these. */
export interface LakeOptions {
  /** A folder, or `webhdfs://host:9870/path`. `./lake` by default. */
  lake?: string;
  /** Told of progress and notices. Nothing is printed without one. */
  reporter?: Reporter;
}

export const storageOf = ({ lake = DEFAULT_LAKE, reporter }: LakeOptions): Promise<Storage> =>
  openStorage(lake, reporter);

export interface VersionOptions extends LakeOptions {
  /** An earlier version of the lake: its number, or a time at which it was current. */
  asOf?: number | string | Date;
}

/** Runs `work` on one state of the lake, and says so if its figures are generated. */
export async function askLake<T>(options: LakeOptions, work: (snapshot: Snapshot) => Promise<T>): Promise<T> {
  const [answer, { generated }] = await readLake(
    await storageOf(options),
    async (snapshot) => [await work(snapshot), snapshot.manifest] as const,
  );
  if (generated) options.reporter?.notice(GENERATED_NOTICE);
  return answer;
}

type Needs = VersionOptions & { format?: Format; zones?: readonly string[] };

/** Lends `work` the version that `asOf` names, or else the current one. It may read only this format, and these zones. */
export async function onVersion<T>(
  current: Snapshot,
  options: Needs,
  work: (snapshot: Snapshot) => Promise<T>,
): Promise<T> {
  const { asOf, format = 'parquet', zones } = options;
  if (asOf === undefined) return work(current);
  const { withVersion } = await import('./versions/as-of.js');
  return withVersion(current, asOf, { format, zones: zones?.length ? zones : undefined }, work);
}

export const askVersion = <T>(options: Needs, work: (snapshot: Snapshot) => Promise<T>): Promise<T> =>
  askLake(options, (current) => onVersion(current, options, work));

export async function withWriter<T>(
  options: LakeOptions,
  work: (writer: LakeWriter) => Promise<T>,
): Promise<T> {
  const { writeLake } = await import('./writer.js');
  return writeLake(await storageOf(options), options.reporter ?? silentReporter, work);
}
