import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { GridlakeError, messageOf } from '../base/errors.js';
import { groupDigits } from '../base/words.js';
import { LIMITS } from '../base/limits.js';
import { GET_IT_AGAIN, UnrelatedFile } from './refusals.js';

export interface Member {
  /** For showing only. It may say `../`, so it is never a path. */
  name: string;
  bytes: number;
  /** The unpacked content. It fails at the end if the size or the checksum is wrong. */
  content(): AsyncGenerator<Buffer>;
}

type Zip = yauzl.ZipFile & { eachEntry(): AsyncIterable<yauzl.Entry> };

function memberOf(zip: Zip, entry: yauzl.Entry): Member {
  return {
    name: (entry.fileName as unknown as Buffer).toString(),
    bytes: entry.uncompressedSize,
    async *content() {
      if (entry.isEncrypted()) throw new Error('it is locked with a password');
      let checksum = 0;
      for await (const chunk of (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
      if (checksum !== entry.crc32) throw new Error('it fails its checksum');
    },
  };
}

/** Lends `work` the files of a zip. */
export async function withZip<T>(path: string, work: (members: Member[]) => Promise<T>): Promise<T> {
  let zip: Zip | undefined;
  try {
    const members: Member[] = [];
    try {
      zip = await yauzl.openPromise(path, { autoClose: false, decodeStrings: false });
      if (zip.entryCount > LIMITS.archiveMembers) {
        throw new UnrelatedFile(
          `the zip has more files than the limit of ${groupDigits(LIMITS.archiveMembers)}`,
          {
            fix: 'unpack it, and ingest the folder',
          },
        );
      }
      for await (const entry of zip.eachEntry()) members.push(memberOf(zip, entry));
    } catch (error) {
      if (error instanceof GridlakeError) throw error;
      throw new UnrelatedFile(`the zip is damaged or cut short (${messageOf(error)})`, { fix: GET_IT_AGAIN });
    }
    return await work(members.filter((member) => !member.name.endsWith('/')));
  } finally {
    zip?.close();
  }
}

export const isWorkbook = (members: readonly Member[]): boolean =>
  members.some((member) => member.name === 'xl/workbook.xml');
