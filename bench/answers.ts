import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Row, Value } from '../services/base/columns/schema.js';
import { requireAgreement } from '../services/commands/bench/agreement.js';
import { GridlakeError } from '../services/base/errors.js';

/** CSV text by the name of its result. */
export type Answers = Record<string, string>;

export interface Answered {
  name: string;
  answers: Answers;
}

const CELL = /(?<=^|,)(?:"((?:[^"]|"")*)"|[^,]*)(?=,|$)/g;

const cellsOf = (line: string): string[] =>
  Array.from(line.matchAll(CELL), ([plain, quoted]) => quoted?.replaceAll('""', '"') ?? plain);

const valueOf = (cell: string): Value =>
  cell === '' ? null : Number.isNaN(Number(cell)) ? cell : Number(cell);

function rowsOf(result: string, { name, answers }: Answered): Row[] {
  const [columns, ...lines] = (answers[result] ?? '').trimEnd().split(/\r?\n/).map(cellsOf);
  if (lines.length === 0) throw new GridlakeError(`${name} gave no rows for ${result}`);
  return lines.map((cells) => Object.fromEntries(cells.map((cell, at) => [columns![at]!, valueOf(cell)])));
}

/** Throws unless the others give every answer that the first gives. */
export function requireSameAnswers(first: Answered, ...others: Answered[]): void {
  for (const result of Object.keys(first.answers)) {
    const answerOf = (answered: Answered) => ({ by: answered.name, rows: rowsOf(result, answered) });
    for (const other of others) requireAgreement(result, answerOf(first), answerOf(other));
  }
}

/** The results of Query 1 and 2 in an output folder. */
export async function answersIn(folder: string): Promise<Answers> {
  const answers: Answers = {};
  for (const name of ['query1_yearly', 'query2_monthly', 'query2_rankings'])
    answers[name] = await readFile(join(folder, `${name}.csv`), 'utf8');
  return answers;
}
