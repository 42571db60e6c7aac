import { defineJob, type Job } from './define.js';

const COMPILED = /job-[\da-f]{16}\.mjs$/;
// As esbuild prints them, which is always at the start of a line.
const BANNER = /^import \{ createRequire as __require_from .*$/m;
const IMPORT = /^(?:import|export \*)\s(?:[^;`"']*\bfrom )?"[^"\n]+"(?: with \{[^}]*\})?;$/gm;
const EXPORT = /^export (?:\{[^}]*?([^\s,]+) as default\b[^}]*\}|default (.*));$/gm;

export const isUsersModule = (module: string): boolean => COMPILED.test(module);

/** Where the repeatable form of a compiled job lies. */
export const repeatablePath = (module: string): string => module.replace(COMPILED, 'repeatable-$&');

/**
 * The compiled job with its top level inside a function, so that it can be run many times. Node would keep every
 * copy of a module that is imported again. No line moves, so the source map holds.
 */
export function repeatable(code: string): string {
  const mapAt = code.lastIndexOf('//# sourceMappingURL');
  const imports: string[] = [];
  let job = 'undefined';
  const blank = (text: string): string => text.replace(/[^\n]/g, '');
  const body = code
    .slice(0, mapAt)
    .replace(IMPORT, (statement) => (imports.push(statement), blank(statement)))
    .replace(EXPORT, (statement, name?: string, value?: string) => ((job = name ?? value!), blank(statement)))
    .replace(BANNER, '$& export default async () => {');
  return `${body}\nreturn ${job}; };\n${imports.join('\n')}\n${code.slice(mapAt)}`;
}

/** A user's job with variables of its own, those at the top of its files too. */
export async function copyOfJob(module: string): Promise<Job> {
  const { default: instantiate } = (await import(repeatablePath(module))) as { default: () => Promise<Job> };
  return defineJob(await instantiate());
}
