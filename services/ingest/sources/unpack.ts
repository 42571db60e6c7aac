import { randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline as pipe } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { GridlakeError, messageOf } from '../../base/errors.js';
import { hasHeader } from '../../table/delimited.js';
import { type FileKind, kindOf, readHead } from '../../storage/file-kind.js';
import { isJson } from '../../table/json.js';
import { LIMITS } from '../../base/limits.js';
import { checkKind } from '../../table/open-tables.js';
import { type Problem, problemOf } from '../../table/problem.js';
import { GET_IT_AGAIN, tooLarge, UnrelatedFile } from '../../table/refusals.js';
import type { Member } from '../../table/zip.js';
import { HeaderSearch, mayHoldDataset } from '../datasets/recognise.js';
import type { FileOptions } from '../file-options.js';
import { refuseFailureNote } from './failure-note.js';
import { isClutter } from './local.js';
import type { LocalFile, Named } from './source.js';

type Content = () => AsyncIterable<Buffer>;

const SHARED_TEXT_BYTES = 20e6;

/** Judges a file by its first bytes, so that a large unrelated one is never unpacked or read. */
function checkedKind(head: Buffer, options: FileOptions): FileKind {
  refuseFailureNote(head);
  const kind = kindOf(head, options.encoding);
  checkKind(kind);
  if (kind !== 'text' || (options.headerRow ?? options.as ?? options.fuel) !== undefined) return kind;
  const search = new HeaderSearch(options);
  if (
    isJson(head, options.encoding)
      ? mayHoldDataset(head, options)
      : hasHeader(head, search.test, options.encoding)
  )
    return kind;
  throw search.refusal();
}

const damaged = (Refusal: typeof GridlakeError, error: unknown): GridlakeError =>
  new Refusal(`it cannot be unpacked: ${messageOf(error)}`, {
    fix: `${GET_IT_AGAIN}, or unpack it yourself`,
  });

async function headOf(content: Content, bytes = LIMITS.headBytes): Promise<Buffer> {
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

/** A header is among a workbook's shared texts or at the top of a sheet, and looking is far cheaper than parsing. */
async function mentionsDataset(members: readonly Member[], options: FileOptions): Promise<boolean> {
  for (const member of members) {
    const isShared = member.name === 'xl/sharedStrings.xml';
    if (!isShared && !member.name.startsWith('xl/worksheets/')) continue;
    const head = await headOf(() => member.content(), isShared ? SHARED_TEXT_BYTES : LIMITS.headBytes);
    if (mayHoldDataset(head, options)) return true;
  }
  return false;
}

/** Takes the files that may hold a dataset out of one source, through any zips and gzips. */
export class Unpacker {
  readonly files: LocalFile[] = [];
  readonly problems: Problem[] = [];
  private unpacked = 0;

  constructor(
    private readonly folder: string,
    private readonly options: FileOptions,
  ) {}

  async add(file: LocalFile, depth = 0): Promise<void> {
    try {
      const kind = checkedKind(readHead(file.path), this.options);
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
    const { isWorkbook, withZip } = await import('../../table/zip.js');
    await withZip(file.path, async (members) => {
      if (isWorkbook(members)) {
        if (!(await mentionsDataset(members, this.options)))
          throw new HeaderSearch(this.options).refusal();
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
    const kind = checkedKind(await headOf(content), this.options);
    const Refusal = kind === 'text' ? GridlakeError : UnrelatedFile;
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
