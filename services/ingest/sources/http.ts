import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { originOfUrl, withoutSecrets } from '../../base/address.js';
import { BY_HAND, DownloadError } from '../../storage/download/failure.js';
import { downloadWithRetries, type Patience } from '../../storage/download/retry.js';
import type { Source } from './source.js';

/** A file behind a URL, fetched with retries and only if it has changed. */
export function httpSource(url: URL): Source {
  const [origin, shown] = [originOfUrl(url), withoutSecrets(url.href)];
  // Until it has answered, the host may be a piece of a password.
  const name = shown.includes(url.host) ? origin : shown;
  const patience: Patience = {
    firstByteSeconds: 3,
    longestPauseMs: 60_000,
    fail: (reason, fix = `check the address and your connection, or ${BY_HAND}`) =>
      new DownloadError(`the download failed: ${reason}`, { file: name, fix }),
  };
  const fetch: Source['fetch'] = async (known, { folder, signal }) => {
    const fetched = await downloadWithRetries(
      { url, path: join(folder, randomUUID()), known, signal },
      patience,
    );
    return fetched && { path: fetched.path, stamp: fetched.stamp };
  };
  return { name, origin, remote: true, fetch };
}
