// A thread that kills a run whose parent is gone. Nobody else would hold it to its time limit, and its main
// thread may be too busy to notice.
import { setTimeout as sleep } from 'node:timers/promises';
import { workerData as parentPid } from 'node:worker_threads';
import { CANCELLING_MS } from './messages.js';

const PAUSE_MS = 500;

while (process.ppid === parentPid) await sleep(PAUSE_MS);
await sleep(CANCELLING_MS);
process.kill(process.pid, 'SIGKILL');
