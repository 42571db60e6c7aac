import type { Session } from '../engine/session/session.js';
import { mapConcurrently } from '../base/concurrency.js';
import { buildHash } from '../base/version.js';
import { readStoredResult, type StoredResult } from './stored-result.js';

export interface Keeping {
  session: Session;
  /** Make everything anew. */
  force: boolean;
  /** Gains what the lake's cache should now hold. */
  toStore: Map<string, StoredResult>;
}

/** The tasks' values, each made only if the cache has none for its key. With a hyphen, `name` can be no job's. */
export async function keptByKey<Value>(
  { session, force, toStore }: Keeping,
  name: `${string}-${string}`,
  tasks: readonly { key: unknown; make: () => Promise<Value> }[],
): Promise<Value[]> {
  const settings = buildHash();
  const stored = await readStoredResult(session.options.snapshot.storage, name);
  const kept = new Map(
    !force && stored?.settings === settings ? stored.rows.map((row) => [row.key, row.json]) : [],
  );
  // With two under way, one can wait for its rows while this thread works on the other.
  const rows = await mapConcurrently(tasks, 2, async (task) => {
    const key = JSON.stringify(task.key);
    return { key, json: (kept.get(key) as string | undefined) ?? JSON.stringify(await task.make()) };
  });
  if (rows.length !== (stored?.rows.length ?? 0) || rows.some(({ key }) => !kept.has(key))) {
    const dependencies = { jobs: {}, datasets: [], files: {} };
    toStore.set(name, { settings, dependencies, columns: { key: 'string', json: 'string' }, rows });
  }
  return rows.map(({ json }) => JSON.parse(json) as Value);
}
