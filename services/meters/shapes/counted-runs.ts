import type { TextColumn } from '../../base/columns/batch.js';
import { GridlakeError } from '../../base/errors.js';
import type { Series } from '../series.js';
import { jobLogOf } from './job-logs.js';
import type { Rows } from './rows.js';

const textsOf = ({ codes, values }: TextColumn): string[] => Array.from(codes, (code) => values[code] ?? '');

/** The rows' reasons, with those added whose energy another run or session has too. */
export function withoutCountedRuns(
  { stamps, ends, values, lines }: Series,
  { texts, reasons }: Rows,
  header: string[],
): Rows['reasons'] {
  const log = jobLogOf(header);
  const marked = { codes: reasons.codes.slice(), values: [...reasons.values] };
  function mark(rows: number[], reason: string): void {
    const code = marked.values.push(reason) - 1;
    for (const row of rows) marked.codes[row] ||= code;
  }
  const seen = new Set<string>();
  const columns = [...texts.values()];
  const isRepeat = (row: number) =>
    seen.size ===
    seen.add(
      [stamps.times[row], ends?.times[row], values[row], ...columns.map(({ codes }) => codes[row])].join(),
    ).size;
  mark([...values.keys()].filter(isRepeat), 'repeats of other rows');
  const [, ids] = [...texts].find(([{ name }]) => log?.id.test(name)) ?? [];
  const [, names] = [...texts].find(([{ name }]) => name === 'JobName') ?? [];
  const step =
    log && names && !ids
      ? textsOf(names).findIndex((name, row) => /^(batch|extern)$/.test(name) && !marked.codes[row])
      : -1;
  if (step >= 0)
    throw new GridlakeError("this is a job's step, and no JobID shows which job includes it", {
      line: lines[step],
      fix: 'run sacct with -X, or add JobID to its --format',
    });
  if (ids)
    mark(
      log!.parts(
        textsOf(ids).map((id, row) => (marked.codes[row] ? '' : id)),
        values,
      ),
      log!.reason,
    );
  return marked;
}
