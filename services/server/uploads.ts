import { createWriteStream } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { silentReporter } from '../base/reporter.js';
import { withScratch } from '../base/scratch.js';
import { byteSize } from '../base/words.js';
import { RunCutOff, runInChild } from '../commands/run/child/child-run.js';
import { Lane } from './lane.js';
import { SERVER_LIMITS } from './limits.js';
import type { Upload } from './read-upload.js';
import { type Outcome, Refusal, valueOf } from './refusal.js';
import type { WrittenTable } from './written-table.js';

const READ = { module: new URL('./read-upload.js', import.meta.url).href, name: 'readUpload' };
const INSTEAD = 'Give a shorter period, or use `gridlake footprint`';

async function* withinLimit(request: IncomingMessage): AsyncGenerator<Buffer> {
  const { uploadBytes } = SERVER_LIMITS;
  function check(bytes: number): void {
    if (bytes > uploadBytes)
      throw new Refusal(413, `the file is larger than the limit of ${byteSize(uploadBytes)}. ${INSTEAD}`);
  }
  check(Number(request.headers['content-length']));
  let bytes = 0;
  // The connection stays open, since a browser shows no refusal until it has sent the rest.
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    check((bytes += chunk.length));
    yield chunk;
  }
}

/** A process can be stopped whatever a file makes it do, and takes no thread or memory from the other routes. */
async function readInChild(input: Upload, stop: AbortSignal): Promise<Outcome> {
  const seconds = SERVER_LIMITS.uploadMs / 1000;
  const supervision = { seconds, reporter: silentReporter, print: console.error, stop };
  return (await runInChild({ ...READ, input }, supervision).catch((error: unknown) => {
    stop.throwIfAborted();
    if (!(error instanceof RunCutOff && error.reason.includes('timed out'))) throw error;
    throw new Refusal(503, `the file could not be read within the limit of ${seconds} s. ${INSTEAD}`);
  })) as Outcome;
}

/** Meters' files, read one at a time. Each lies in a private folder until its process is gone. */
export class Uploads {
  private readonly lane = new Lane<Outcome>();
  private held = 0;

  constructor(private readonly lake: string | undefined) {}

  async footprint(
    request: IncomingMessage,
    asked: Pick<Upload, 'name' | 'options' | 'isCsv'>,
    gone: AbortSignal,
  ): Promise<WrittenTable> {
    const { uploads, unpackedBytes } = SERVER_LIMITS;
    if (this.held >= uploads)
      throw new Refusal(429, `${uploads} files are waiting already. Send it again in a moment`);
    this.held++;
    return withScratch(async (folder) => {
      const file = join(folder, 'upload');
      await pipeline(withinLimit(request), createWriteStream(file), { signal: gone });
      const upload = { ...asked, file, lake: this.lake, unpackedBytes };
      let reading: Promise<Outcome> | undefined;
      const read = (stop: AbortSignal) => (reading = readInChild(upload, stop));
      // The lane lets go at once of a client that has gone, while its process may still be writing here.
      return valueOf<WrittenTable>(
        await this.lane.run(file, read, gone).finally(() => Promise.allSettled([reading])),
      );
    })
      .catch((error: unknown) => {
        request.resume();
        gone.throwIfAborted();
        throw error;
      })
      .finally(() => this.held--);
  }
}
