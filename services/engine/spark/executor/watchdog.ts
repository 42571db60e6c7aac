// A thread that ends a task's process once nobody wants its result. Spark stops a piped process only while it still
// has input for it, so a function that is busy after its last row would otherwise hold a core for good.
// This file travels to the executors alone, so it imports nothing but Node.
import { connect, type IncomingHttpHeaders } from 'node:http2';
import { setTimeout as pause } from 'node:timers/promises';
import { workerData } from 'node:worker_threads';
import type { SessionProbe } from '../connect/client.js';

const PAUSE_MS = 2_000;
const PATIENCE_MS = 10_000;
const GRPC_HEADER_BYTES = 5;

/** Only the server's own word counts: one that is slow or out of reach must not end healthy work. */
async function isClosed({ origin, path, request }: SessionProbe): Promise<boolean> {
  const message = Buffer.concat([Buffer.alloc(GRPC_HEADER_BYTES), request]);
  message.writeUInt32BE(request.length, 1);
  const connection = connect(origin).on('error', () => {});
  return new Promise<boolean>((resolve) => {
    const read = (headers: IncomingHttpHeaders): void =>
      resolve(String(headers['grpc-message']).includes('INVALID_HANDLE.SESSION_CLOSED'));
    connection
      .request(
        { ':method': 'POST', ':path': path, 'content-type': 'application/grpc', te: 'trailers' },
        { signal: AbortSignal.timeout(PATIENCE_MS) },
      )
      // A call that fails at once has its status in the first headers.
      .on('response', read)
      .on('error', () => resolve(false))
      .on('close', () => resolve(false))
      .end(message);
  }).finally(() => connection.destroy());
}

const { executorPid, probe } = workerData as { executorPid: number; probe: SessionProbe };
do await pause(PAUSE_MS);
while (process.ppid === executorPid && !(await isClosed(probe).catch(() => false)));
// The job's own thread may never yield, so it cannot be asked.
process.kill(process.pid, 'SIGKILL');
