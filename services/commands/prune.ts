import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { storedFiles } from '../lake/manifest.js';
import { storageOf, versionOption, withWriter, usedLake } from '../lake/open.js';
import { currentSnapshot } from '../lake/reader.js';
import { abandonedCopies } from '../lake/versions/copies.js';
import { startHistoryAt, sweepHistory } from '../lake/versions/forget.js';
import { findVersion } from '../lake/versions/past.js';
import type { LakeWriter } from '../lake/writer.js';
import { CACHE, discardResult, readStoredResult } from '../publish/stored-result.js';
import { TIMINGS_NAME } from '../report/timings.js';
import { cacheFolder } from '../base/cache-folder.js';
import { GridlakeError, unlessMissing } from '../base/errors.js';
import { type Options, toggle } from '../base/options.js';
import { defineCommand, type OptionsOf } from './command.js';

const OPTIONS = {
  before: {
    ...versionOption('The oldest version to keep: its number, or a time at which it was current.'),
    required: true,
  },
  yes: toggle('Do not ask first. The library never asks.'),
} satisfies Options;

type PruneOptions = OptionsOf<typeof OPTIONS>;

export interface PruneSummary {
  /** How many versions went. */
  forgotten: number;
  /** The versions that the lake has now. */
  oldest: number;
  version: number;
}

/** What a prune would do. It only reads. */
async function planPrune(options: PruneOptions): Promise<PruneSummary> {
  const snapshot = await currentSnapshot(await storageOf(options));
  const { oldest: was = 1, version } = snapshot.manifest;
  const oldest = Math.max(was, await findVersion(snapshot, options.before, version === 0 ? 1 : 0, true));
  return { forgotten: oldest - was, oldest, version };
}

/** Results of jobs that no longer run would keep the rows of forgotten versions for ever. */
async function discardOldResults(writer: LakeWriter, oldest: number): Promise<void> {
  const { storage, manifest } = writer.snapshot;
  for (const name of await storage.list(CACHE)) {
    const stored = await readStoredResult(storage, name);
    if (!stored || (stored.version ?? 0) >= oldest) continue;
    const isOld = Object.entries(stored.marks ?? {}).some(([part, years]) =>
      Object.entries(years).some(([year, mark]) => manifest.marks[part]?.[year] !== mark),
    );
    const isOfUnknownRows = !stored.marks && stored.dependencies.datasets.length > 0;
    if (isOld || isOfUnknownRows) await discardResult(writer, name);
  }
  // Without its cache, nothing tells that a result is free of a dropped zone.
  for (const file of manifest.dropped ? await storage.list('results') : []) {
    const name = /^(\w+)\.csv$/.exec(file)?.[1];
    if (name && name !== TIMINGS_NAME && !(await readStoredResult(storage, name)))
      await discardResult(writer, name);
  }
}

/** EIA's files, which have the rows of all its zones. */
async function clearDownloads(): Promise<void> {
  const folder = cacheFolder('feeds');
  for (const name of (await unlessMissing(readdir(folder))) ?? [])
    if (!name.startsWith('pace-')) await rm(join(folder, name), { force: true });
}

/** Forgets the versions before one, for good. It also finishes a prune that was cut off. */
export async function pruneLake(options: PruneOptions & { scheduled?: boolean }): Promise<PruneSummary> {
  const plan = await planPrune(options);
  if (plan.forgotten === 0 && options.scheduled) return plan;
  // Being opened for writing cleans an older lake of its links' secrets.
  if (plan.forgotten === 0 && plan.oldest === 1) return withWriter(options, () => Promise.resolve(plan));
  return withWriter(options, async (writer) => {
    const oldest = Math.max(plan.oldest, writer.snapshot.manifest.oldest ?? 1);
    await startHistoryAt(writer, oldest);
    await sweepHistory(writer);
    await discardOldResults(writer, oldest);
    const { storage, manifest } = writer.snapshot;
    for (const folder of await abandonedCopies(storage)) await writer.lock.discard(folder);
    await storage.dropCopies?.(storedFiles(manifest).map(({ sha256 }) => sha256));
    if (!options.scheduled && manifest.dropped) await clearDownloads();
    return { ...plan, oldest, version: manifest.version };
  });
}

export default defineCommand({
  name: 'prune',
  about: 'Forgets earlier versions for good.',
  examples: ['prune --before 120', 'prune --before 2025-01-01 --yes'],
  options: OPTIONS,
  printsRows: true,
  call: pruneLake,
  async show(options, screen) {
    const plan = await planPrune(options);
    const [first, last] = [plan.oldest - plan.forgotten, plan.oldest - 1];
    const going = first === last ? `version ${first}` : `versions ${first} to ${last}`;
    const question = `This forgets ${going} for good, with every row and result that no later version has. Go on?`;
    if (plan.forgotten > 0 && !options.yes && !(await screen.confirm(question)))
      throw new GridlakeError('nothing was forgotten', { fix: 'answer y, or give --yes' });
    // What was agreed to, and not what a time may mean by now.
    const summary = await pruneLake({ ...options, before: plan.oldest });
    if (screen.output !== 'table')
      return screen.rows({
        columns: { forgotten: 'int', oldest: 'int', version: 'int' },
        rows: [{ ...summary }],
        used: usedLake(options, summary.version),
      });
    screen.lines(
      `${plan.forgotten > 0 ? `Forgot ${going}` : 'There is no earlier version to forget'}. The oldest is now version ${summary.oldest}.`,
    );
  },
});
