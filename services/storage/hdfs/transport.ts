import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, GridlakeError } from '../../base/errors.js';
import type { Reporter } from '../../base/reporter.js';
import { type HdfsAddress, mapped } from './address.js';
import { explainDataNode, explainNameNode, explainRefusal, Refusal, Unreachable } from './failures.js';
import { type Content, type Method, type Reply, send } from './http.js';

export interface Operation {
  method: Method;
  op: string;
  /** Absolute. */
  path: string;
  parameters?: Record<string, string>;
  /** Called when a request got no answer, so it may or may not have been carried out. */
  onLostReply?: () => void;
}

const NAMENODE_TRIES = 3;
const DATANODE_TRIES = 6;
const ASKS_FOR_ANOTHER_NODE = 12;
const PAUSE_MS = 200;

const safeModeSeconds = (): number => Number(process.env.GRIDLAKE_SAFE_MODE_WAIT) || 120;

const isBrokenConnection = (error: unknown): boolean =>
  /^(ECONNRESET|EPIPE|ETIMEDOUT|ERR_STREAM_PREMATURE)/.test(codeOf(error) ?? '');

const isFileContent = ({ statusCode, headers }: Reply): boolean =>
  statusCode === 200 && String(headers['content-type']).startsWith('application/octet-stream');

/** Carries WebHDFS operations through safe mode and lost DataNodes. A missing file is undefined. */
export class Transport {
  private readonly lostNodes = new Set<string>();
  private toldOfSafeMode = false;

  constructor(
    private readonly address: HdfsAddress,
    private readonly reporter: Reporter,
  ) {}

  /** An operation that the NameNode answers by itself. */
  call<T>(operation: Operation): Promise<T | undefined> {
    return this.patiently(operation, async () => {
      const reply = await this.askNameNode(operation);
      const body = await text(reply).catch((error: unknown) => {
        operation.onLostReply?.();
        throw new Unreachable(new URL(this.address.origin), error);
      });
      if (body === '' && operation.op === 'RENAME') return {} as T;
      if (!String(reply.headers['content-type']).includes('json')) throw Refusal.parse(reply.statusCode!, '');
      return JSON.parse(body) as T;
    });
  }

  /** HttpFS redirects an upload to itself, with `data=true`. Asking where to upload creates nothing. */
  async isHttpFs(path: string): Promise<boolean> {
    const operation = { method: 'PUT', op: 'CREATE', path } as const;
    const target = await this.patiently(operation, async () =>
      this.redirectIn(await this.askNameNode(operation), operation),
    );
    return target?.searchParams.get('data') === 'true';
  }

  /** An operation in two steps: the NameNode names a DataNode, which takes or gives the bytes. */
  transfer<T>(
    operation: Operation,
    steps: {
      content?: () => Content;
      finish: (reply: Reply) => Promise<T>;
      beforeRetry?: () => Promise<unknown>;
    },
  ): Promise<T | undefined> {
    return this.patiently(operation, async () => {
      for (let attempt = 1; ; attempt++) {
        const first = await this.askNameNode(operation);
        // HttpFS gives the bytes itself.
        const isDirect = operation.op === 'OPEN' && isFileContent(first);
        const named = isDirect ? new URL(this.address.origin) : await this.chooseDataNode(first, operation);
        const url = isDirect ? named : mapped(named, this.address);
        try {
          return await steps.finish(isDirect ? first : await send(url, operation.method, steps.content?.()));
        } catch (error) {
          const failure = isBrokenConnection(error) ? new Unreachable(url, error) : error;
          const isPassing = failure instanceof Refusal && !failure.isPermanent && !failure.isSafeMode;
          if (!isPassing && !(failure instanceof Unreachable)) throw failure;
          if (attempt === DATANODE_TRIES)
            throw isPassing ? failure : explainDataNode(failure as Unreachable, this.shown(operation));
          this.lostNodes.add(named.host);
          await steps.beforeRetry?.();
          await sleep(PAUSE_MS * (attempt - 1));
        }
      }
    });
  }

  /** The NameNode takes minutes to notice a dead DataNode, and until then keeps naming it. */
  private async chooseDataNode(first: Reply, operation: Operation): Promise<URL> {
    let url = await this.redirectIn(first, operation);
    for (let ask = 0; ask < ASKS_FOR_ANOTHER_NODE && this.lostNodes.has(url.host); ask++) {
      // It excludes only what it knows by IP address, and otherwise picks at random, so ask more than once.
      const parameters = { ...operation.parameters, excludedatanodes: url.hostname };
      const last = url;
      url = await this.askNameNode({ ...operation, parameters })
        .then((reply) => this.redirectIn(reply, operation))
        .catch(() => last);
    }
    return url;
  }

  private async redirectIn(reply: Reply, operation: Operation): Promise<URL> {
    await text(reply);
    const { statusCode = 0, headers } = reply;
    if (statusCode !== 307 || typeof headers.location !== 'string') throw Refusal.parse(statusCode, '');
    const url = new URL(headers.location, this.address.origin);
    if (url.protocol === 'https:' || this.address.origin.startsWith('http:')) return url;
    throw new GridlakeError('the NameNode redirected from HTTPS to plain HTTP', {
      file: this.shown(operation),
      fix: 'set dfs.http.policy on the DataNodes too',
    });
  }

  private async askNameNode({ method, op, path, parameters, onLostReply }: Operation): Promise<Reply> {
    const url = new URL(
      `/webhdfs/v1${path.split('/').map(encodeURIComponent).join('/') || '/'}`,
      this.address.origin,
    );
    url.search = Object.entries({ op, ...this.address.credentials, ...parameters })
      .map(([name, value]) => `${name}=${encodeURIComponent(value)}`)
      .join('&');
    for (let attempt = 1; ; attempt++) {
      try {
        return await send(url, method);
      } catch (error) {
        if (!(error instanceof Unreachable)) throw error;
        if (codeOf(error.cause) !== 'ECONNREFUSED') onLostReply?.();
        if (attempt === NAMENODE_TRIES) throw error;
        await sleep(PAUSE_MS * attempt);
      }
    }
  }

  private async patiently<T>(operation: Operation, work: () => Promise<T>): Promise<T | undefined> {
    const file = this.shown(operation);
    for (const deadline = Date.now() + safeModeSeconds() * 1000; ; await sleep(500)) {
      try {
        return await work();
      } catch (error) {
        if (error instanceof Unreachable) throw explainNameNode(error, file);
        if (!(error instanceof Refusal)) throw error;
        if (error.isMissing && operation.method === 'GET') return undefined;
        if (!error.isSafeMode) throw explainRefusal(error, file);
        if (!this.toldOfSafeMode)
          this.reporter.notice(`HDFS is in safe mode. Waiting up to ${safeModeSeconds()} s for it to leave.`);
        this.toldOfSafeMode = true;
        if (Date.now() < deadline) continue;
        throw new GridlakeError(`HDFS is still in safe mode after ${safeModeSeconds()} s`, {
          file,
          fix: 'wait for its DataNodes to report, or run `hdfs dfsadmin -safemode leave`',
        });
      }
    }
  }

  private shown({ path }: Operation): string {
    return this.address.shown + path;
  }
}
