// Stands in for `docker compose stats --format '{{.Name}} {{.MemUsage}}'`.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import type { Container } from './container.js';

/** The resident kibibytes of all processes, by the inode of their network, of which each container has its own. */
function residentByNetwork(): Map<number, number> {
  const totals = new Map<number, number>();
  for (const pid of readdirSync('/proc').filter((name) => /^\d+$/.test(name))) {
    try {
      const { ino } = statSync(`/proc/${pid}/ns/net`);
      const resident = /^VmRSS:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0;
      totals.set(ino, (totals.get(ino) ?? 0) + Number(resident));
    } catch {
      // It has just ended.
    }
  }
  return totals;
}

export function printMemory(containers: readonly Container[]): void {
  const resident = residentByNetwork();
  for (const { name, network, service } of containers) {
    const used = existsSync(network) && resident.get(statSync(network).ino);
    if (used && service.mem_limit)
      console.log(
        `${process.env.COMPOSE_PROJECT_NAME}-${name}-1 ${used}KiB / ${service.mem_limit.toUpperCase()}iB`,
      );
  }
}
