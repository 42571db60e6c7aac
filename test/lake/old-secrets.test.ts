import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { history, ingest, query, status } from '../../dist/services/index.js';
import { openStorage } from '../../dist/services/storage/open.js';
import { writeLake } from '../../dist/services/lake/writer.js';
import { silentReporter } from '../../dist/services/base/reporter.js';
import { folderState, tempFolder, textIn } from '../support/folders.ts';
import { twoHours } from '../support/inputs.ts';

afterEach(() => vi.unstubAllEnvs());

/** It took one hour from each of 258 share links, half of which are archived. Its run left out two more addresses. */
function releasedLake() {
  const lake = join(tempFolder(), 'lake');
  cpSync(join(import.meta.dirname, 'released/version-3-links'), lake, { recursive: true });
  return lake;
}

const shownBy = async (lake) => {
  const { sources, runs } = await status({ lake });
  return { sources, runs, history: await history({ lake }) };
};

test('reading a released lake shows no secret, and changes nothing', async () => {
  const lake = releasedLake();
  const before = folderState(lake);
  const shown = await shownBy(lake);
  expect(JSON.stringify(shown)).not.toContain('SECRET');
  expect(new Set(shown.sources.map(({ origin }) => origin)).size).toBe(258);
  expect(shown.runs[0].leftOut).toContain('127.0.0.1:18433/…/gone.csv: the download failed');
  expect(folderState(lake)).toEqual(before);
});

test('its links are still skipped as unchanged, and that ingest takes their secrets out', async () => {
  // A proxy stands in for the port that the links name.
  const proxy = createServer(({ url }, response) => {
    const time = new Date(Date.UTC(2024, 0, 1, Number(/SECRET-(\d+)/.exec(url)[1])));
    response.end(`datetime,zone,carbon_intensity\n${time.toISOString()},IT,200\n`);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => proxy.close());
  vi.stubEnv('http_proxy', `127.0.0.1:${proxy.address().port}`)
    .stubEnv('no_proxy', '')
    .stubEnv('NO_PROXY', '');

  const lake = releasedLake();
  expect(textIn(lake)).toContain('SECRET');
  const sources = [0, 1, 2, 3, 257].map((hour) => `http://127.0.0.1:18433/s/SECRET-${hour}/hourly.csv`);
  for (const state of ['as released', 'upgraded']) {
    expect(await ingest({ lake, sources, mirror: 'http://127.0.0.1:1' })).toMatchObject({
      filesRead: 0,
      filesUnchanged: 5,
    });
    expect(textIn(lake), state).not.toContain('SECRET');
  }
  expect(await query('query1', { lake, asOf: 1 })).toMatchObject([{ hours: 257 }]);
});

test('the upgrade can be cut off after any change to the lake', async () => {
  const lake = releasedLake();
  const before = await shownBy(lake);
  let cuts = 0;
  for (let isDone = false; !isDone; cuts++) {
    const storage = await openStorage(lake);
    const rename = storage.rename.bind(storage);
    let renames = 0;
    storage.rename = (...paths) =>
      renames++ < cuts ? rename(...paths) : Promise.reject(new Error('cut off'));
    isDone = await writeLake(storage, silentReporter, async () => true).catch((error) => {
      expect(error.message).toBe('cut off');
      return false;
    });
    expect(await shownBy(lake)).toEqual(before);
  }
  expect(cuts).toBeGreaterThan(16);
  expect(textIn(lake)).not.toContain('SECRET');
});

test('a first commit cleans the records of the runs that failed before it', async () => {
  const folder = tempFolder({ 'it.csv': twoHours('IT', 200) });
  const lake = join(folder, 'lake');
  cpSync(join(releasedLake(), 'runs'), join(lake, 'runs'), { recursive: true });
  await ingest({ lake, sources: join(folder, 'it.csv'), mirror: 'http://127.0.0.1:1' });
  expect(textIn(join(lake, 'runs'))).toMatch(/^(?!.*SECRET).*gone\.csv/s);
});
