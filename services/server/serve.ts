import type { AddressInfo } from 'node:net';
import { Catalog } from '../engine/job/catalog.js';
import { type LakeOptions, storageOf } from '../lake/open.js';
import { codeOf, GridlakeError, messageOf } from '../base/errors.js';
import { silentReporter } from '../base/reporter.js';
import { withScratch } from '../base/scratch.js';
import { listed } from '../base/words.js';
import { appOf } from './app.js';
import { isLoopback } from './guard.js';
import type { LakeSettings } from './reads.js';
import { type LakeState, ServedLake } from './served-lake.js';

export interface ServeOptions extends LakeOptions, LakeSettings {
  /** 8420 by default, and 0 for any that is free. */
  port?: number;
  /** The address to listen on, 127.0.0.1 by default. Beyond loopback, it needs `token` or `public`. */
  host?: string;
  /** What clients must send as their key. */
  token?: string;
  /** Let anyone who reaches `host` read the lake. */
  public?: boolean;
  /** Host names to answer to besides loopback's, such as a proxy's. Any other is then refused, on every address. */
  allowHost?: readonly string[];
  /** Origins whose pages may read the answers, or `*`. */
  cors?: readonly string[];
}

export interface Server {
  /** As in `http://127.0.0.1:8420`. */
  url: string;
  /** Stops it. */
  close(): Promise<void>;
}

const wrongCall = (reason: string, fix: string): GridlakeError =>
  new GridlakeError(reason, { fix, exitCode: 2 });

function checkAccess({ host = '127.0.0.1', token, public: isPublic, cors = [] }: ServeOptions): void {
  if (!isLoopback(host) && !token && !isPublic)
    throw wrongCall(
      `on "${host}", other machines could read the lake`,
      'set GRIDLAKE_TOKEN to a long secret that clients send as their key, or pass --public',
    );
  if (token && !/^[!-~]+$/.test(token))
    throw wrongCall(
      'the token cannot be sent in a header',
      'use ASCII letters, digits and signs, and no spaces',
    );
  for (const origin of cors)
    if (origin !== '*' && (!URL.canParse(origin) || new URL(origin).origin !== origin))
      throw wrongCall(
        `--cors "${origin}" is not an origin`,
        'write it as https://example.org, with no path, or give *',
      );
}

/** Names each such zone once, whenever it enters the lake. */
function licenceWarner(warn: (message: string) => void): (state: LakeState) => void {
  const named = new Set<string>();
  return ({ zones }) => {
    const ids = zones
      .filter(({ zone, basis }) => basis === 'electricity-maps' && !named.has(zone))
      .map(({ zone }) => zone);
    for (const id of ids) named.add(id);
    if (ids.length > 0)
      warn(
        `The figures of ${listed(ids, 6)} are from Electricity Maps' files, which may not be yours to pass on. ` +
          'Check the terms of your download, or serve only other zones with --zone.',
      );
  };
}

/** Answers HTTP requests from the lake, which it only reads, until it is closed. */
export async function startServer(options: ServeOptions): Promise<Server> {
  const {
    host = '127.0.0.1',
    port = 8420,
    token,
    allowHost = [],
    cors = [],
    reporter = silentReporter,
  } = options;
  checkAccess(options);
  const { lake: place, zones, jobs, api, format, spark } = options;
  await withScratch((scratch) => Catalog.load(jobs ?? [], scratch));
  const warn = (message: string): void => reporter.notice(message);
  const isPassedOn = !isLoopback(host) || allowHost.length > 0;
  const lake = new ServedLake(
    await storageOf({ lake: place }),
    { lake: place, zones, jobs, api, format, spark },
    isPassedOn ? licenceWarner(warn) : () => {},
  );
  const state = await lake.state();
  if (state.zones.length === 0)
    warn(`${lake.storage.locate()} has ${zones?.length ? `none of ${listed(zones)}` : 'no zone'} yet.`);

  const hosts = isLoopback(host) || allowHost.length > 0 ? allowHost : undefined;
  const app = await appOf(lake, { token, hosts, origins: cors }, warn);
  await app.listen({ host, port }).catch((error: unknown) => {
    const isTaken = codeOf(error) === 'EADDRINUSE';
    throw new GridlakeError(
      `cannot listen on ${host}, port ${port}: ${isTaken ? 'it is in use' : messageOf(error)}`,
      {
        fix: isTaken
          ? 'stop what uses it, or give another --port'
          : 'give --host an address of this machine, and a --port above 1023',
      },
    );
  });
  const bound = app.server.address() as AddressInfo;
  const address = bound.family === 'IPv6' ? `[${bound.address}]` : bound.address;
  return { url: `http://${address}:${bound.port}`, close: async () => void (await app.close()) };
}
