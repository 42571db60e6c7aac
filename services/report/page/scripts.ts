import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { lazily } from '../../runtime/lazily.js';
import { builtText } from '../../runtime/version.js';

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

/** A module of `report/browser`, which the build has joined with its imports. */
export type PageScript = 'main' | 'formats/main' | 'footprint/main' | 'refresh';

const charts = lazily(() => chartLibrary().then(inline));

/** The chart library, then the page's own scripts. */
export const scriptsOf = async (names: readonly PageScript[]): Promise<Inline[]> => [
  await charts.get(),
  ...names.map((name) => inline(builtText(`pages/${name}.js`))),
];
