import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { builtText } from '../../base/version.js';

const require = createRequire(import.meta.url);

/** ECharts' own minified build, which opens with its licence, after the NOTICE that the licence refers to. */
function chartLibrary(): string {
  const build = require.resolve('echarts/dist/echarts.min');
  return `/*\n${readFileSync(join(build, '../../NOTICE'), 'utf8')}\n*/${readFileSync(build, 'utf8')}`;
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
export type PageScript = 'main' | 'formats/main' | 'refresh';

/** A server keeps the scripts that fit its own code, also when gridlake is built again under it. */
const kept: Partial<Record<PageScript | 'charts', Inline>> = {};

/** The chart library, then the page's own scripts. */
export const scriptsOf = (names: readonly PageScript[]): Inline[] => [
  (kept.charts ??= inline(chartLibrary())),
  ...names.map((name) => (kept[name] ??= inline(builtText(`pages/${name}.js`)))),
];
