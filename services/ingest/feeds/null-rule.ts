import type { Generation, Series } from './generation.js';
import { SURROUNDING_DAYS, SurroundingDays } from './surrounding-days.js';

/** Above this share of generation in the surrounding days, a series matters to its zone. */
export const LARGE_SHARE = 0.05;
// Sound German days fall short of their load by up to 8%.
const LARGE_SHORTFALL = 0.1;
const NO_SHORTFALL = 0.01;

export interface Verdict {
  blanks: boolean;
  /** For a notice. None where there is nothing to tell. */
  finding?: string;
}

const blank = (why: string): Verdict => ({ blanks: true, finding: `left blank, as ${why}` });
const without = (name: string, why: string): Verdict => ({
  blanks: false,
  finding: `left out "${name}", ${why}`,
});

/** Decides whether an hour can do without a series that is null, or whose name is unknown. */
export class NullRule {
  private readonly days = new Map<Series, SurroundingDays>();
  private readonly fuelled: SurroundingDays[] = [];
  private readonly shortfall: SurroundingDays;
  private readonly addsUp: boolean;

  /** Values beyond `limit` are spikes, and say nothing of what is usual. */
  constructor({ times, series, shortfall, addsUp }: Generation, limit: number) {
    const sound = (value: number) => (Math.abs(value) > limit ? NaN : value);
    for (const one of series) {
      const output = one.values.map((value) => Math.max(0, one.fuel ? sound(value) : value));
      const days = new SurroundingDays(times, output, one.fuel === 'solar');
      this.days.set(one, days);
      if (one.fuel) this.fuelled.push(days);
    }
    this.shortfall = new SurroundingDays(times, shortfall.map(sound));
    this.addsUp = addsUp;
  }

  ofNull(series: Series, time: number): Verdict {
    const { name } = series;
    const days = this.days.get(series)!;
    const total = this.totalAt(time);
    const shortfall = this.shortfall.levelAt(time) / total;
    const isUnseen = !days.hasValueNear(time);
    // The zone has no such plants, or has them under another name by now.
    if (this.addsUp && Math.abs(shortfall) < NO_SHORTFALL && !days.hasValueNear(time, SURROUNDING_DAYS)) {
      return { blanks: false };
    }
    if (days.levelAt(time) > LARGE_SHARE * total)
      return blank(`"${name}" is null and makes over 5% of generation`);
    if (!isUnseen) return without(name, 'which is null and makes under 5% of generation');
    if (shortfall > LARGE_SHORTFALL) {
      const which = this.addsUp ? 'some fuels have' : `"${name}" has`;
      return blank(`${which} no values and the rest falls over 10% short of the publisher's totals`);
    }
    if (this.addsUp) return { blanks: false };
    const evidence = Number.isNaN(shortfall)
      ? 'nothing shows how large it is'
      : 'load and trade show no large hole';
    return without(name, `which has no values: ${evidence}`);
  }

  ofUnknown(series: Series, time: number): Verdict {
    const level = this.days.get(series)!.levelAt(time);
    if (!(level > LARGE_SHARE * (this.totalAt(time) + level))) {
      return without(series.name, 'an unknown series that is under 5% of generation');
    }
    if (this.shortfall.levelAt(time) < level / 2) {
      return without(series.name, "an unknown series that the publisher's totals leave no room for");
    }
    return blank(`the unknown series "${series.name}" may be over 5% of generation`);
  }

  private totalAt(time: number): number {
    return this.fuelled.reduce((sum, days) => sum + (days.levelAt(time) || 0), 0);
  }
}
