import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { unbundled } from '../../runtime/version.js';

const require = createRequire(import.meta.url);

/** ECharts' own minified build, which opens with its licence, after the NOTICE that the licence refers to. */
async function chartLibrary(): Promise<string> {
  const build = require.resolve('echarts/dist/echarts.min');
  const [notice, code] = await Promise.all([
    readFile(join(build, '../../NOTICE'), 'utf8'),
    readFile(build, 'utf8'),
  ]);
  return `/*\n${notice}\n*/${code}`;
}

/** Joins a compiled browser module and its imports into one script that can stand inside a page. */
async function bundle(entry: URL): Promise<string> {
  // `require` spares Node the scan for exports that `import` makes of a large CommonJS file.
  const { build } = require('esbuild') as typeof import('esbuild');
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(unbundled(entry))],
    bundle: true,
    format: 'iife',
    // This also drops the comments that would name each module's path.
    minifyWhitespace: true,
    tsconfigRaw: {},
    logLevel: 'silent',
    write: false,
  });
  return outputFiles[0]!.text;
}

export interface Inline {
  code: string;
  /** The source expression by which a content security policy allows this code. */
  hash: string;
}

export function inline(text: string): Inline {
  // Browsers turn every line ending into \n before they hash.
  const code = text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  return { code, hash: `'sha256-${createHash('sha256').update(code).digest('base64')}'` };
}

export const scriptOf = (entry: URL): Promise<Inline> => bundle(entry).then(inline);

const made = new Map<string, Promise<Inline[]>>();

/** The chart library, then the page's own script. */
export function scriptsOf(entry: URL): Promise<Inline[]> {
  if (!made.has(entry.href)) {
    const scripts = Promise.all([chartLibrary().then(inline), scriptOf(entry)]);
    scripts.catch(() => made.delete(entry.href));
    made.set(entry.href, scripts);
  }
  return made.get(entry.href)!;
}
