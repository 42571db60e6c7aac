import { arch, availableParallelism, cpus, totalmem, type } from 'node:os';
import { counted } from '../../base/words.js';

/** "AMD EPYC 7763, 2 cores, 24 GiB, Linux x64, Node 20.20.2". */
export const hardware = (): string =>
  [
    cpus()[0]?.model.trim() ?? 'unknown processor',
    counted(availableParallelism(), 'core'),
    `${Math.round(totalmem() / 2 ** 30)} GiB`,
    `${type()} ${arch()}`,
    `Node ${process.versions.node}`,
  ].join(', ');
