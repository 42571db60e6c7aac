import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { Catalog } from '../engine/job/catalog.js';
import { storageOf } from '../lake/open.js';
import { codeOf, GridlakeError, messageOf, wrongCall } from '../base/errors.js';
import { hasFlag, list, type Option, type Options, text, toggle, whole } from '../base/options.js';
import { defineCommand, type OptionsOf } from '../commands/command.js';
import { ignoredByIngest } from '../commands/ingest.js';
import { ENGINE_OPTIONS, type EngineOptions } from '../engine/session/options.js';
import { DEFAULT_OUT } from '../publish/out-folder.js';
import { silentReporter } from '../base/reporter.js';
import { withScratch } from '../base/scratch.js';
import { listed } from '../base/words.js';
import { isLoopback } from './guard.js';
import { runSchedule, SCHEDULE_OPTIONS } from './schedule.js';
import { type LakeState, ServedLake } from './served-lake.js';

// Tools would act on the sample's fictional figures, so there is no --or-sample.
const SCHEDULING = Object.fromEntries(
  Object.entries<Option>(SCHEDULE_OPTIONS)
    .filter(([name]) => name !== 'orSample' && !(name in ENGINE_OPTIONS))
    .map(([name, option]) => [name, { ...option, only: hasFlag(option) ? 'command line' : 'config' }]),
) as {
  [
    Name in Exclude<keyof typeof SCHEDULE_OPTIONS, 'orSample' | keyof EngineOptions>
  ]: (typeof SCHEDULE_OPTIONS)[Name] & { only: 'command line' };
};

const OPTIONS = {
  port: whole('port', 0, 65_535, 'The port to listen on. 8420 by default, and 0 for any that is free.'),
  host: text(
    'address',
    'The address to listen on, 127.0.0.1 by default. Any other needs a token, or public.',
  ),
  token: {
    ...text('token', 'What clients must send as their key.'),
    only: 'library',
    variable: 'GRIDLAKE_TOKEN',
  },
  public: toggle('Let anyone who reaches the host read the lake.'),
  allowHost: list(
    text(
      'name',
      "Answer to this host name besides loopback's, such as a proxy's. Any other is then refused.",
    ),
  ),
  cors: list(text('origin', 'Let pages of this origin read the answers. * stands for any.')),
  ...ENGINE_OPTIONS,
} satisfies Options;

type ServeOptions = OptionsOf<typeof OPTIONS>;

export interface Server {
  /** As in `http://127.0.0.1:8420`. */
  url: string;
  /** Stops it. */
  close(): Promise<void>;
}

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
async function startServer(options: ServeOptions): Promise<Server> {
  const {
    host = '127.0.0.1',
    port = 8420,
    out = DEFAULT_OUT,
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
  const app = await (await import('./app.js')).appOf(lake, out, { token, hosts, origins: cors }, warn);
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

export default defineCommand({
  name: 'serve',
  about:
    'Serves the report, current figures and forecasts over HTTP. With --cron, the command runs the schedule too.',
  examples: ['serve', 'serve AT --cron "10 * * * *"'],
  options: { ...OPTIONS, ...SCHEDULING },
  ignores: (options) =>
    options.cron === undefined
      ? {
          names: Object.keys(SCHEDULING),
          when: 'without --cron, as it then only reads the lake',
          fix: 'add --cron "10 * * * *" to run the pipeline too',
        }
      : ignoredByIngest(options),
  call: startServer,
  show: ({ token, ...options }, screen) =>
    screen.untilStopped(async (stop, log) => {
      // The schedule's runs, and so the users' jobs, have no use for it.
      delete process.env.GRIDLAKE_TOKEN;
      const reporter = { notice: (message: string) => log('warn', 'notice', { message }), progress() {} };
      const server = await startServer({ ...options, token, reporter });
      log('info', 'serving', { url: server.url });
      // No browser opens the address that stands for all of them.
      screen.notice(
        `Open ${server.url.replace(/0\.0\.0\.0|\[::]/, '127.0.0.1')}/ in a browser. Ctrl-C stops the server.`,
      );
      try {
        if (options.cron !== undefined)
          await runSchedule({ ...options, needsLive: true }, options.cron, stop, log);
        else if (!stop.aborted) await once(stop, 'abort');
      } finally {
        await server.close();
      }
    }),
});
