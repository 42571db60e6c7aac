import { list, option, type Options, path, text, type Values } from '../base/options.js';
import { type Reporter, silentReporter } from '../base/reporter.js';
import type { Format } from './datasets.js';
import { zonesOf } from './manifest.js';
import { withPublicView } from './public-view.js';
import { readManifest } from './reader.js';
import { readLake } from './reading.js';
import type { Snapshot } from './snapshot.js';
import { openStorage } from '../storage/open.js';
import type { Storage } from '../storage/storage.js';
import type { LakeWriter } from './writer.js';
import type { Used } from './used.js';

export const DEFAULT_LAKE = './lake';
export const GENERATED_NOTICE = 'GENERATED SAMPLE: the zones, plants and figures in this lake are fictional.';

export const LAKE_OPTIONS = {
  lake: {
    ...path('dir', 'A folder, or webhdfs://host:9870/path. ./lake by default.'),
    variable: 'GRIDLAKE_LAKE',
    config: true,
  },
  reporter: {
    ...option<Reporter>(
      '',
      'Told of progress and notices. Nothing is printed without one.',
      'an object with the functions notice and progress',
      (value) =>
        ['notice', 'progress'].every(
          (name) => typeof Reflect.get(Object(value) as object, name) === 'function',
        ),
    ),
    only: 'library',
    ownerOnly: true,
  },
} satisfies Options;

export type LakeOptions = Values<typeof LAKE_OPTIONS>;

export const versionOption = (about: string) =>
  option<number | string | Date>(
    'version',
    about,
    "a version's number, or a time",
    (value) => typeof value === 'string' || typeof value === 'number' || value instanceof Date,
  );

export const VERSION_OPTIONS = {
  asOf: {
    ...versionOption('An earlier version of the lake: its number, or a time at which it was current.'),
    ownerOnly: true,
  },
} satisfies Options;

export type VersionOptions = LakeOptions & Values<typeof VERSION_OPTIONS>;

export const zonesOption = (about: string) => ({ ...list(text('zone', about)), flag: '--zone' as const });

export const storageOf = ({ lake = DEFAULT_LAKE, reporter }: LakeOptions): Promise<Storage> =>
  openStorage(lake, reporter);

/** With `isPublic`, the answer is for others than the lake's owner, and is worked out without private prices. */
export type Audience = { isPublic?: boolean };

const forAudience = <T>(
  { isPublic }: Audience,
  snapshot: Snapshot,
  work: (view: Snapshot) => Promise<T>,
): Promise<T> => (isPublic ? withPublicView(snapshot, work) : work(snapshot));

/** Runs `work` on one state of the lake, and says so if its figures are generated. */
export async function askLake<T>(
  options: LakeOptions & Audience,
  work: (snapshot: Snapshot) => Promise<T>,
): Promise<T> {
  const [answer, { generated }] = await readLake(
    await storageOf(options),
    async (snapshot) => [await forAudience(options, snapshot, work), snapshot.manifest] as const,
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

/** The view goes over the version, since the history has private prices too. */
export const askVersion = <T>(
  options: Needs & Audience,
  work: (snapshot: Snapshot) => Promise<T>,
): Promise<T> =>
  askLake({ ...options, isPublic: false }, (current) =>
    onVersion(current, options, (version) => forAudience(options, version, work)),
  );

export async function withWriter<T>(
  options: LakeOptions,
  work: (writer: LakeWriter) => Promise<T>,
): Promise<T> {
  const { writeLake } = await import('./writer.js');
  return writeLake(await storageOf(options), options.reporter ?? silentReporter, work);
}

/** For an answer about the lake itself. `version` is the one that it is about, if that is known. */
export const usedLake =
  (options: LakeOptions, version?: number, ids: readonly string[] = []) =>
  async (): Promise<Used> => {
    const manifest = await readManifest(await storageOf(options));
    const zones = zonesOf(manifest).filter(({ zone }) => ids.includes(zone));
    return { lakes: [{ manifest: { ...manifest, version: version ?? manifest.version }, zones }] };
  };
