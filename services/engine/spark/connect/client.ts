import { randomUUID } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { type ServiceError, status } from '@grpc/grpc-js';
import { GridlakeError } from '../../../base/errors.js';
import { DEFAULT_PORT, type SparkAddress } from './address.js';
import { Connection } from './connection.js';
import { executePlan, FAREWELL_MS } from './execution.js';
import { explainFailure, isDropped } from './failures.js';
import { INTERRUPT_ALL, type Relation, wireOf } from './protocol.js';

const CHUNK_BYTES = 1 << 20;

/** A call that the server refuses once the session is closed, and where the executors can make it. */
export interface SessionProbe {
  origin: string;
  path: string;
  request: Uint8Array;
}

/** One session on a Spark Connect server. Its views, settings and files are its own. */
export class SparkClient {
  private readonly connection: Connection;
  private readonly identity: object;
  private settings: Record<string, string> = {};
  /** With this, a server that was restarted refuses a query, and does not run it without our settings. */
  private serverSession: string | undefined;
  /** Set once the server is given up on, so that cleaning up does not wait for it all over again. */
  private lost: GridlakeError | undefined;
  private abandoned = false;

  constructor(private readonly address: SparkAddress) {
    this.connection = new Connection(address);
    this.identity = { session: randomUUID(), user: { id: address.user } };
  }

  /** Makes these the session's settings, and gives those of an earlier call back to the server. */
  async configure(settings: Record<string, string>): Promise<void> {
    const keys = Object.keys(this.settings).filter((key) => !(key in settings));
    const pairs = Object.entries(settings)
      .filter(([key, value]) => this.settings[key] !== value)
      .map(([key, value]) => ({ key, value }));
    if (keys.length > 0) await this.config({ unset: { keys } });
    if (pairs.length > 0) await this.config({ set: { pairs } });
    this.settings = settings;
  }

  /** Our own address for the server may be a proxy or a forwarded port, so this takes the one that the cluster uses. */
  async probe(): Promise<SessionProbe> {
    const keys = ['spark.driver.host', 'spark.connect.grpc.binding.port'];
    const pairs = await this.config({ getIfSet: { keys } });
    const [host, port] = pairs.map(({ value }) => value);
    const [path, encode] = wireOf('Config');
    const request = encode({ ...this.identity, operation: { getIfSet: { keys: [] } } });
    return { origin: `http://${host}:${port || DEFAULT_PORT}`, path, request };
  }

  /** The result in pieces, each an Arrow stream of its own. */
  sql(query: string): AsyncGenerator<Uint8Array> {
    return this.execute({ query: { sql: { query } } });
  }

  /** For a statement without a result. */
  async run(statement: string): Promise<void> {
    await this.finish(this.sql(statement));
  }

  /** Returns the view's name. */
  async view(relation: Relation): Promise<string> {
    const name = uniqueName('view');
    await this.finish(this.execute({ command: { view: { of: relation, name } } }));
    return name;
  }

  /** Spark copies the file to each executor before the session's next task there. */
  async addFile(name: string, content: Uint8Array): Promise<void> {
    // The server finishes a file only on a chunk after the first, so there is always one, if only an empty one.
    const chunks = Array.from(
      { length: Math.max(2, Math.ceil(content.length / CHUNK_BYTES)) },
      (_, index) => {
        const data = content.subarray(index * CHUNK_BYTES, (index + 1) * CHUNK_BYTES);
        return { data, crc: crc32(data) };
      },
    );
    const first = { name: `files/${name}`, bytes: content.length, chunks: chunks.length, chunk: chunks[0] };
    const requests = [{ first }, ...chunks.slice(1).map((next) => ({ next }))].map((part) => ({
      ...this.identity,
      ...part,
    }));
    const { receipts } = await this.persist(() =>
      this.connection.upload<{ receipts: { intact: boolean }[] }>('AddArtifacts', requests),
    );
    if (!receipts[0]?.intact)
      throw new GridlakeError(`${name} was damaged on its way to Spark`, { fix: 'run the command again' });
  }

  /** From now on a query that fails never settles, so that being cancelled is not reported as an error. */
  abandon(): void {
    this.abandoned = true;
  }

  /** Cancels whatever is running, and frees what the session holds. */
  async close(): Promise<void> {
    if (Object.keys(this.settings).length === 0) return this.connection.close();
    // A server that cannot be told drops the session by itself when it has been idle.
    await this.connection
      .call('Interrupt', { ...this.identity, type: INTERRUPT_ALL }, FAREWELL_MS)
      .then(() => this.connection.call('ReleaseSession', this.identity, FAREWELL_MS))
      .catch(() => {});
    this.connection.close();
  }

  private async *execute(plan: object): AsyncGenerator<Uint8Array> {
    if (this.serverSession === undefined) await this.config({ getIfSet: { keys: [] } });
    if (this.lost) throw this.lost;
    try {
      yield* executePlan(this.connection, { ...this.identity, serverSession: this.serverSession }, plan);
    } catch (error) {
      await this.fail(error as ServiceError);
    }
  }

  private async finish(replies: AsyncGenerator<unknown>): Promise<void> {
    while (!(await replies.next()).done);
  }

  private async config(operation: object): Promise<{ value: string }[]> {
    type Reply = { pairs: { value: string }[]; serverSession: string };
    const reply = await this.persist(() =>
      this.connection.call<Reply>('Config', { ...this.identity, operation }),
    );
    this.serverSession ??= reply.serverSession;
    return reply.pairs;
  }

  private async persist<Reply>(call: () => Promise<Reply>): Promise<Reply> {
    if (this.lost) throw this.lost;
    return this.connection.repeating(call).catch((error: unknown) => this.fail(error as ServiceError));
  }

  private async fail(error: ServiceError): Promise<never> {
    if (this.abandoned) await new Promise(() => {});
    const failure = explainFailure(error, this.address.host);
    if (isDropped(error) || error.code === status.DEADLINE_EXCEEDED) this.lost = failure;
    throw failure;
  }
}

export const uniqueName = (prefix: string): string =>
  `${prefix}_${randomUUID().replaceAll('-', '').slice(0, 16)}`;
