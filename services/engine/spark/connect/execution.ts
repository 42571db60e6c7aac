import { randomUUID } from 'node:crypto';
import { type ServiceError, status } from '@grpc/grpc-js';
import type { Connection } from './connection.js';

export const FAREWELL_MS = 5_000;

interface Reply {
  id: string;
  batch?: { arrow: Uint8Array };
  complete?: object;
}

/**
 * Runs a plan so that it outlives its connection. The server keeps its latest replies, and a new stream goes on
 * after the last one that arrived. Only a reply that says so ends the result: the end of a stream does not.
 */
export async function* executePlan(
  connection: Connection,
  identity: object,
  plan: object,
): AsyncGenerator<Uint8Array> {
  const execution = { ...identity, operation: randomUUID() };
  let after: string | undefined;
  let wasSent = false;
  let failures = 0;
  try {
    for (;;) {
      const isReattaching = wasSent;
      wasSent = true;
      const replies = isReattaching
        ? connection.stream<Reply>('ReattachExecute', { ...execution, after })
        : connection.stream<Reply>('ExecutePlan', {
            ...execution,
            plan,
            options: [{ reattach: { on: true } }],
          });
      try {
        for await (const { id, batch, complete } of replies) {
          after = id;
          failures = 0;
          if (complete) return;
          if (batch) yield batch.arrow;
        }
        failures = 0;
      } catch (thrown) {
        const error = thrown as ServiceError;
        failures++;
        // The connection was dropped before the plan arrived.
        if (isReattaching && after === undefined && /OPERATION_NOT_FOUND/.test(error.details))
          wasSent = false;
        // One silence is forgiven, since it may be this process that stood still.
        else if (error.code !== status.DEADLINE_EXCEEDED || failures > 1)
          await connection.recover(error, failures);
      }
    }
  } finally {
    // This also stops a query that is still running. If it fails, the query goes with the session.
    void connection.call('ReleaseExecute', { ...execution, all: {} }, FAREWELL_MS).catch(() => {});
  }
}
