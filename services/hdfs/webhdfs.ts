import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { posix } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import type { Reporter } from '../runtime/reporter.js';
import type { HdfsAddress } from './address.js';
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

  constructor(address: HdfsAddress, reporter: Reporter) {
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

  async rename(path: string, destination: string): Promise<void> {
    await this.makeFolder(posix.dirname(destination));
    // With this option HDFS replaces the target atomically, and reports a failure instead of answering false.
    await this.transport.call({
      method: 'PUT',
      op: 'RENAME',
      path,
      parameters: { destination, renameoptions: 'OVERWRITE' },
    });
  }

  async delete(path: string, recursive: boolean): Promise<void> {
    await this.transport.call({
      method: 'DELETE',
      op: 'DELETE',
      path,
      parameters: { recursive: String(recursive) },
    });
  }

  private async makeFolder(path: string): Promise<void> {
    await this.transport.call({ method: 'PUT', op: 'MKDIRS', path });
  }

  private open<T>(path: string, finish: (reply: Reply) => Promise<T>): Promise<T | undefined> {
    return this.transport.transfer({ method: 'GET', op: 'OPEN', path }, { finish });
  }
}
