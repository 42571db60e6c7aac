import { HOUR_MS } from '../../runtime/durations.js';
import type { Period } from '../../runtime/periods.js';
import type { Authority, AuthorityHour } from './eia-authority.js';
import { FUELS } from './factors.js';
import { addTo, type Mix, totalOf } from './mix.js';
import { LARGE_SHARE } from './null-rule.js';
import { SurroundingDays } from './surrounding-days.js';

/** Each makes over 5% of the whole, which a file cannot show of one that has not reported in it. */
export const LARGE_AUTHORITIES = ['ERCO', 'MISO', 'PJM', 'SOCO', 'SWPP'];

interface Sum {
  mix: Mix;
  imputed: number;
  /** The usual megawatts of all authorities, and of those without figures. */
  usual: number;
  missing: number;
  isReported: boolean;
  hasSpike: boolean;
  findings: string[];
}

function addAuthority(sums: ReadonlyMap<number, Sum>, authority: Authority): void {
  const hours = authority.hours();
  const byTime = new Map(hours.map((hour) => [hour.datetime, hour]));
  const times = [...new Set([...byTime.keys(), ...sums.keys()])].sort((a, b) => a - b);
  const outputs = times.map((time) => byTime.get(time)?.mix).map((mix) => (mix ? totalOf(mix) : NaN));
  const days = new SurroundingDays(times, outputs);
  for (const [time, sum] of sums) {
    const hour = byTime.get(time);
    const usual = days.levelAt(time);
    sum.usual += usual || 0;
    sum.isReported ||= hour !== undefined;
    sum.hasSpike ||= hour?.hasSpike ?? false;
    // An authority's own small gaps would bury the notices that matter to the sum.
    const findings = hour?.findings.filter((finding) => /spike|unknown series/.test(finding)) ?? [];
    sum.findings.push(...findings.map((finding) => `${authority.code} ${finding}`));
    if (hour?.mix) {
      for (const fuel of FUELS) addTo(sum.mix, fuel, hour.mix[fuel] ?? 0);
      if (hour.isImputed) sum.imputed += totalOf(hour.mix);
    } else if (Number.isNaN(usual)) sum.missing += LARGE_AUTHORITIES.includes(authority.code) ? Infinity : 0;
    else sum.missing += usual;
  }
}

/** An hour is blank when the authorities that lack it usually make over 5% between them. */
export function sumOfAuthorities(authorities: Iterable<Authority>, period: Period): AuthorityHour[] {
  const sums = new Map<number, Sum>();
  for (let time = period.from; time < period.until; time += HOUR_MS) {
    sums.set(time, {
      mix: {},
      imputed: 0,
      usual: 0,
      missing: 0,
      isReported: false,
      hasSpike: false,
      findings: [],
    });
  }
  for (const authority of authorities) addAuthority(sums, authority);
  return [...sums]
    .filter(([, { isReported }]) => isReported)
    .map(([datetime, { mix, imputed, usual, missing, hasSpike, findings }]) => {
      const lacksMuch = missing > LARGE_SHARE * usual;
      if (lacksMuch) findings.push('left blank, as authorities with over 5% of generation have no figures');
      else if (missing > 0)
        findings.push('left out authorities with no figures, which make under 5% of generation');
      const isImputed = imputed > LARGE_SHARE * totalOf(mix);
      return { datetime, mix: lacksMuch || hasSpike ? null : mix, hasSpike, findings, isImputed };
    });
}
