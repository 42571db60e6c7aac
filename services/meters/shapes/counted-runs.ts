import type { TextColumn } from '../../columns/batch.js';
import type { Series } from '../series.js';
import { jobLogOf } from './job-logs.js';
import type { Rows } from './rows.js';

const textsOf = ({ codes, values }: TextColumn): string[] => Array.from(codes, (code) => values[code] ?? '');

/** The rows' reasons, with those added whose energy another run or session has too. */
export function withoutCountedRuns(
  { stamps, ends, values }: Series,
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
