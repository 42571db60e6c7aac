import type { Meanings } from '../publishers/feed.js';
import { balanceOf } from './balance.js';
import type { Steps } from './hours.js';
import { Mix, PARTIAL, ROW } from './mix.js';
import { NullRule } from './null-rule.js';
import { outputsOf } from './outputs.js';

export const FALLS_SHORT =
  "generation falls over 15% short of the publisher's totals, and the figures are of the rest";
export const NO_GENERATION = 'left blank, as there is no generation';

/** The mix of a table of generation, with every doubtful hour blank. */
export function mixOf(steps: Steps, meanings: Meanings, imports?: Float64Array): Mix {
  const outputs = outputsOf(steps, meanings, imports);
  const { series, total, hole, demand } = outputs;
  const mix = new Mix(steps.hours);
  for (const { fuel, mw } of series) if (fuel) mix.add(fuel, mw);

  const newest = steps.stamped.lastIndexOf(1);
  const everGenerates = total.some((mw) => mw > 0);
  const isSilent = new Uint8Array(total.length);
  steps.counts.forEach((count, hour) => {
    if (steps.stamped[hour]) mix.rows[hour] = count > 0 ? ROW : PARTIAL;
    if (count === 0)
      mix.blank(
        hour,
        steps.stamped[hour] && hour < newest ? 'skipped, as some steps are missing' : undefined,
      );
    else if (total[hour] === 0) {
      const isNull = series.every(({ mw }) => Number.isNaN(mw[hour]));
      mix.blank(hour, isNull ? 'left blank, as every series is null' : NO_GENERATION);
      isSilent[hour] = Number(isNull);
      // With no totals to judge by, a zone that generates at other times has more likely failed to report.
      mix.idle[hour] = Number(
        !isNull && (!everGenerates || (Number.isFinite(hole[hour]) && demand[hour]! > 0)),
      );
    }
  });
  const balance = balanceOf(outputs);
  const unexplained = new Map([...balance.faults].filter(([hour]) => !isSilent[hour]));
  const rule = new NullRule(outputs, balance);
  for (const each of series) {
    rule.judge(each, (hour, { blanks, finding, mayCome }) => {
      if (isSilent[hour] || (!blanks && balance.faults.has(hour))) return;
      if (blanks) {
        mix.blank(hour);
        unexplained.delete(hour);
      }
      if (mayCome) mix.holes[hour] = 1;
      if (finding) mix.findings.add(hour, finding);
    });
  }
  for (const [hour, why] of unexplained) mix.blank(hour, total[hour] ? `left blank, as ${why}` : undefined);
  // Some zones are always short, so this blanks nothing by itself.
  mix.total().forEach((mw, hour) => {
    if (mw > 0 && hole[hour]! > 0 && rule.isShort(hour)) mix.findings.add(hour, FALLS_SHORT);
  });
  return mix;
}
