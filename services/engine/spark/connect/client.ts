import { randomUUID } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { Client, credentials, Metadata, type ServiceError } from '@grpc/grpc-js';
import { GridlakeError } from '../../../runtime/errors.js';
import { DEFAULT_PORT, type SparkAddress } from './address.js';
import { explainFailure } from './failures.js';
import { INTERRUPT_ALL, type Method, type Relation, wireOf } from './protocol.js';

const CALL_MS = 60_000;
const FAREWELL_MS = 5_000;
const CHUNK_BYTES = 1 << 20;

/** A call that the server refuses once the session is closed, and where the executors can make it. */
export interface SessionProbe {
  origin: string;
  path: string;
  request: Uint8Array;
}

/** One session on a Spark Connect server. Its views, settings and files are its own. */
export class SparkClient {
  private readonly grpc: Client;
  private readonly metadata = new Metadata();
  private readonly identity: object;
  private settings: Record<string, string> = {};
  private abandoned = false;

  constructor(private readonly address: SparkAddress) {
    const { host, secure, token, user } = address;
    this.grpc = new Client(host, secure ? credentials.createSsl() : credentials.createInsecure(), {
      'grpc.max_receive_message_length': -1,
      'grpc.service_config_disable_resolution': 1,
    });
    if (token) this.metadata.set('authorization', `Bearer ${token}`);
    this.identity = { session: randomUUID(), user: { id: user } };
  }

  /** Makes these the session's settings, and gives those of an earlier call back to the server. */
  async configure(settings: Record<string, string>): Promise<void> {
    const keys = Object.keys(this.settings).filter((key) => !(key in settings));
    const pairs = Object.entries(settings)
      .filter(([key, value]) => this.settings[key] !== value)
      .map(([key, value]) => ({ key, value }));
    if (keys.length > 0) await this.call('Config', { operation: { unset: { keys } } });
    if (pairs.length > 0) await this.call('Config', { operation: { set: { pairs } } });
    this.settings = settings;
  }

  /** Our own address for the server may be a proxy or a forwarded port, so this takes the one that the cluster uses. */
  async probe(): Promise<SessionProbe> {
    const keys = ['spark.driver.host', 'spark.connect.grpc.binding.port'];
    const { pairs } = await this.call<{ pairs: { value: string }[] }>('Config', {
      operation: { getIfSet: { keys } },
    });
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
    const { receipts } = await new Promise<{ receipts: { intact: boolean }[] }>((resolve, reject) => {
      const wire = wireOf<{ receipts: { intact: boolean }[] }>('AddArtifacts');
      const upload = this.grpc.makeClientStreamRequest(...wire, this.metadata, (error, reply) =>
        error ? reject(explainFailure(error, this.address.host)) : resolve(reply!),
      );
      const first = { name: `files/${name}`, bytes: content.length, chunks: chunks.length, chunk: chunks[0] };
      upload.write({ ...this.identity, first });
      for (const next of chunks.slice(1)) upload.write({ ...this.identity, next });
      upload.end();
    });
    if (!receipts[0]?.intact)
      throw new GridlakeError(`${name} was damaged on its way to Spark`, { fix: 'run the command again' });
  }

  /** From now on a query that fails never settles, so that being cancelled is not reported as an error. */
  abandon(): void {
    this.abandoned = true;
  }

  /** Cancels whatever is running, and frees what the session holds. */
  async close(): Promise<void> {
    if (Object.keys(this.settings).length === 0) return this.grpc.close();
    // A server that cannot be told drops the session by itself when it has been idle.
    await this.call('Interrupt', { type: INTERRUPT_ALL }, FAREWELL_MS)
      .then(() => this.call('ReleaseSession', {}, FAREWELL_MS))
      .catch(() => {});
    this.grpc.close();
  }

  private async *execute(plan: object): AsyncGenerator<Uint8Array> {
    const replies = this.grpc.makeServerStreamRequest(
      ...wireOf('ExecutePlan'),
      { ...this.identity, plan },
      this.metadata,
    );
    try {
      for await (const { batch } of replies as AsyncIterable<{ batch?: { arrow: Uint8Array } }>)
        if (batch) yield batch.arrow;
    } catch (error) {
      if (this.abandoned) await new Promise(() => {});
      throw explainFailure(error as ServiceError, this.address.host);
    } finally {
      replies.on('error', () => {}).cancel();
    }
  }

  private async finish(replies: AsyncGenerator<unknown>): Promise<void> {
    while (!(await replies.next()).done);
  }

  private call<Reply>(method: Method, request: object, patienceMs = CALL_MS): Promise<Reply> {
    return new Promise((resolve, reject) => {
      const options = { deadline: Date.now() + patienceMs };
      this.grpc.makeUnaryRequest(
        ...wireOf<Reply>(method),
        { ...this.identity, ...request },
        this.metadata,
        options,
        (error, reply) => (error ? reject(explainFailure(error, this.address.host)) : resolve(reply!)),
      );
    });
  }
}

export const uniqueName = (prefix: string): string =>
  `${prefix}_${randomUUID().replaceAll('-', '').slice(0, 16)}`;
