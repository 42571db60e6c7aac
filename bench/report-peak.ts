// Loaded into a gridlake process with --import, to leave its peak resident memory in a file, in bytes.
import { writeFileSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

if (isMainThread) {
  process.on('exit', () =>
    writeFileSync(process.env.BENCH_PEAK_FILE!, String(process.resourceUsage().maxRSS * 1024)),
  );
}
