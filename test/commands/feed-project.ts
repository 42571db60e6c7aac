import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, status } from '../../dist/services/index.js';
import { following } from '../feeds/following/following.ts';
import { gridlake } from '../support/gridlake.ts';

const NOW = '2025-06-01T10:20Z';
export const SINCE = '2025-05-20..';

/** A folder with a lake, a mock of the publishers, and ways to run gridlake there. */
export async function project(now = NOW, options = {}) {
  const base = await following(now, options);
  const { folder, lake, reporter, server } = base;
  const [out, env] = [join(folder, 'results'), { GRIDLAKE_MIRROR: server.url }];
  const file = (name, text) => (writeFileSync(join(folder, name), text), join(folder, name));
  return {
    ...base,
    out,
    env,
    file,
    add: (name, text, more) => base.fetch([file(name, text)], more),
    run: (more) => run({ lake, out, reporter, mirror: server.url, ...more }),
    call: (line) => gridlake(folder, line.split(' '), env),
    zones: async () => (await status({ lake })).zones.map(({ zone }) => zone),
  };
}
