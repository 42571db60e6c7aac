import { statSync } from 'node:fs';
import { isoTime } from '../../base/columns/cell-text.js';
import { numbersOf } from '../../base/columns/reshape.js';
import { withOffers } from '../../base/offers.js';
import { argument, type Options, text } from '../../base/options.js';
import { silentReporter } from '../../base/reporter.js';
import { withScratch } from '../../base/scratch.js';
import { counted } from '../../base/words.js';
import { findDisagreements } from '../../ingest/disagreements.js';
import { FILE_OPTIONS, type FileOptions } from '../../ingest/file-options.js';
import { readSpill } from '../../ingest/merge/spill.js';
import type { ReadTable } from '../../ingest/read-file.js';
import { type Outcome, type Reading, readSources } from '../../ingest/read-sources.js';
import { checkOneZone, creditPlainTables, findRefusals } from '../../ingest/verdict.js';
import { readManifest } from '../../lake/reader.js';
import type { Storage } from '../../storage/storage.js';
import { errorOf, type Problem, problemOf } from '../../table/problem.js';
import { typedCall } from '../command.js';

/** The command to offer, and the options that it has besides those of files. */
export interface Offered {
  verb: string;
  declared: Options;
}

interface Refused {
  storage: Storage;
  options: FileOptions;
  outcomes: readonly Outcome[];
  reading: Reading;
  offered?: Offered;
}

const MOST_FILES = 3;
/** Each attempt reads the whole file, so a large one gets few. */
const ATTEMPTS = { least: 4, most: 64, bytes: 200e6 };
const SOURCE = argument('<source>', text('source', 'The refused file.'));

function describeTables(tables: readonly ReadTable[]): string {
  const zones = tables.flatMap((table) => table.zones);
  if (zones.length === 0) return counted(tables[0]?.rows ?? 0, 'row');
  const values = zones.flatMap(({ spill }) => {
    const rows = readSpill(spill);
    const lifecycle = numbersOf(rows, 'carbon_intensity_lifecycle');
    return [...numbersOf(rows, 'carbon_intensity')]
      .map((direct, row) => (Number.isNaN(direct) ? lifecycle[row]! : direct))
      .filter(Number.isFinite);
  });
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const first = isoTime(Math.min(...zones.map((zone) => zone.first)));
  return `${counted(values.length, 'hour')} from ${first}${values.length > 0 ? `, mean ${mean.toFixed(1)} g/kWh` : ''}`;
}

/** Reads a source again from its local copy, with every check of an ingest. The lake is only looked at. */
function dryRead({ source, path }: Outcome, more: FileOptions, { storage, options, reading }: Refused) {
  return withScratch(async (folder) => {
    const local = { ...source, remote: false, fetch: () => Promise.resolve({ path: path! }) };
    const [outcome] = (await readSources([local], {
      options: { ...reading.options, ...more },
      reader: reading.reader,
      folder,
      reporter: silentReporter,
    })) as [Outcome];
    const listing = { name: source.name, isFolder: false, sources: [local], problems: [] };
    const manifest = await readManifest(storage);
    creditPlainTables(manifest, outcome.tables);
    const [problem] = [
      ...findRefusals([listing], new Map([[source.origin, outcome]]), silentReporter),
      ...findDisagreements(manifest, outcome.tables, options).values(),
    ];
    if (problem) throw errorOf(problem);
    checkOneZone(outcome.tables);
    return describeTables(outcome.tables);
  });
}

async function withCommands(problem: Problem, refused: Refused): Promise<Problem> {
  const { outcomes, options, offered: { verb, declared } = { verb: 'ingest', declared: {} } } = refused;
  const outcome = outcomes.find(({ problems }) => problems.includes(problem));
  if (!outcome?.path || !problem.details.choices) return problem;
  const { name } = outcome.source;
  // A link without its secrets leads nowhere.
  const source = /\/…|[?&]hidden-/.test(name) ? 'URL' : name;
  const affordable = ATTEMPTS.bytes / statSync(outcome.path).size;
  const error = await withOffers(errorOf(problem), {
    attempt: (more) => dryRead(outcome, more, refused),
    describe: (description) => description,
    // The flags are for this file, so the command names no other.
    command: (more) =>
      typedCall(
        verb,
        { source: SOURCE, ...FILE_OPTIONS, ...declared },
        { ...options, ...more, source, inboxes: [] },
      ),
    attempts: Math.max(ATTEMPTS.least, Math.min(ATTEMPTS.most, affordable)),
  });
  const answered = problemOf(problem.details.file, error);
  // Rows may repeat for other reasons than revision, so a fault behind --keep need not be the file's own.
  const isGuess = problem.details.choices.every(({ options }) => 'keep' in options);
  return isGuess && !answered.details.choices
    ? { ...problem, details: { ...problem.details, choices: [] } }
    : answered;
}

/** The refusals, the first of them with the commands that were tried and get past them. */
export async function addOffers(refusals: readonly Problem[], refused: Refused): Promise<Problem[]> {
  const answered: Problem[] = [];
  for (const problem of refusals)
    answered.push(answered.length < MOST_FILES ? await withCommands(problem, refused) : problem);
  return answered;
}
