import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { withMongo } from '../services/publish/mongo/connect.js';
import { installed, runTool } from './install.js';
import { freePort } from './ports.js';
import { STACK, startServer } from './servers.js';

const VERSION = '7.0.34';

/** The one on the PATH, or else conda-forge's build of the series that Compose runs. */
export async function installMongod(): Promise<string> {
  if (spawnSync('mongod', ['--version']).status === 0) return 'mongod';
  const folder = await installed(`mongod-${VERSION}`, (draft) => {
    const from = ['--override-channels', '--channel', 'conda-forge'];
    return runTool('micromamba', [
      'create',
      '--yes',
      '-p',
      join(draft, 'env'),
      ...from,
      `mongodb=${VERSION}`,
    ]);
  });
  return join(folder, 'env', 'bin', 'mongod');
}

/** Starts mongod with passwords required, and returns the variable that leads to it. */
export async function startMongo(): Promise<Record<string, string>> {
  const port = await freePort();
  const data = join(STACK, 'mongo');
  await mkdir(data);
  const args = [
    '--auth',
    '--bind_ip',
    '127.0.0.1',
    '--port',
    String(port),
    '--dbpath',
    data,
    '--nounixsocket',
    '--wiredTigerCacheSizeGB',
    '0.25',
  ];
  await startServer({ name: 'mongod', program: await installMongod(), args, port });
  const password = randomBytes(12).toString('hex');
  // A server with no user yet lets a local client create the first.
  await withMongo(`mongodb://127.0.0.1:${port}/admin`, (admin) =>
    admin.command({ createUser: 'gridlake', pwd: password, roles: ['root'], writeConcern: { j: true } }),
  );
  return { GRIDLAKE_MONGO: `mongodb://gridlake:${password}@127.0.0.1:${port}/gridlake?authSource=admin` };
}
