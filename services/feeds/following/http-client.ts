import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { copyFile, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Feed, FeedClient } from '../publishers/feed.js';
import { withoutSecrets } from '../../base/address.js';
import { cacheFolder } from '../../base/cache-folder.js';
import { MINUTE_MS } from '../../base/durations.js';
import { sha256, sha256OfFile } from '../../base/hash.js';
import type { Reporter } from '../../base/reporter.js';
import { roughDuration } from '../../base/words.js';
import { replaceFile } from '../../base/rename.js';
import type { Download, Downloaded, Stamp } from '../../storage/download/request.js';
import { BY_HAND, DownloadError } from '../../storage/download/failure.js';
import { downloadWithRetries } from '../../storage/download/retry.js';
import { onMirror } from '../../storage/download/mirror.js';
import { Pace } from './pace.js';

const LONGEST_PAUSE_MS = 5 * MINUTE_MS;
/** A country's year is under 10 MB, and EIA's half year under 50. */
const MOST_BYTES = { text: 32e6, file: 200e6 };
const UNPACED = { burst: 1, everyMs: 0 };
const LATER = 'check your connection, and try again later. What was fetched so far is in the lake';

export interface ClientOptions {
  mirror?: string;
  /** A scratch folder that outlasts the client. */
  folder: string;
  reporter: Reporter;
}

/** What the cache knows of a file beside it. */
interface Kept {
  stamp: Stamp;
  sha256: string;
}

export class HttpFeedClient {
  readonly pace: Pace;
  private readonly files = new Map<string, Promise<string | undefined>>();

  constructor(
    private readonly feed: Feed,
    private readonly options: ClientOptions,
  ) {
    this.pace = new Pace(`${feed.name} ${options.mirror ?? ''}`, options.mirror ? UNPACED : feed.pace);
  }

  /** The same client, whose texts give up at the signal. */
  until(signal: AbortSignal | undefined): FeedClient {
    return { text: (url) => this.text(url, signal), file: (url) => this.file(url) };
  }

  async text(url: string, signal?: AbortSignal): Promise<{ status: number; body: string }> {
    const { mirror } = this.options;
    const { pathname, search } = new URL(url);
    const address = mirror ? onMirror(mirror, pathname.slice(1), search.slice(1)) : url;
    const { status, path } = (await this.get(address, {
      telling: [400, 404, 422],
      showsItsEnd: true,
      mostBytes: MOST_BYTES.text,
      signal,
    }))!;
    return { status, body: await readFile(path, 'utf8').finally(() => rm(path)) };
  }

  file(url: string): Promise<string | undefined> {
    const { mirror } = this.options;
    const address = mirror ? onMirror(mirror, posix.basename(new URL(url).pathname)) : url;
    if (!address.includes('://')) return Promise.resolve(existsSync(address) ? address : undefined);
    if (!this.files.has(address)) this.files.set(address, this.changedFile(address));
    return this.files.get(address)!;
  }

  /** Keeps a copy in the user's cache, so that a file which has not changed is not sent again. */
  private async changedFile(address: string): Promise<string | undefined> {
    const copy = join(cacheFolder('feeds'), sha256(address).slice(0, 32));
    const kept = await readFile(`${copy}.json`, 'utf8')
      .then((text) => JSON.parse(text) as Kept)
      .then(async (known) => ((await sha256OfFile(copy)) === known.sha256 ? known : undefined))
      .catch(() => undefined);
    const fetched = await this.get(address, {
      telling: [404],
      known: kept?.stamp,
      mostBytes: MOST_BYTES.file,
    });
    if (!fetched) return copy;
    if (fetched.status === 404) return undefined;
    // The copy only saves a download, so failing to keep it is no error.
    if (fetched.stamp) await keep(fetched.path, fetched.stamp, copy).catch(() => {});
    return fetched.path;
  }

  private async get(address: string, more: Partial<Download>): Promise<Downloaded | undefined> {
    const { folder, reporter } = this.options;
    const file = withoutSecrets(address);
    const fail = (reason: string, fix = LATER): DownloadError =>
      new DownloadError(`the feed ${this.feed.name} cannot be fetched: ${reason}`, {
        file,
        fix: fix.includes(BY_HAND) ? LATER : fix,
      });
    if (!/^https?:/i.test(address) || !URL.canParse(address))
      throw fail('the mirror is not an http:// or https:// URL', 'check --mirror');
    const path = join(folder, randomUUID());
    const { signal = new AbortController().signal } = more;
    return downloadWithRetries(
      { url: new URL(address), path, known: undefined, connectMs: 10_000, ...more, signal },
      {
        firstByteSeconds: 60,
        longestPauseMs: LONGEST_PAUSE_MS,
        refusals: 6,
        fail,
        onPause: (ms) => {
          this.pace.pause(ms);
          // Shorter ones are the publisher's usual pace, which the progress shows.
          if (ms > MINUTE_MS && ms <= LONGEST_PAUSE_MS)
            reporter.notice(`${this.feed.name} asks for a pause of ${roughDuration(ms)}.`);
        },
        beforeTry: async () => {
          const waitMs = this.pace.waitMs();
          if (waitMs > LONGEST_PAUSE_MS)
            throw fail(`the server has asked to wait ${roughDuration(waitMs)} more`, 'try again later');
          await sleep(this.pace.book(), undefined, { signal });
        },
      },
    );
  }
}

async function keep(path: string, stamp: Stamp, copy: string): Promise<void> {
  await mkdir(cacheFolder('feeds'), { recursive: true, mode: 0o700 });
  await replaceFile(copy, (draft) => copyFile(path, draft));
  await writeFile(`${copy}.json`, JSON.stringify({ stamp, sha256: await sha256OfFile(path) } satisfies Kept));
}
