import type { TextColumn } from '../../base/columns/batch.js';
import { GridlakeError } from '../../base/errors.js';
import { groupBy } from '../../base/group-by.js';
import { choicesOf } from '../../base/offers.js';
import type { MeterOptions } from '../meter-options.js';
import { ALL_METERS } from '../picks.js';
import type { Series } from '../series.js';
import { jobLogOf } from './job-logs.js';
import type { Rows } from './rows.js';

const SESSION_ID = /(session|transa[ck]tion).?(id|n[our])/i;

const textsOf = ({ codes, values }: TextColumn): string[] => Array.from(codes, (code) => values[code] ?? '');

/** Rows that are called totals, and span others that make up most of them. A blank among those explains a miss. */
function subtotalsIn(
  { stamps: { times }, ends, values }: Series,
  { codes, values: names }: TextColumn,
  live: () => number[],
): number[] {
  const isTotal = names.map((name) => /(total|summe)\b/i.test(name ?? ''));
  if (!ends || !isTotal.includes(true)) return [];
  const rows = live();
  const totals = rows.filter((row) => isTotal[codes[row]!]);
  if (3 * totals.length > rows.length) return [];
  return totals.filter((total) => {
    const parts = rows.filter(
      (row) => !isTotal[codes[row]!] && times[row]! >= times[total]! && times[row]! <= ends.times[total]!,
    );
    const share = parts.reduce((sum, row) => sum + (values[row] || 0), 0) / values[total]!;
    return parts.length > 1 && share > 0.5 && share < 1.002;
  });
}

/** Of the rows with one session's id and start, those that end before its last. */
function interimRows({ stamps, ends }: Series, texts: Rows['texts'], rows: number[]): number[] {
  const ids = [...texts].filter(([{ name }]) => SESSION_ID.test(name));
  if (ids.length === 0 || !ends) return [];
  const sessions = groupBy(rows, (row) =>
    [stamps.times[row], ...ids.map(([, { codes }]) => codes[row] || -row)].join(),
  );
  return [...sessions.values()].flatMap((own) => {
    const last = own.reduce((most, row) => Math.max(most, ends.times[row]!), -Infinity);
    return own.filter((row) => ends.times[row]! < last);
  });
}

/** The rows' reasons, with those added whose energy another run or session has too. */
export function withoutCountedRuns(
  series: Series,
  { texts, reasons }: Rows,
  header: string[],
  options: MeterOptions,
): Rows['reasons'] {
  const { stamps, ends, values, lines } = series;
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
  const live = () => [...values.keys()].filter((row) => !marked.codes[row]);
  for (const column of columns) mark(subtotalsIn(series, column, live), 'a total of other rows');
  const interim = log || options.meter === 'all' ? [] : interimRows(series, texts, live());
  if (options.keep === 'last') mark(interim, 'revised by a later row');
  else if (interim.length > 0)
    series.failure ??= new GridlakeError(
      'another row has the id and the start of this session, and a later end',
      {
        line: lines[interim[0]!],
        fix: 'say whether that row includes this one',
        choices: [...choicesOf('keep', { last: 'with the last row of each session' }), ALL_METERS],
      },
    );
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
