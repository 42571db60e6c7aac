import { MINUTE_MS } from '../../base/durations.js';
import type { Choice } from '../../base/errors.js';
import { choicesOf } from '../../base/offers.js';
import { lengthOf, lengthUnitIn } from '../../table/lengths.js';
import { badCell } from '../../table/refusals.js';
import type { MeterOptions } from '../meter-options.js';
import { keepsRhythm, usualStep } from '../../table/steps.js';
import { BLANK, intervalIn, isNumber } from './cell-kinds.js';
import type { Column } from './columns.js';
import { jobLogOf } from './job-logs.js';
import type { Rows } from './rows.js';

/** Each row's length, from a column of durations. */
export function lengthsOf(
  column: Column,
  { texts, lines, reasons }: Rows,
  header: string[],
  times: Float64Array,
  options: MeterOptions,
): Float64Array {
  const { codes, values } = texts.get(column)!;
  const unit =
    lengthUnitIn(options.durationUnit ?? `${column.name} ${column.unit}`) || (jobLogOf(header) ? 1000 : NaN);
  const isSteady = values.length <= 3 && keepsRhythm(times);
  const lengths = values.map(
    (text) =>
      lengthOf(text ?? '', unit) || (isSteady && intervalIn(text ?? '')) || lengthOf(text ?? '', unit),
  );
  const isOptional =
    options.durationColumn === undefined &&
    (isSteady || !column.topics.has('elapsed') || (values.length === 2 && usualStep(times) === MINUTE_MS));
  return Float64Array.from(codes, (code, row) => {
    const text = values[code] ?? '';
    if (lengths[code]! >= 0 || isOptional || reasons.codes[row] || text === '' || BLANK.test(text))
      return lengths[code]!;
    const refuse = (problem: string, fix: string, choices?: Choice[]) =>
      badCell(column.name, text, problem, lines[row]!, fix, choices);
    if (!isNumber(text))
      throw refuse(
        'which is not a duration',
        'write it as 01:30:00 or 90 min, or name another with --duration-column',
      );
    const choices = choicesOf('durationUnit', { s: 'in seconds', min: 'in minutes', h: 'in hours' });
    throw refuse('a duration with no unit', 'pass --duration-unit, with ms, s, min, h or d', choices);
  });
}
