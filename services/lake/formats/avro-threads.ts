import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import type { Batch } from '../../columns/batch.js';
import { cellsOf } from '../../columns/reshape.js';
import type { Schema } from '../../columns/schema.js';
import { free } from '../../runtime/free.js';

// DuckDB asks for each vector in a call that cannot await. So these threads are not the pool's: they are read from
// by waiting on shared memory.

export interface Orders {
  paths: string[];
  schema: Schema;
  port: MessagePort;
  /** How many messages were sent and are not yet taken. */
  unread: Int32Array;
}

/** Null ends a file. */
export type Message = { batch: Batch | null } | { error: string };

const SILENCE_MS = 120_000;

function start(paths: string[], schema: Schema) {
  const { port1, port2 } = new MessageChannel();
  const unread = new Int32Array(new SharedArrayBuffer(4));
  const workerData: Orders = { paths, schema, port: port2, unread };
  const worker = new Worker(new URL('./avro-thread.js', import.meta.url), {
    workerData,
    transferList: [port2],
  });
  // A crash shows as silence.
  worker.on('error', () => {}).unref();
  return {
    take(): Batch | null {
      while (Atomics.load(unread, 0) === 0)
        if (Atomics.wait(unread, 0, 0, SILENCE_MS) === 'timed-out')
          throw new Error('a thread that reads Avro has stopped');
      const message = receiveMessageOnPort(port1)!.message as Message;
      Atomics.sub(unread, 0, 1);
      Atomics.notify(unread, 0);
      if ('error' in message) throw new Error(message.error);
      return message.batch;
    },
    stop: () => (port1.close(), void worker.terminate()),
  };
}

/** The files' batches in order, decoded a little ahead on so many threads. A batch is valid only until the next. */
export function* readAvroOnThreads(
  paths: readonly string[],
  schema: Schema,
  count: number,
): Generator<Batch, void> {
  const threads = Array.from({ length: Math.min(count, paths.length) }, (_, thread) =>
    start(
      paths.filter((_, index) => index % count === thread),
      schema,
    ),
  );
  try {
    for (let index = 0; index < paths.length; index++)
      for (let batch; (batch = threads[index % count]!.take());) {
        yield batch;
        // This thread makes so little garbage of its own that its collector would seldom run.
        for (const column of Object.values(batch.columns)) free(cellsOf(column));
      }
  } finally {
    for (const thread of threads) thread.stop();
  }
}
