import { countBefore } from '../columns/reshape.js';
import { median } from './hours.js';
import { NULL, type Output, type Outputs, ZERO } from './outputs.js';

/** Above this share of generation, a series matters to its zone. */
export const LARGE_SHARE = 0.05;

const DARK_SHARE = 0.005;
const SAMPLE_DAYS = 14;
/** On each side of an hour. */
const WINDOW_HOURS = 3 * 24;
/** Totals that were whole for this long without a series show that it has stopped. */
export const STOPPED_HOURS = 28 * 24;
const EDGE_HOURS = 3;
const DEVIATION_TO_SIGMA = 1.48;

/** What the publisher's totals say of an hour in which a series is 0 or null. 0 is that they say nothing. */
export const [WHOLE, HOLE] = [1, 2];

/** The zone at one time of day, on the nearest days on which a series ran then. */
interface Usual {
  output: number;
  share: number;
  hole: number;
  /** A hole larger than the usual one by this much is no chance. */
  margin: number;
}

function usualFinder({ mw, states }: Output, { total, hole }: Outputs): (hour: number) => Usual | undefined {
  const ran = Array.from({ length: 24 }, (): number[] => []);
  for (let hour = 0; hour < mw.length; hour++)
    if (states[hour] === 0 && mw[hour]! > 0 && !Number.isNaN(hole[hour])) ran[hour % 24]!.push(hour);
  const known = new Map<number, Usual>();
  return (hour) => {
    const all = ran[hour % 24]!;
    if (all.length === 0) return undefined;
    const start = Math.max(0, Math.min(countBefore(all, hour) - SAMPLE_DAYS / 2, all.length - SAMPLE_DAYS));
    if (!known.has(all[start]!)) {
      const sample = new Float64Array(all.slice(start, start + SAMPLE_DAYS));
      const typical = (values: Float64Array): number => median(sample.map((at) => values[at]!));
      const [output, whole, usual] = [typical(mw), typical(total), typical(hole)];
      const sigma = DEVIATION_TO_SIGMA * median(sample.map((at) => Math.abs(hole[at]! - usual)));
      const margin = Math.max(
        Math.min(output / 2, 2 * LARGE_SHARE * whole),
        0.8 * LARGE_SHARE * whole,
        2.5 * sigma,
      );
      known.set(all[start]!, { output, share: output / whole, hole: usual, margin });
    }
    return known.get(all[start]!);
  };
}

/** One hour's totals are noisy, so the hours around it vote. Gives the lead of those above 0 over those below. */
function leadsOf(values: readonly number[]): number[] {
  const votes = [0];
  for (const value of values) votes.push(votes.at(-1)! + (Math.sign(value) || 0));
  return values.map(
    (_, at) =>
      votes[Math.min(values.length, at + WINDOW_HOURS + 1)]! - votes[Math.max(0, at - WINDOW_HOURS)]!,
  );
}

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
    edges.length >= (end - start > WINDOW_HOURS ? 2 : 1) &&
    edges.every(({ ran, step }) => mw[ran]! > LARGE_SHARE * total[ran]! && step > 0.6 * least)
  );
}

/** Judges the hours from `start` until `end`, in none of which the series ran, against the usual days. */
function judgeRun(
  start: number,
  end: number,
  usualAt: (hour: number) => Usual | undefined,
  hole: Float64Array,
  verdicts: Uint8Array,
): void {
  const hours = Array.from({ length: end - start }, (_, at) => {
    const { share = 0, output = 0, margin = 0, hole: usual = 0 } = usualAt(start + at) ?? {};
    // Where little is missed, as at dusk, the totals cannot tell.
    const excess = share > LARGE_SHARE / 2 ? hole[start + at]! - usual : NaN;
    return {
      margins: excess / margin,
      room: Math.min(margin, output / 2) - excess,
      isLarge: share > LARGE_SHARE,
    };
  });
  if (hours.every(({ margins }) => Number.isNaN(margins))) return;
  const [holed, whole] = [
    leadsOf(hours.map(({ margins }) => margins - 1)),
    leadsOf(hours.map(({ room }) => room)),
  ];

  // From each end at which the series ran, until it is seen to have stopped.
  const isOpen = new Uint8Array(hours.length);
  for (const order of [start > 0 && [...hours.keys()], end < hole.length && [...hours.keys()].reverse()]) {
    let wholeHours = 0;
    for (const at of order || []) {
      wholeHours = holed[at]! > 0 ? 0 : wholeHours + Number(whole[at]! > 0);
      if (wholeHours > STOPPED_HOURS) break;
      isOpen[at] = 1;
    }
  }
  hours.forEach(({ margins, isLarge }, at) => {
    if (isLarge && (margins > 2 || (isOpen[at] && holed[at]! > 0))) verdicts[start + at] = HOLE;
    else if (!isOpen[at] || (whole[at]! > 0 && !(margins > 1))) verdicts[start + at] = WHOLE;
  });
}

/** For each hour in which a series is 0 or null: whether the totals lack it, judged by the zone's own history. */
export function judgeAbsences(series: Output, outputs: Outputs): Uint8Array {
  const { mw, states } = series;
  const verdicts = new Uint8Array(mw.length);
  if (!states.includes(ZERO) && !states.includes(NULL)) return verdicts;
  const usualAt = usualFinder(series, outputs);
  const ran = (hour: number): boolean => states[hour] === 0 && mw[hour]! > 0;
  // A hole that opens at dusk is another series' gap.
  const isDark = (hour: number): boolean =>
    series.fuel === 'solar' && (usualAt(hour)?.share ?? 0) < DARK_SHARE;
  for (let start = 0, end = 0; start < mw.length; start = ++end) {
    while (end < mw.length && !ran(end)) end++;
    if (end === start) continue;
    if (!stepsAtEdges(start, end, series, outputs)) judgeRun(start, end, usualAt, outputs.hole, verdicts);
    else for (let hour = start; hour < end; hour++) if (!isDark(hour)) verdicts[hour] = HOLE;
  }
  return verdicts;
}
