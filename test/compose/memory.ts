import { createInterface } from 'node:readline';
import { PROJECT, startCompose } from './project.ts';

const MIB_IN = { B: 2 ** -20, KiB: 2 ** -10, MiB: 1, GiB: 2 ** 10 };
const SAMPLE = new RegExp(`${PROJECT}-([\\w-]+)-\\d+ ([\\d.]+)(\\w+) / ([\\d.]+)(\\w+)`);

/** Samples each service's memory, until the returned function prints the peaks. */
export function watchMemory() {
  const peaks = {};
  const { child } = startCompose('stats', '--format', '{{.Name}} {{.MemUsage}}');
  createInterface(child.stdout).on('line', (line) => {
    const [, service, amount, unit, limitAmount, limitUnit] = SAMPLE.exec(line) ?? [];
    const [used, limit] = [amount * MIB_IN[unit], limitAmount * MIB_IN[limitUnit]];
    if (used > (peaks[service]?.used ?? 0)) peaks[service] = { used, limit };
  });
  return function printPeaks() {
    child.kill();
    const rows = Object.entries(peaks).map(([service, { used, limit }]) => ({
      service,
      peak_mib: Math.round(used),
      limit_mib: Math.round(limit),
      of_limit_pct: Math.round((100 * used) / limit),
    }));
    console.table(rows.sort((a, b) => b.of_limit_pct - a.of_limit_pct));
  };
}
