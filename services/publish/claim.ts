import { rm, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { Schema } from '../base/columns/schema.js';
import type { Lock } from '../lake/lock.js';
import type { Snapshot } from '../lake/snapshot.js';
import { isAddress, withoutSecrets } from '../base/address.js';
import { mapConcurrently } from '../base/concurrency.js';
import { GridlakeError, unlessMissing } from '../base/errors.js';
import { sha256 } from '../base/hash.js';
import { listed } from '../base/words.js';
import { DEFAULT_OUT, LEDGER, readOutput, removeDrafts, writeOutput, WRITES_AT_ONCE } from './out-folder.js';
import { describeOwner, mayReplace, NotOurs, type Owner, ownerOf } from './owner.js';
import { checkNotRead, isFolder } from './read-files.js';
import { csvHeader } from './result-csv.js';
import { checkSideFile, sideFileOf } from './side-file.js';
import { CACHE } from './stored-result.js';

/** By file name. The hashes are of the new content and the one before, as a run can be killed between the two. */
type Ledger = Record<string, { lake: Owner; sha256: string[] } | undefined>;

/** How to know the pages of earlier releases, which kept no ledger. */
const PAGES = {
  'report.html': /<!-- [\da-f]{64} -->\n$/,
  'bench.html': /<p class="brand">gridlake<\/p>\s*<h1>Format comparison</,
};

/** The provenance of each page's CSVs. It is known by its content, and goes with whichever lake may replace them. */
export const SIDE_FILES = { 'report.html': sideFileOf('results'), 'bench.html': sideFileOf('bench') };

const FIX = 'give --out another folder, or add --overwrite to replace what is in the way';

/** Copying a folder can take so long. */
const SLACK_MS = 10_000;

/** What a command puts in the output folder: one page, and a CSV for each result. */
export interface Outputs {
  page: keyof typeof PAGES;
  results: readonly { name: string; columns: Schema }[];
  /** Results that have lost their data, whose files are to go. */
  skipped?: Outputs['results'];
}

export interface ClaimOptions {
  out?: string;
  overwrite?: boolean;
  /** The files and folders that the command reads. */
  inputs?: readonly string[];
}

/** A file that is there already. It has no owner if gridlake did not write it as it stands. */
interface Found {
  name: string;
  hash: string;
  owner?: Owner;
}

async function readLedger(out: string): Promise<Ledger> {
  const text = await readOutput(out, LEDGER);
  try {
    return { ...(JSON.parse(text ?? '{}') as Ledger) };
  } catch {
    // Without it, files are known as those of an earlier release are.
    return {};
  }
}

async function survey(out: string, snapshot: Snapshot, { page, results, skipped = [] }: Outputs) {
  const headers = new Map(
    [...results, ...skipped].map((each) => [`${each.name}.csv`, csvHeader(each.columns)]),
  );
  const names = [page, ...headers.keys()];
  const contents = await mapConcurrently(names, WRITES_AT_ONCE, (name) => readOutput(out, name));
  // It is written first and read last, so it knows the files of a run that is publishing just now.
  const ledger = await readLedger(out);
  const [pageText = ''] = contents;
  const isOfEarlierRelease = !ledger[page] && PAGES[page].test(pageText);
  const modified = async (name: string) => (await unlessMissing(stat(resolve(out, name))))?.mtimeMs ?? 0;
  const { storage } = snapshot;
  const found: Found[] = [];
  for (const [index, name] of names.entries()) {
    const content = contents[index];
    if (content === undefined) continue;
    const hash = sha256(content);
    let owner: Owner | undefined;
    if (ledger[name]?.sha256?.includes(hash)) owner = ledger[name].lake;
    else if (
      storage.locate(`results/${name}`) !== resolve(out, name) &&
      (await storage.read(`results/${name}`))?.toString() === content
    )
      owner = ownerOf(snapshot);
    // The page was written last, so a newer file has been changed since.
    else if (
      isOfEarlierRelease &&
      content.startsWith(headers.get(name) ?? '') &&
      (await modified(name)) <= (await modified(page)) + SLACK_MS
    )
      owner = { generated: pageText.includes('<body data-generated="true"') };
    found.push({ name, hash, owner });
  }
  return { ledger, found };
}

/** A lake can be made in a folder that has results of the user's own. Ours have a cache, or at least their header. */
async function checkLakeResults({ storage }: Snapshot, { results, skipped = [] }: Outputs): Promise<void> {
  await mapConcurrently([...results, ...skipped], WRITES_AT_ONCE, async ({ name, columns }) => {
    const path = `results/${name}.csv`;
    const content = (await storage.stat(`${CACHE}/${name}`)) ? undefined : await storage.read(path);
    if (content && !content.toString().startsWith(csvHeader(columns)))
      throw new NotOurs('gridlake did not write this file', {
        file: storage.locate(path),
        fix: 'give --lake a folder of its own, or add --overwrite to replace what is in the way',
      });
  });
}

/** The right to write some files of the output folder. */
export class Claim {
  private constructor(
    private readonly out: string,
    private readonly page: Outputs['page'],
    private readonly lake: Owner,
    private readonly ledger: Ledger,
    /** The files there that gridlake wrote, and that this lake may replace or remove. */
    private readonly ours: readonly Found[],
  ) {}

  /** Refuses if an output would replace what this lake did not write. It only reads. */
  static async of(snapshot: Snapshot, outputs: Outputs, options: ClaimOptions): Promise<Claim> {
    const { out = DEFAULT_OUT, overwrite = false, inputs = [] } = options;
    if (isAddress(out))
      throw new GridlakeError('--out takes a folder on this machine', {
        file: withoutSecrets(out),
        fix: 'give a path',
        exitCode: 2,
      });
    if (!overwrite) await checkLakeResults(snapshot, outputs);
    const lake = ownerOf(snapshot);
    const { ledger, found } = await survey(out, snapshot, outputs);
    const isOurs = ({ owner }: Found): boolean =>
      owner !== undefined && (overwrite || mayReplace(lake, owner));
    const inTheWay = found.filter(
      (file) => !isOurs(file) && !outputs.skipped?.some(({ name }) => file.name === `${name}.csv`),
    );
    const pathOf = ({ name }: Found): string => resolve(out, name);
    // An ingest passes over our own results in a source folder, as in `gridlake run .`
    checkNotRead(
      found.map(pathOf),
      inputs.filter((input) => !isFolder(input)),
      '--out',
    );
    checkNotRead(inTheWay.map(pathOf), inputs, '--out');
    const side = resolve(out, SIDE_FILES[outputs.page]);
    checkNotRead(
      [side],
      inputs.filter((input) => !isFolder(input)),
      '--out',
    );
    if (!overwrite) checkSideFile(side, FIX);
    const [first, ...others] = inTheWay;
    if (!first || overwrite) return new Claim(out, outputs.page, lake, ledger, found.filter(isOurs));
    const why = first.owner
      ? `this file was written by ${describeOwner(first.owner)}`
      : 'gridlake did not write this file, or it was changed since';
    const more = others.length > 0 ? `. Also in the way: ${listed(others.map(({ name }) => name))}` : '';
    throw new NotOurs(why + more, {
      file: pathOf(first),
      fix: FIX,
    });
  }

  /** Writes the results, their provenance and the page, and removes our files of the results that were skipped. */
  async write(
    lock: Lock,
    results: readonly { name: string; csv: string }[],
    pageText: string,
    provenance: string,
  ): Promise<void> {
    const { out, page, lake, ledger, ours } = this;
    const tables = results.map(({ name, csv }) => [`${name}.csv`, csv] as const);
    const files = new Map<string, string>([...tables, [page, pageText]]);
    await removeDrafts(out);
    for (const [name, content] of files) {
      const [hash, before] = [sha256(content), ours.find((file) => file.name === name)?.hash];
      const known = hash === before ? ledger[name]?.sha256 : undefined;
      ledger[name] = { lake, sha256: known?.includes(hash) ? known : [...new Set([hash, before ?? hash])] };
    }
    await writeOutput(out, LEDGER, `${JSON.stringify(ledger)}\n`, lock);
    await mapConcurrently(tables, WRITES_AT_ONCE, ([name, csv]) => writeOutput(out, name, csv, lock));
    await writeOutput(out, SIDE_FILES[page], provenance, lock);
    await writeOutput(out, page, pageText, lock);
    for (const { name } of ours)
      if (!files.has(name) && (await lock.isHeld())) await rm(resolve(out, name), { force: true });
  }
}
