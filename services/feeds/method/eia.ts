import { EIA_SERIES, eiaMeanings } from '../publishers/eia-columns.js';
import { listed } from '../../base/words.js';
import { LARGE_SHARE, STOPPED_HOURS } from './absences.js';
import { usFactors } from './factors.js';
import type { Evidence, Figures } from './figures.js';
import { mixOf } from './hourly-mixes.js';
import { measuresOf, Mix, ROW } from './mix.js';
import { SurroundingDays } from './surrounding-days.js';

/** Each makes over 5% of the whole, which the lake cannot show of one that has never had figures. */
const LARGE_AUTHORITIES = ['ERCO', 'MISO', 'PJM', 'SOCO', 'SWPP'];
const CISO_STAMPS_SOUND_FROM = Date.UTC(2022, 6);

async function authorityMix(code: string, evidence: Evidence): Promise<Mix> {
  const steps = await evidence.read(`eia-${code}`);
  const mix = mixOf(steps, eiaMeanings(code));
  mix.estimated.set(steps.summary(EIA_SERIES.imputed).mean);
  steps.summary(EIA_SERIES.disputed).mean.forEach((isDisputed, hour) => {
    if (isDisputed) mix.blank(hour, 'left blank, as two rows with that stamp differ');
  });
  return mix;
}

/** An hour is blank when the authorities that lack it usually make over 5% between them. */
async function sumOf(codes: readonly string[], evidence: Evidence): Promise<Mix> {
  const { hours } = evidence;
  const sum = new Mix(hours);
  const [imputed, missing] = [new Float64Array(hours.length), new Float64Array(hours.length)];
  for (const code of codes) {
    const mix = await authorityMix(code, evidence);
    const [first, last] = [mix.rows.indexOf(ROW), mix.rows.lastIndexOf(ROW)];
    const isLarge = LARGE_AUTHORITIES.includes(code);
    if (first < 0 && !isLarge) continue;
    const total = mix.total();
    const outputs = total.map((mw, hour) => (mw > 0 || mix.idle[hour] ? mw : NaN));
    const days = new SurroundingDays(hours, outputs);
    for (const [fuel, amounts] of mix.fuels) sum.add(fuel, amounts);
    outputs.forEach((mw, hour) => {
      sum.rows[hour] = Math.max(sum.rows[hour]!, mix.rows[hour]!);
      if (mw >= 0) imputed[hour]! += mix.estimated[hour]! * mw;
      // Small authorities come and go.
      else if (isLarge || (hour > first - STOPPED_HOURS && hour < last + STOPPED_HOURS))
        missing[hour]! += days.levelAt(hour) || (isLarge ? Infinity : 0);
    });
    // An authority's own small gaps would bury the notices that matter to the sum.
    for (const [finding, found] of mix.findings.hours)
      for (const hour of /its supply is far above|unknown series/.test(finding) ? found : [])
        sum.findings.add(hour, `${code} ${finding}`);
  }
  sum.total().forEach((mw, hour) => {
    sum.estimated[hour] = Number(imputed[hour]! > LARGE_SHARE * mw);
    if (sum.rows[hour] !== ROW) sum.blank(hour);
    else if (mw === 0 || missing[hour]! * (1 - LARGE_SHARE) > LARGE_SHARE * mw)
      sum.blank(hour, 'left blank, as authorities with over 5% of generation have no figures');
    else if (missing[hour]! > 0) {
      sum.findings.add(hour, 'left out authorities with no figures, which make under 5% of generation');
      sum.holes[hour] = 1;
    }
  });
  return sum;
}

/** Of one balancing authority, or of the sum of them all. */
export async function eiaFigures(
  offer: string,
  only: string | undefined,
  evidence: Evidence,
): Promise<Figures> {
  const codes = evidence.tablesOf(offer).map((table) => table.replace('eia-', ''));
  const mix = await (only ? authorityMix(only, evidence) : sumOf(codes, evidence));
  const unlisted = only ? [] : LARGE_AUTHORITIES.filter((code) => !codes.includes(code));
  const caveats = [
    codes.includes('CISO') && `CISO's "Other Fuel Sources" are taken for batteries, and left out`,
    (only === 'PJM' || (only === 'CISO' && evidence.hours.first < CISO_STAMPS_SOUND_FROM)) &&
      'it is known to have stamped some hours wrongly, which are taken as EIA gives them',
    unlisted.length > 0 && `US lacks ${listed(unlisted)}, for which EIA's file has no rows at all`,
  ].filter((caveat) => caveat !== false);
  return { mix, measures: measuresOf(mix, usFactors(only)), holes: new Map([[offer, mix.holes]]), caveats };
}
