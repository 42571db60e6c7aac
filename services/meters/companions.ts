// Columns that complete one another.
import { GridlakeError } from '../base/errors.js';
import { counted } from '../base/words.js';
import { quoted } from '../table/refusals.js';
import { amount } from './account.js';
import { pick } from './picks.js';
import { isPower } from './ranks.js';
import { countOf, type Series, type Source, sumOf } from './series.js';
import { kilosOf, statedUnit } from './units.js';

/** Fills each series' blanks from the column of substitutes to its right, which is then no series of its own. */
export function withSubstitutes({ series, notices }: Source): Series[] {
  const kept: Series[] = [];
  for (const each of series.filter(({ leftOut }) => !leftOut)) {
    const measured = kept.findLast(
      ({ lines, labels, meter }) =>
        meter === each.meter && lines.length === each.lines.length && labels.join() === each.labels.join(),
    );
    if (!each.topics.has('substitute') || !measured) {
      kept.push(each);
      continue;
    }
    const before = countOf(measured);
    measured.failure ??= each.failure;
    const { values } = measured;
    measured.values = values.map((value, row) => (Number.isNaN(value) ? each.values[row]! : value));
    each.values = each.values.map((value, row) => (Number.isNaN(values[row]) ? NaN : value));
    each.leftOut = 'substitutes for readings that were measured';
    const filled = countOf(measured) - before;
    if (filled > 0) notices.push(`${counted(filled, 'blank reading')} came from ${quoted(each.column)}`);
  }
  return kept;
}

/** Where rows have a register's count at their start and at their end, the second becomes their difference, and is returned. */
export function subtractStarts(all: Series[]): Series[] {
  return all.flatMap((from, at) => {
    const isBeside = ({ cell, lines }: Series) => cell !== from.cell && lines[0] === from.lines[0];
    const until = [...all.slice(at), ...all.slice(0, at)].find(isBeside);
    if (!until || !from.topics.has('start') || !(until.topics.has('end') || /stop/i.test(until.column)))
      return [];
    if (!(from.ends ?? from.lengths) || isPower(from) || statedUnit(from) !== statedUnit(until)) return [];
    // A battery's level is no count.
    if (from.topics.has('onSite') && !statedUnit(from)) return [];
    const used = until.values.map((value, row) => value - from.values[row]!);
    if (used.some((value) => value < 0)) return [];
    from.leftOut = `the start of what ${quoted(until.column)} ends`;
    until.topics = new Set([...until.topics].filter((topic) => topic !== 'register'));
    until.values = used;
    until.failure ??= from.failure;
    until.notices.push(`the use is ${quoted(until.column)} less ${quoted(from.column)}`);
    return until;
  });
}

/** A session's own figure must be what the meter counted from its start to its stop, give or take losses and rounding. */
export function checkAgainstCounts(series: Series, counts: Series): void {
  const [own, counted] = [series, counts].map((each) => statedUnit(each));
  if (series === counts || series.lines[0] !== counts.lines[0] || isPower(series) || !own !== !counted)
    return;
  const scale = own ? kilosOf(counted!) / kilosOf(own) : 1;
  const errors = series.values.map((value, row) => Math.abs(value - scale * counts.values[row]!) || 0);
  if (!(errors.reduce((sum, error) => sum + error, 0) > 0.15 * scale * sumOf(counts))) return;
  const worst = errors.indexOf(errors.reduce((a, b) => Math.max(a, b)));
  throw new GridlakeError(
    `${quoted(series.column)} is ${amount(series.values[worst]!)}, but the meter rose by ${amount(scale * counts.values[worst]!)} from its start to its stop`,
    {
      line: series.lines[worst],
      fix: "correct the row, or take the meter's readings",
      choices: [pick('energy', [counts], "the meter's stop less its start")],
    },
  );
}
