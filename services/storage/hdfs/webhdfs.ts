import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { posix } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import type { Reporter } from '../../base/reporter.js';
import type { HdfsAddress } from './address.js';
import { explainFalseRename, explainHttpFs } from './failures.js';
import type { Content, Reply } from './http.js';
import { Transport } from './transport.js';

export interface FileStatus {
  /** The name in its folder, and empty for the path that was asked about. */
  pathSuffix: string;
  type: 'FILE' | 'DIRECTORY' | 'SYMLINK';
  length: number;
  modificationTime: number;
}

/** The few operations of Hadoop's WebHDFS REST API that a lake needs. Paths are absolute. */
export class WebHdfs {
  private readonly transport: Transport;
  private isNameNode = false;

  constructor(
    private readonly address: HdfsAddress,
    reporter: Reporter,
  ) {
    this.transport = new Transport(address, reporter);
  }

  async status(path: string): Promise<FileStatus | undefined> {
    return (
      await this.transport.call<{ FileStatus: FileStatus }>({ method: 'GET', op: 'GETFILESTATUS', path })
    )?.FileStatus;
  }

  /** A folder's entries, or a file's own status. */
  async list(path: string): Promise<FileStatus[] | undefined> {
    type Listing = { FileStatuses: { FileStatus: FileStatus[] } };
    return (await this.transport.call<Listing>({ method: 'GET', op: 'LISTSTATUS', path }))?.FileStatuses
      .FileStatus;
  }

  read(path: string): Promise<Buffer | undefined> {
    return this.open(path, buffer);
  }

  /** Streams the file through a hash, and into a local file if one is named. */
  sha256(path: string, localFile?: string): Promise<string | undefined> {
    return this.open(path, async (body) => {
      const hash = createHash('sha256');
      async function* hashed(): AsyncGenerator<Buffer> {
        for await (const chunk of body) yield (hash.update(chunk as Buffer), chunk);
      }
      if (localFile) await pipeline(hashed(), createWriteStream(localFile));
      else for await (const chunk of body) hash.update(chunk as Buffer);
      return hash.digest('hex');
    });
  }

  /** `content` is called again for each try. */
  async create(path: string, content: () => Content): Promise<void> {
    await this.refuseHttpFs(path);
    await this.transport.transfer(
      { method: 'PUT', op: 'CREATE', path, parameters: { overwrite: 'true' } },
      {
        content,
        finish: buffer,
        // A DataNode that refuses a large upload may only hang up. This draws the reason from the NameNode.
        beforeRetry: () => this.makeFolder(posix.dirname(path)),
      },
    );
  }

  /** Moves a file or a folder. Without `makeFolder`, it fails if the destination's folder is not there. */
  async rename(path: string, destination: string, makeFolder = true): Promise<void> {
    await this.refuseHttpFs(path);
    if (makeFolder) await this.makeFolder(posix.dirname(destination));
    let replyWasLost = false;
    try {
      const answer = await this.transport.call<{ boolean?: boolean }>({
        method: 'PUT',
        op: 'RENAME',
        path,
        // With this option HDFS replaces the target atomically.
        parameters: { destination, renameoptions: 'OVERWRITE' },
        onLostReply: () => (replyWasLost = true),
      });
      if (answer?.boolean === false) throw explainFalseRename(this.address.shown + path, destination);
    } catch (error) {
      // A request that is sent again fails if the first was carried out. Without a lost reply, the same state
      // means that the source was never there.
      if (!replyWasLost || (await this.status(path)) || !(await this.status(destination))) throw error;
    }
  }

  async delete(path: string, recursive: boolean): Promise<void> {
    await this.refuseHttpFs(path);
    await this.transport.call({
      method: 'DELETE',
      op: 'DELETE',
      path,
      parameters: { recursive: String(recursive) },
    });
  }

  /** Comes before every write, and asks the server until it has once answered as a NameNode. */
  private async refuseHttpFs(path: string): Promise<void> {
    if (this.isNameNode) return;
    if (await this.transport.isHttpFs(path)) throw explainHttpFs(this.address.shown + this.address.path);
    this.isNameNode = true;
  }

  private async makeFolder(path: string): Promise<void> {
    await this.transport.call({ method: 'PUT', op: 'MKDIRS', path });
  }

  private open<T>(path: string, finish: (reply: Reply) => Promise<T>): Promise<T | undefined> {
    return this.transport.transfer({ method: 'GET', op: 'OPEN', path }, { finish });
  }
}
