import { describe, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { gridlake, ROOT, start, succeeds } from '../support/gridlake.ts';
import { twoHours } from '../support/inputs.ts';

describe('a flag that takes one value', () => {
  const folder = tempFolder({ 'it.csv': twoHours('IT', 200) });

  test.each([
    ['footprint --sites a.csv --sites b.csv', '--sites', 'put all the sites into one table'],
    ['footprint a.csv --contract a.csv --contract=b.csv', '--contract', "repeat the site's row"],
    ['when --hours 2 --hours 3', '--hours', 'keep only the one'],
  ])('is refused in %s', async (call, flag, fix) => {
    const { code, stdout, stderr } = await gridlake(folder, call.split(' '));
    expect([code, stdout]).toEqual([2, '']);
    expect(stderr).toContain(`${flag} takes one value`);
    expect(stderr).toContain(fix);
  });

  test('may be repeated where nothing is lost', async () => {
    const call =
      'ingest it.csv --lake b --lake a --output csv --output json --tz UTC --tz UTC --force --force';
    await succeeds(gridlake(folder, call.split(' ')));
    expect((await gridlake(folder, ['status', '--lake', 'a'])).stdout).toContain('IT');
  });

  test('replaces the schedule of `npm run serve`', async () => {
    const args = [`${ROOT}dist/bundle/services/cli/start-serving.js`, '--port', '0', '--cron', 'mine'];
    const { stderr } = await start(process.execPath, args, { cwd: folder }).ended;
    expect(stderr).toContain('mine');
  });
});
