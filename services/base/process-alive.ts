import { createHash } from 'node:crypto';
import { readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { codeOf } from './errors.js';

// Containers can share a host name and still not see each other's processes.
function processNamespace(): string {
  try {
    return readlinkSync('/proc/self/ns/pid');
  } catch {
    return '';
  }
}

const machine = createHash('sha256').update(`${hostname()} ${processNamespace()}`).digest('hex').slice(0, 8);

/** Names this process in a file name, so that another can tell later whether it still runs. */
export const processTag = `${machine}-${process.pid}`;

/** True only when the tag is of this machine and its process is gone. */
export function isKnownDead(tag: string): boolean {
  const [host, pid] = tag.split('-');
  if (host !== machine) return false;
  try {
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}
