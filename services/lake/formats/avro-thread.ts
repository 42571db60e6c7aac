import { workerData } from 'node:worker_threads';
import { cellsOf } from '../../columns/reshape.js';
import { messageOf } from '../../runtime/errors.js';
import { readAvro } from './avro-read.js';
import type { Message, Orders } from './avro-threads.js';

/** Enough for a large country, so that a thread keeps busy while another's file is being taken. */
const MOST_UNREAD = 24;

const { paths, schema, port, unread } = workerData as Orders;

function send(message: Message, transfer: ArrayBuffer[] = []): void {
  while (Atomics.load(unread, 0) >= MOST_UNREAD) Atomics.wait(unread, 0, MOST_UNREAD);
  port.postMessage(message, transfer);
  Atomics.add(unread, 0, 1);
  Atomics.notify(unread, 0);
}

for (const path of paths) {
  try {
    for (const batch of readAvro(path, schema))
      send(
        { batch },
        Object.values(batch.columns).map((column) => cellsOf(column).buffer as ArrayBuffer),
      );
    send({ batch: null });
  } catch (error) {
    send({ error: `${path}: ${messageOf(error)}` });
    break;
  }
}
