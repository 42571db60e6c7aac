import { NESO_FUELS, NESO_TABLES } from '../publishers/neso.js';
import { seriesNames } from '../../lake/datasets.js';
import { LARGE_SHARE } from './absences.js';
import type { Evidence, Figures } from './figures.js';
import { Mix, PARTIAL, ROW, sharesOf } from './mix.js';
import { HIGHEST_INTENSITY } from '../../lake/neso-limit.js';

/** NESO's own intensity, and the shares of domestic generation: imports are not broken down by fuel. */
export async function nesoFigures(offer: string, evidence: Evidence): Promise<Figures> {
  const { hours } = evidence;
  const [actuals, percents] = [
    await evidence.read(NESO_TABLES.intensity),
    await evidence.read(NESO_TABLES.mix),
  ];
  const mix = new Mix(hours);
  const halves = [hours.blanks().fill(0), hours.blanks().fill(0)];
  for (const name of seriesNames(percents.table.columns).sort()) {
    const [fuel, cells] = [NESO_FUELS.get(name), percents.table.columns[name] as Float64Array];
    const amounts = hours.blanks();
    percents.counts.forEach((count, hour) => {
      const pair = count === 2 ? [cells[percents.starts[hour]!]!, cells[percents.starts[hour]! + 1]!] : [];
      pair.forEach((percent, half) => {
        if (Number.isNaN(percent)) return;
        amounts[hour] = (amounts[hour]! || 0) + Math.max(0, percent) / 2;
        if (fuel || name === 'imports') halves[half]![hour]! += percent;
        else mix.findings.add(hour, `left the unknown fuel "${name}" out of the shares`);
      });
    });
    if (fuel) mix.add(fuel, amounts);
  }

  const { mean, lowest, highest } = actuals.summary('actual');
  actuals.counts.forEach((count, hour) => {
    if (actuals.stamped[hour]) mix.rows[hour] = count === 2 ? ROW : PARTIAL;
    const fault =
      lowest[hour]! <= 0 ? 'a false 0' : highest[hour]! > HIGHEST_INTENSITY && 'an impossible spike';
    if (fault || count !== 2) mean[hour] = NaN;
    if (Number.isNaN(mean[hour])) mix.holes[hour] = 1;
    if (count !== 2) return mix.blank(hour);
    if (fault) mix.findings.add(hour, `left blank, as NESO gives ${fault}`);
    if (halves.every((known) => Math.abs(known[hour]! / 100 - 1) <= LARGE_SHARE)) return;
    const why = percents.counts[hour] === 2 ? 'the known fuels do not add up' : 'NESO has no mix';
    mix.blank(hour, `no carbon-free or renewable share, as ${why}`);
  });
  const measures = { carbon_intensity: mean, carbon_intensity_lifecycle: hours.blanks(), ...sharesOf(mix) };
  return { mix, isInShares: true, measures, holes: new Map([[offer, mix.holes]]), caveats: [] };
}
