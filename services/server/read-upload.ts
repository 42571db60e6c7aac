// Runs in a process of its own, and so may change that process's limits and temporary folder.
import { constants, getPriority, setPriority } from 'node:os';
import { dirname } from 'node:path';
import { type Choice, GridlakeError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { withoutCommands } from '../base/offers.js';
import { flagOf } from '../base/options.js';
import type { Task } from '../base/threads.js';
import footprint, { footprintOf } from '../commands/footprint.js';
import { storageOf } from '../lake/open.js';
import type { Offer, Outcome } from './refusal.js';
import { type Form, writeTable } from './written-table.js';

export interface Upload extends Form {
  /** It is alone in a folder that will be removed. */
  file: string;
  /** What the client calls it. */
  name: string;
  options: Parameters<typeof footprintOf>[0];
  lake: string | undefined;
  unpackedBytes: number;
}

function confine({ file, unpackedBytes }: Upload): void {
  // What it unpacks then goes with that folder, even if it is killed.
  process.env.TMPDIR = process.env.TEMP = dirname(file);
  for (const limit of ['fileBytes', 'unpackedBytes', 'workbookBytes'] as const) LIMITS[limit] = unpackedBytes;
  // A server that was started with a lower one may not raise it.
  if (getPriority() < constants.priority.PRIORITY_BELOW_NORMAL)
    setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
}

const PARAMETERS = new Map(Object.keys(footprint.options).map((name) => [flagOf(name), name]));

/** In the client's terms: its name for the file and for any unpacked copy, and parameters for flags. */
const wordingFor =
  ({ file, name }: Upload) =>
  (text: string): string =>
    text
      .replace(/--[a-z-]+/g, (flag) => PARAMETERS.get(flag) ?? flag)
      .split(dirname(file))
      .map((piece, index) => (index === 0 ? piece : name + piece.replace(/^[\w/\\-]*/, '')))
      .join('');

function offerOf({ label, options }: Choice): Offer {
  const cut = label.lastIndexOf(': ');
  const parameters = Object.entries(options).map(
    ([name, value]) => [name, [value].flat().map(String)] as const,
  );
  return {
    label: label.slice(0, cut),
    outcome: label.slice(cut + 2),
    parameters: Object.fromEntries(parameters),
  };
}

/** An error about any other file is the lake's, and goes to the log. */
async function refusalOf(error: unknown, upload: Upload): Promise<Outcome> {
  if (!(error instanceof GridlakeError)) throw error;
  const { file, line, fix, choices, exitCode } = error.details;
  if (file !== undefined && !file.startsWith(dirname(upload.file))) throw error;
  const worded = wordingFor(upload);
  const { message } = new GridlakeError(error.reason, { file, line, fix: fix && withoutCommands(fix) });
  if (message.includes((await storageOf(upload)).locate())) throw error;
  return {
    statusCode: error.reason.includes('is larger than the limit') ? 413 : exitCode === 2 ? 400 : 422,
    message: worded(message),
    choices: choices?.length
      ? choices.map((each) => offerOf({ ...each, label: worded(each.label) }))
      : undefined,
  };
}

async function answerTo(upload: Upload): Promise<Outcome> {
  const { file, name, lake, isCsv } = upload;
  const options = { ...upload.options, files: [file], lake, isPublic: true };
  const { columns, rows, total, basis, warnings } = (await footprintOf(options)).answer;
  const worded = wordingFor(upload);
  const answer = {
    columns,
    rows: isCsv || options.by ? rows.map((row) => ('site' in row ? { ...row, site: name } : row)) : [],
    total,
    basis: basis.map(worded),
    warnings: warnings.map(worded),
  };
  return { value: await writeTable(answer, { lake }, isCsv) };
}

export const readUpload: Task<Upload, Outcome> = {
  module: import.meta.url,
  name: 'readUpload',
  run(upload) {
    confine(upload);
    return answerTo(upload).catch((error: unknown) => refusalOf(error, upload));
  },
};
