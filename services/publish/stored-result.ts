import { baseType, type Row, type Schema, type Value } from '../base/columns/schema.js';
import type { Dependencies } from '../engine/session/dependencies.js';
import type { Manifest } from '../lake/manifest.js';
import type { Storage } from '../storage/storage.js';
import type { LakeWriter } from '../lake/writer.js';
import { sha256 } from '../base/hash.js';
import { buildHash } from '../base/version.js';

/** A result with what it was computed from. It is a cache: when it is missing or damaged, the job runs again. */
export interface StoredResult {
  /** A hash of gridlake's code and of the options that it ran with. */
  settings: string;
  /** Of the lake, when it was stored. */
  version?: number;
  dependencies: Dependencies;
  /** The manifest's marks of all that the job could read. */
  marks?: Manifest['marks'];
  columns: Schema;
  rows: Row[];
}

export const settingsHash = (
  api: string,
  format: string,
  zones: readonly string[] | undefined,
  engine: string,
): string => sha256(JSON.stringify([buildHash(), api, format, zones, engine]));

export const CACHE = '_cache';
const pathOf = (name: string): string => `${CACHE}/${name}`;
const HASH_LENGTH = 64;

export function storeResult(writer: LakeWriter, name: string, result: StoredResult): Promise<void> {
  const json = JSON.stringify({ ...result, rows: result.rows.map((row) => Object.values(row)) });
  return writer.lock.replace(pathOf(name), `${sha256(json)}\n${json}`);
}

export async function readStoredResult(storage: Storage, name: string): Promise<StoredResult | undefined> {
  const content = await storage.read(pathOf(name));
  const json = content?.subarray(HASH_LENGTH + 1);
  if (!json || sha256(json) !== content?.toString('latin1', 0, HASH_LENGTH)) return undefined;
  const stored = JSON.parse(json.toString()) as Omit<StoredResult, 'rows'> & { rows: Value[][] };
  const columns = Object.entries(stored.columns).map(([name, type]) => ({
    name,
    isTime: baseType(type) === 'timestamp',
  }));
  const rows = stored.rows.map((values) => {
    const row: Row = {};
    columns.forEach(({ name, isTime }, index) => {
      const value = values[index] ?? null;
      row[name] = isTime && value !== null ? new Date(value as string) : value;
    });
    return row;
  });
  return { ...stored, rows };
}

/** Takes a result out of the lake, with its cache. */
export async function discardResult({ snapshot, lock }: LakeWriter, name: string): Promise<void> {
  for (const path of [`results/${name}.csv`, pathOf(name)])
    if (await snapshot.storage.stat(path)) await lock.discard(path);
}
