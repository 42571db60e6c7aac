import { HOUR_MS } from '../../runtime/durations.js';
import type { Generation } from './generation.js';
import { addTo, type Mix, totalOf } from './mix.js';
import { NullRule } from './null-rule.js';
import { spikeLimit } from './spikes.js';

export interface MixHour {
  datetime: number;
  /** The sum of its steps' megawatts. Null for a blank. */
  mix: Mix | null;
  hasSpike: boolean;
  /** What a notice should say of it. */
  findings: string[];
}

/** The hours of a zone's generation, after the spike guard and the null rule. */
export function hourlyMixes(generation: Generation): MixHour[] {
  const limit = spikeLimit(generation);
  const rule = new NullRule(generation, limit);
  const hours: MixHour[] = [];
  generation.times.forEach((time, step) => {
    if (time % HOUR_MS === 0) hours.push({ datetime: time, mix: {}, hasSpike: false, findings: [] });
    const hour = hours.at(-1)!;
    if (generation.series.every(({ values }) => Number.isNaN(values[step]))) {
      hour.mix = null;
      hour.findings.push('left blank, as every series is null');
      return;
    }
    for (const series of generation.series) {
      const value = series.values[step]!;
      if (!series.fuel || Number.isNaN(value)) {
        const { blanks, finding } = series.fuel ? rule.ofNull(series, time) : rule.ofUnknown(series, time);
        if (blanks) hour.mix = null;
        if (finding) hour.findings.push(finding);
      } else if (Math.abs(value) > limit) {
        hour.mix = null;
        hour.hasSpike = true;
        hour.findings.push(`left blank, as "${series.name}" has an impossible spike`);
      } else if (hour.mix) addTo(hour.mix, series.fuel, value);
    }
  });
  for (const hour of hours) {
    if (hour.mix && totalOf(hour.mix) === 0) hour.findings.push('left blank, as there is no generation');
  }
  return hours;
}
