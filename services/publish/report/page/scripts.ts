import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const require = createRequire(import.meta.url);

/** ECharts' own minified build, which opens with its licence, after the NOTICE that the licence refers to. */
export async function chartLibrary(): Promise<string> {
  const build = require.resolve('echarts/dist/echarts.min');
  const [notice, code] = await Promise.all([
    readFile(join(build, '../../NOTICE'), 'utf8'),
    readFile(build, 'utf8'),
  ]);
  return `/*\n${notice}\n*/${code}`;
}

/** Joins a compiled browser module and its imports into one script that can stand inside a page. */
export async function bundle(entry: URL): Promise<string> {
  // `require` spares Node the scan for exports that `import` makes of a large CommonJS file.
  const { build } = require('esbuild') as typeof import('esbuild');
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(entry)],
    bundle: true,
    format: 'iife',
    // Unminified output names each module's path in a comment.
    minify: true,
    target: 'es2022',
    tsconfigRaw: {},
    logLevel: 'silent',
    write: false,
  });
  return outputFiles[0]!.text;
}
