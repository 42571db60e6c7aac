import { HOLE, judgeAbsences, LARGE_SHARE, STOPPED_HOURS, WHOLE } from './absences.js';
import type { Balance } from './balance.js';
import { isNear } from './hours.js';
import { NULL, type Output, type Outputs } from './outputs.js';
import { SurroundingDays } from './surrounding-days.js';

// Sound German weeks fall short of their load by about 10%. With weeks of history, more can be the zone's own way.
const LARGE_SHORTFALL = { exact: 0.1, brief: 0.15, lasting: 0.3 };
const NO_SHORTFALL = 0.01;
/** A series that is null for less than this at the end of the history is only late. */
const LEAST_ENDED_HOURS = 3 * 24;

const UNUSUAL_HOLE = "the publisher's totals show an unusual hole";

export interface Verdict {
  blanks?: boolean;
  /** For a notice. None where there is nothing to tell. */
  finding?: string;
  /** The publisher may yet give what is missing. */
  mayCome?: boolean;
}

const blank = (why: string): Verdict => ({ blanks: true, finding: `left blank, as ${why}` });
const without = (name: string, why: string): Verdict => ({ finding: `left out "${name}", ${why}` });

/** Decides whether an hour can do without a series that is null or 0, or whose name is unknown. */
export class NullRule {
  private readonly total: SurroundingDays;
  private readonly hole: SurroundingDays;
  private readonly largeShortfall: number;

  constructor(
    private readonly outputs: Outputs,
    private readonly balance: Balance,
  ) {
    const { steps, series, total, hole, addsUp } = outputs;
    this.total = new SurroundingDays(steps.hours, this.balanced(total));
    // A hole that one series' gap explains is no sign of another's.
    const unexplained = this.balanced(hole);
    for (const { states } of series.filter(({ fuel, mw }) => fuel && mw.some((value) => value >= 0)))
      for (let hour = states.indexOf(NULL); hour >= 0; hour = states.indexOf(NULL, hour + 1))
        unexplained[hour] = NaN;
    this.hole = new SurroundingDays(steps.hours, unexplained.some(Number.isFinite) ? unexplained : hole);
    const isLasting = hole.filter(Number.isFinite).length >= STOPPED_HOURS;
    this.largeShortfall = LARGE_SHORTFALL[addsUp ? 'exact' : isLasting ? 'lasting' : 'brief'];
  }

  /** Gives the verdict on each hour of the series that is not plainly sound. */
  judge(series: Output, take: (hour: number, verdict: Verdict) => void): void {
    const { counts } = this.outputs.steps;
    const { fuel, states } = series;
    if (fuel && !states.some(Boolean)) return;
    const verdictAt = fuel ? this.ofKnown(series) : this.ofUnknown(series);
    for (let hour = 0; hour < counts.length; hour++) {
      const verdict = counts[hour] && (!fuel || states[hour]) ? verdictAt(hour) : undefined;
      if (verdict) take(hour, verdict);
    }
  }

  /** Whether generation falls far short of the totals around an hour, with no gap of a known series to explain it. */
  isShort(hour: number): boolean {
    return this.hole.levelAt(hour) > LARGE_SHORTFALL.brief * this.total.levelAt(hour);
  }

  /** An hour that fails the balance says nothing of what is usual. */
  private balanced(values: Float64Array): Float64Array {
    const { faults } = this.balance;
    const sound = values.map((value, hour) => (faults.has(hour) ? NaN : value));
    return sound.some(Number.isFinite) ? sound : values.slice();
  }

  private ofKnown(series: Output): (hour: number) => Verdict | undefined {
    const { name, fuel, mw, states } = series;
    const { steps, hole, addsUp } = this.outputs;
    const totals = judgeAbsences(series, this.outputs, this.balance);
    const sound = this.balanced(mw).map((value, hour) =>
      totals[hour] === HOLE || states[hour] === NULL ? NaN : value,
    );
    const days = new SurroundingDays(steps.hours, sound, fuel === 'solar');
    const [first, last] = [mw.findIndex((value) => value >= 0), mw.findLastIndex((value) => value >= 0)];
    const [oldest, newest] = [steps.counts.findIndex(Boolean), steps.counts.findLastIndex(Boolean)];
    // A plant that is idle for some days leaves no hole either, so a hole nearby keeps the gap open.
    const nearHole = isNear(
      Float64Array.from(totals, (verdict) => Number(verdict === HOLE)),
      LEAST_ENDED_HOURS,
    );
    const isGone = (hour: number, hoursFromValue: number): boolean =>
      totals[hour] === WHOLE && hoursFromValue > (nearHole[hour] ? STOPPED_HOURS : 0);
    const hasEnded = newest - last >= LEAST_ENDED_HOURS;
    // A fuel that the older header of EIA has no column for is counted under another there.
    const beginsLate = addsUp || first - oldest >= LEAST_ENDED_HOURS;

    return (hour) => {
      if (states[hour] !== NULL)
        return totals[hour] === HOLE ? blank(`"${name}" is 0, and ${UNUSUAL_HOLE}`) : undefined;
      if (hasEnded && isGone(hour, hour - last))
        return hour - last > STOPPED_HOURS
          ? undefined
          : without(name, 'which has ended: the totals are whole without it');
      if (beginsLate && isGone(hour, first - hour))
        return addsUp
          ? undefined
          : { ...without(name, 'which begins later: the totals are whole without it'), mayCome: true };
      const total = this.total.levelAt(hour);
      const shortfall = this.hole.levelAt(hour) / total;
      // The zone has no such plants, or has them under another name by now.
      if (addsUp && Math.abs(hole[hour]!) < NO_SHORTFALL * total && Number.isNaN(days.nearAt(hour)))
        return undefined;
      if (days.levelAt(hour) > LARGE_SHARE * total)
        return blank(`"${name}" is null and makes over 5% of generation`);
      if (totals[hour] === HOLE) return blank(`"${name}" is null, and ${UNUSUAL_HOLE}`);
      if (days.isEverSeen(hour))
        return { ...without(name, 'which is null and makes under 5% of generation'), mayCome: true };
      // Null at this time of day only, its own hours have no part in that level.
      if (shortfall > this.largeShortfall || (first >= 0 && hole[hour]! > LARGE_SHORTFALL.exact * total))
        return blank(
          `${addsUp ? 'some fuels have' : `"${name}" has`} no values and the rest falls far short of the publisher's totals`,
        );
      if (addsUp) return undefined;
      const evidence = Number.isNaN(shortfall)
        ? 'nothing shows how large it is'
        : 'load and trade show no hole that is large for this zone';
      return without(name, `which has no values: ${evidence}`);
    };
  }

  private ofUnknown({ name, mw }: Output): (hour: number) => Verdict | undefined {
    const days = new SurroundingDays(this.outputs.steps.hours, mw);
    const isEmpty = mw.every(Number.isNaN);
    return (hour) => {
      // It belongs to another time of the zone's history.
      if (!isEmpty && Number.isNaN(mw[hour]) && Number.isNaN(days.nearAt(hour))) return undefined;
      const level = days.levelAt(hour);
      if (!(level > LARGE_SHARE * (this.total.levelAt(hour) + level)))
        return without(name, 'an unknown series that is under 5% of generation');
      if (this.hole.levelAt(hour) < level / 2)
        return without(name, "an unknown series that the publisher's totals leave no room for");
      return blank(`the unknown series "${name}" may be over 5% of generation`);
    };
  }
}
