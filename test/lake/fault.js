// Preloaded into a real gridlake process. At its FAULT_STEP-th change to the lake, it is killed, finds the disk full,
// or stops until it is continued.
import { isMainThread } from 'node:worker_threads';
import { openStorage } from '../../dist/services/storage/open.js';

const { FAULT, FAULT_STEP, GRIDLAKE_LAKE } = process.env;
const storage = Object.getPrototypeOf(await openStorage(GRIDLAKE_LAKE));
let step = 0;

for (const method of isMainThread ? ['write', 'put', 'rename', 'remove'] : []) {
  const original = storage[method];
  storage[method] = async function (...args) {
    const isHeartbeat = method === 'write' && args[0].endsWith('/beat');
    if (!isHeartbeat && ++step === Number(FAULT_STEP)) {
      process.stderr.write(`fault at ${method} ${args[0]}\n`);
      if (FAULT !== 'ENOSPC') process.kill(process.pid, FAULT);
    }
    if (FAULT === 'ENOSPC' && step >= Number(FAULT_STEP) && method !== 'remove') {
      throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });
    }
    return original.apply(this, args);
  };
}
