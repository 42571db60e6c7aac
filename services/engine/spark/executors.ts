import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Plugin } from 'esbuild';
import { GridlakeError } from '../../base/errors.js';
import { sha256 } from '../../base/hash.js';
import { lazily, type Lazy } from '../../base/lazily.js';
import { unbundled } from '../../base/version.js';
import { shellWord } from '../../base/words.js';
import type { JobRun } from '../engine.js';
import { encodeValue } from '../rdd/blocks.js';
import { type SparkClient, uniqueName } from './connect/client.js';
import { quoteText } from './dialect.js';
import type { Briefing, Orders } from './executor/orders.js';
import { NO_NODE_STATUS } from './wire.js';

const pathOf = (relative: string): string => fileURLToPath(unbundled(new URL(relative, import.meta.url)));
const TABS = "ROW FORMAT DELIMITED FIELDS TERMINATED BY '\\t'";

/** An executor gets the job API, without what only the main thread loads. */
const jobApiOnly = (needsArrow: boolean): Plugin => ({
  name: 'job API only',
  setup(bundler) {
    bundler.onResolve({ filter: /^gridlake$/ }, () => ({ path: pathOf('../api.js') }));
    bundler.onResolve(
      { filter: /(text-table|save-text|write-file|to-arrow)\.js$/ },
      ({ path, kind, importer }) => {
        const isOurs = kind === 'dynamic-import' && importer.startsWith(pathOf('../../'));
        return isOurs && !(needsArrow && path.includes('to-arrow')) ? { path, external: true } : undefined;
      },
    );
  },
});

const noNativeModules: Plugin = {
  name: 'no native modules',
  setup(bundler) {
    bundler.onLoad({ filter: /\.node$/ }, ({ path }) => {
      throw new GridlakeError(`the native module ${basename(path)} cannot be sent to Spark`, {
        fix: 'use a package written in JavaScript, or leave out --spark',
      });
    });
  },
};

/** The job, the packages that it imports and our executor code, as one file that needs nothing but Node. */
async function bundleJob({ file, module }: JobRun['loaded']): Promise<Buffer> {
  const contents = `import { serve } from ${JSON.stringify(pathOf('./executor/main.js'))};
    await serve(async () => (await import(${JSON.stringify(file)})).default);`;
  const needsArrow = (await readFile(new URL(unbundled(module)), 'utf8')).includes('toArrow');
  const { bundle } = await import('../job/compile.js');
  return Buffer.from(
    await bundle(file, {
      stdin: { contents, resolveDir: pathOf('.') },
      plugins: [jobApiOnly(needsArrow), noNativeModules],
    }),
  );
}

async function upload(client: SparkClient, kind: string, code: Buffer): Promise<string> {
  const name = `${kind}-${sha256(code).slice(0, 16)}.mjs`;
  await client.addFile(name, code);
  return name;
}

/** One serves every job of a session. */
export const sendWatchdog = async (client: SparkClient): Promise<Briefing['watchdog']> => ({
  file: await upload(client, 'watchdog', await readFile(pathOf('./executor/watchdog.js'))),
  probe: await client.probe(),
});

/** Wraps a query so that its rows go through Node on the executors, and come out as text columns. */
export type ThroughNode = (orders: number, cells: string[], from: string, outputs: string[]) => string;

/** Gets one job's code and orders to the executors. */
export class Executors {
  private readonly program;

  constructor(
    private readonly client: SparkClient,
    private readonly run: JobRun,
    private readonly watchdog: Lazy<Briefing['watchdog']>,
  ) {
    this.program = lazily(async () => upload(client, 'job', await bundleJob(run.loaded)));
  }

  async brief(orders: Orders[]): Promise<ThroughNode> {
    const [program, watchdog] = await Promise.all([this.program.get(), this.watchdog.get()]);
    const briefing = uniqueName('briefing');
    await this.client.addFile(
      briefing,
      encodeValue({ log: this.run.driver.currentLog(), orders, watchdog } satisfies Briefing),
    );
    const node = shellWord(process.env.GRIDLAKE_SPARK_NODE || 'node');
    // The input is drained, or Spark reports a broken pipe instead.
    const needNode = `command -v ${node} >/dev/null || { cat >/dev/null; exit ${NO_NODE_STATUS}; }`;
    // Spark keeps a session's files in a folder of their own, whose name it does not tell.
    const findFiles = `for file in ./${briefing} */${briefing}; do [ -e "$file" ] && break; done`;
    return (index, cells, from, outputs) => {
      const script = `${needNode}; ${findFiles}; exec ${node} "\${file%/*}/${program}" "$file" ${index}`;
      const columns = outputs.map((name) => `${name} STRING`).join(', ');
      return `SELECT TRANSFORM(${cells.join(', ')}) ${TABS} USING ${quoteText(script)} AS (${columns}) ${TABS} FROM ${from}`;
    };
  }
}
