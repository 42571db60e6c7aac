import { randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline as pipe } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { GridlakeError, messageOf } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { isClutter, kindOf, readHead } from '../storage/file-kind.js';
import { type Problem, problemOf } from './problem.js';
import { GET_IT_AGAIN, tooLarge, UnrelatedFile } from './refusals.js';
import type { Member } from './zip.js';

export interface Named {
  /** What messages call it. */
  name: string;
  /** What the manifest calls it. Neither has a URL's secrets. */
  origin: string;
}

export interface LocalFile extends Named {
  path: string;
}

/** Throws for a file that is not wanted, by its first bytes, so that a large one is never unpacked or read. */
export interface Screen {
  file(name: string, head: Buffer): void;
  workbook(name: string, members: readonly Member[]): Promise<void>;
}

type Content = () => AsyncIterable<Buffer>;

const damaged = (Refusal: typeof GridlakeError, error: unknown): GridlakeError =>
  new Refusal(`it cannot be unpacked: ${messageOf(error)}`, {
    fix: `${GET_IT_AGAIN}, or unpack it yourself`,
  });

export async function headOf(content: Content, bytes = LIMITS.headBytes): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of content()) {
      chunks.push(chunk);
      if ((size += chunk.length) >= bytes) break;
    }
  } catch (error) {
    // What came before the damage still tells whose file it is.
    if (size === 0) throw damaged(UnrelatedFile, error);
  }
  return Buffer.concat(chunks).subarray(0, bytes);
}

/** Takes the files out of one source, through any zips and gzips. */
export class Unpacker {
  readonly files: LocalFile[] = [];
  readonly problems: Problem[] = [];
  private unpacked = 0;

  constructor(
    private readonly folder: string,
    private readonly screen?: Screen,
  ) {}

  async add(file: LocalFile, depth = 0): Promise<void> {
    try {
      const head = readHead(file.path);
      this.screen?.file(file.name, head);
      const kind = kindOf(head);
      if (kind !== 'zip' && kind !== 'gzip') return void this.files.push(file);
      if (depth > LIMITS.archiveDepth)
        throw new UnrelatedFile(`archives are nested more than ${LIMITS.archiveDepth} deep`, {
          fix: 'unpack it yourself',
        });
      if (kind === 'zip') return await this.addZip(file, depth);
      // A failure on either side reaches the reader of the last stream.
      await this.extract(
        file,
        () => pipe(createReadStream(file.path), createGunzip({ chunkSize: 1 << 16 }), () => {}),
        0,
        depth,
      );
    } catch (error) {
      this.problems.push(problemOf(file.name, error));
    }
  }

  private async addZip(file: LocalFile, depth: number): Promise<void> {
    const { isWorkbook, withZip } = await import('./zip.js');
    await withZip(file.path, async (members) => {
      if (isWorkbook(members)) {
        await this.screen?.workbook(file.name, members);
        return void this.files.push(file);
      }
      for (const member of members) {
        if (member.name.split('/').some(isClutter)) continue;
        const named = { name: `${file.name}!${member.name}`, origin: `${file.origin}!${member.name}` };
        await this.extract(named, () => member.content(), member.bytes, depth).catch((error: unknown) =>
          this.problems.push(problemOf(named.name, error)),
        );
      }
    });
  }

  private async extract(named: Named, content: Content, declaredBytes: number, depth: number): Promise<void> {
    const head = await headOf(content);
    this.screen?.file(named.name, head);
    const Refusal = kindOf(head) === 'text' ? GridlakeError : UnrelatedFile;
    const check = (bytes: number): void => {
      if (bytes > LIMITS.fileBytes) throw tooLarge('the unpacked file', LIMITS.fileBytes, Refusal);
      if (this.unpacked + bytes > LIMITS.unpackedBytes)
        throw tooLarge('the unpacked archive', LIMITS.unpackedBytes);
    };
    check(declaredBytes);
    let size = 0;
    async function* counted(): AsyncGenerator<Buffer> {
      try {
        for await (const chunk of content()) {
          check((size += chunk.length));
          yield chunk;
        }
      } catch (error) {
        throw error instanceof GridlakeError || (error as NodeJS.ErrnoException).syscall
          ? error
          : damaged(Refusal, error);
      }
    }
    const path = join(this.folder, randomUUID());
    await pipeline(counted, createWriteStream(path)).finally(() => (this.unpacked += size));
    await this.add({ name: named.name, origin: named.origin, path }, depth + 1);
  }
}
