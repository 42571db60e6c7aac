// Preloaded into a gridlake process, which stops just before it first writes or renames a path with PAUSE_AT in it.
import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';

const { PAUSE_AT } = process.env;
const method = PAUSE_AT.startsWith('.') ? 'rename' : 'mkdir';
const original = fs[method];
let hasPaused = false;

fs[method] = (path, ...more) => {
  if (!hasPaused && path.includes(PAUSE_AT)) {
    hasPaused = true;
    process.stderr.write('paused\n');
    process.kill(process.pid, 'SIGSTOP');
  }
  return original(path, ...more);
};
syncBuiltinESMExports();
