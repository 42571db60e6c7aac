import { setTimeout as sleep } from 'node:timers/promises';
import { Client, credentials, Metadata, type ServiceError, status } from '@grpc/grpc-js';
import type { SparkAddress } from './address.js';
import { isDropped } from './failures.js';
import { keepalive, patienceMs, silenceMs } from './patience.js';
import { type Method, wireOf } from './protocol.js';

const DROPS_IN_A_ROW = 6;
const PAUSE_MS = 200;

/** gRPC calls to one server, none of which waits for ever. They fail with gRPC's own errors. */
export class Connection {
  private readonly grpc: Client;
  private readonly metadata = new Metadata();
  private hasAnswered = false;
  private closed = false;

  constructor({ host, secure, token }: SparkAddress) {
    this.grpc = new Client(host, secure ? credentials.createSsl() : credentials.createInsecure(), {
      'grpc.max_receive_message_length': -1,
      'grpc.service_config_disable_resolution': 1,
      'grpc.max_reconnect_backoff_ms': 5_000,
      // A shared connection that is stuck would hold up this process's later sessions too.
      'grpc.use_local_subchannel_pool': 1,
      ...keepalive(),
    });
    if (token) this.metadata.set('authorization', `Bearer ${token}`);
  }

  call<Reply>(method: Method, request: object, limitMs = patienceMs()): Promise<Reply> {
    return new Promise((resolve, reject) => {
      const options = { deadline: Date.now() + limitMs };
      this.grpc.makeUnaryRequest(...wireOf<Reply>(method), request, this.metadata, options, (error, reply) =>
        error ? reject(error) : resolve(reply!),
      );
    });
  }

  upload<Reply>(method: Method, requests: object[]): Promise<Reply> {
    return new Promise((resolve, reject) => {
      const options = { deadline: Date.now() + silenceMs() };
      const stream = this.grpc.makeClientStreamRequest(
        ...wireOf<Reply>(method),
        this.metadata,
        options,
        (error, reply) => (error ? reject(error) : resolve(reply!)),
      );
      for (const request of requests) stream.write(request);
      stream.end();
    });
  }

  /** Fails with DEADLINE_EXCEEDED when the next reply is too long in coming. */
  async *stream<Reply>(method: Method, request: object): AsyncGenerator<Reply> {
    const replies = this.grpc.makeServerStreamRequest(...wireOf<Reply>(method), request, this.metadata);
    const silent = { code: status.DEADLINE_EXCEEDED, details: '' };
    const watch = (): NodeJS.Timeout =>
      setTimeout(() => replies.destroy(Object.assign(new Error('silent'), silent)), silenceMs());
    let timer = watch();
    try {
      for await (const reply of replies as AsyncIterable<Reply>) {
        clearTimeout(timer);
        this.hasAnswered = true;
        yield reply;
        timer = watch();
      }
    } finally {
      clearTimeout(timer);
      replies.on('error', () => {}).cancel();
    }
  }

  /** For a call that does no harm if the server gets it twice. */
  async repeating<Reply>(call: () => Promise<Reply>): Promise<Reply> {
    for (let drops = 1; ; drops++) {
      try {
        const reply = await call();
        this.hasAnswered = true;
        return reply;
      } catch (error) {
        await this.recover(error as ServiceError, drops);
      }
    }
  }

  /** Waits until a connection that was dropped is back. Throws the error if it is of another kind, or lasts. */
  async recover(error: ServiceError, dropsInARow: number): Promise<void> {
    // A wrong address should be reported at once.
    const wasNeverThere =
      !this.hasAnswered && /No connection established|Name resolution/.test(error.details);
    if (!isDropped(error) || wasNeverThere || dropsInARow > DROPS_IN_A_ROW) throw error;
    await sleep(PAUSE_MS * 2 ** (dropsInARow - 1));
    if (this.closed) throw error;
    await new Promise<void>((resolve, reject) =>
      this.grpc.waitForReady(Date.now() + patienceMs(), (late) => (late ? reject(error) : resolve())),
    );
  }

  close(): void {
    this.closed = true;
    this.grpc.close();
  }
}
