// A series that is null or 0 is a sign of its own, so a smaller hole than the balance asks for will show a gap.

import type { Balance } from './balance.js';
import type { Output, Outputs } from './outputs.js';
import { SurroundingDays } from './surrounding-days.js';

/** Above this share of generation, a series matters to its zone. */
export const LARGE_SHARE = 0.05;
/** Totals that were whole for this long without a series show that it has stopped. */
export const STOPPED_HOURS = 28 * 24;

/** On each side of an hour. */
const VOTING_HOURS = 3 * 24;
const EDGE_HOURS = 3;
const SIGMAS = 1.5;

/** What the publisher's totals say of an hour in which a series is 0 or null. 0 is that they say nothing. */
export const [WHOLE, HOLE] = [1, 2];

/** Whether the hole steps up by what the series made in the hour before, at each end of a run. One end tells only of a short run. */
function stepsAtEdges(start: number, end: number, { mw }: Output, { total, hole }: Outputs): boolean {
  const meanOf = (from: number, until: number): number => {
    const values = hole.subarray(Math.max(0, from), until);
    return values.reduce((a, b) => a + b, 0) / values.length;
  };
  const edges = [
    {
      ran: start - 1,
      step: meanOf(start, Math.min(end, start + EDGE_HOURS)) - meanOf(start - EDGE_HOURS, start),
    },
    { ran: end, step: meanOf(Math.max(start, end - EDGE_HOURS), end) - meanOf(end, end + EDGE_HOURS) },
  ].filter(({ ran }) => mw[ran]! > 0);
  const least = Math.min(...edges.map(({ ran }) => mw[ran]!));
  return (
    edges.length >= (end - start > VOTING_HOURS ? 2 : 1) &&
    edges.every(({ ran, step }) => mw[ran]! > LARGE_SHARE * total[ran]! && step > 0.6 * least)
  );
}

/** One hour's totals are noisy, so the hours around it vote. Gives the lead of those above 0 over those below. */
function leadsOf(values: readonly number[]): number[] {
  const votes = [0];
  for (const value of values) votes.push(votes.at(-1)! + (Math.sign(value) || 0));
  return values.map(
    (_, at) =>
      votes[Math.min(values.length, at + VOTING_HOURS + 1)]! - votes[Math.max(0, at - VOTING_HOURS)]!,
  );
}

/** For each hour in which a series is 0 or null: whether the totals lack it, against the nearest days on which it ran. */
export function judgeAbsences(series: Output, outputs: Outputs, { faults, noise }: Balance): Uint8Array {
  const { mw, states } = series;
  const { hole, total, steps } = outputs;
  const verdicts = new Uint8Array(mw.length);
  const ran = (hour: number): boolean => states[hour] === 0 && mw[hour]! > 0;
  const [usualMw, usualTotal, usualHole] = [mw, total, hole].map(
    (values) =>
      new SurroundingDays(
        steps.hours,
        values.map((value, hour) => (ran(hour) && !faults.has(hour) ? value : NaN)),
      ),
  ) as [SurroundingDays, SurroundingDays, SurroundingDays];

  for (let start = 0, end = 0; start < mw.length; start = ++end) {
    while (end < mw.length && !ran(end)) end++;
    const hours = Array.from({ length: end - start }, (_, at) => {
      const hour = start + at;
      const [lost, whole] = usualMw.isEverSeen(hour)
        ? [usualMw.usualAt(hour), usualTotal.usualAt(hour)]
        : [0, 1];
      // Where little is missed, as at dusk, the totals cannot tell.
      const excess = lost > (LARGE_SHARE / 2) * whole ? hole[hour]! - usualHole.usualAt(hour) : NaN;
      const margin = Math.max(Math.min(lost / 2, 2 * LARGE_SHARE * whole), 0.8 * LARGE_SHARE * whole);
      return {
        share: lost / whole,
        over: excess - Math.max(margin, SIGMAS * noise[hour]!),
        room: Math.min(margin, lost / 2) - excess,
      };
    });
    const isStep = end > start && stepsAtEdges(start, end, series, outputs);
    const [holed, whole] = [leadsOf(hours.map(({ over }) => over)), leadsOf(hours.map(({ room }) => room))];
    let wholeHours = 0;
    hours.forEach(({ share, over }, at) => {
      // A hole that opens at dusk is another series' gap.
      const isDark = series.fuel === 'solar' && share < LARGE_SHARE / 10;
      const hasStopped = start > 0 && wholeHours > STOPPED_HOURS;
      if (isStep ? !isDark : !hasStopped && share > LARGE_SHARE && holed[at]! > 0) {
        verdicts[start + at] = HOLE;
        wholeHours = 0;
      } else if (hasStopped || (whole[at]! > 0 && !(over > 0))) {
        verdicts[start + at] = WHOLE;
        wholeHours++;
      }
    });
  }
  return verdicts;
}
