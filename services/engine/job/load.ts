import { writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { sha256 } from '../../base/hash.js';
import { unbundled } from '../../base/version.js';
import { blamingJob } from './blame.js';
import { repeatable, repeatablePath } from './copy.js';
import type { Job } from './define.js';
import { importJob } from './import.js';

export interface LoadedJob {
  job: Job;
  /** The URL that a worker imports. */
  module: string;
  /** The file that it was written in. */
  file: string;
  /** Changes with the code of a user's job. Empty for a built-in one, which changes with gridlake. */
  codeHash: string;
  /** The files that a user's job was compiled from. */
  imports?: string[];
}

export async function loadBuiltInJob(name: string): Promise<LoadedJob> {
  const module = new URL(`../../../jobs/${name.replaceAll('_', '-')}.js`, import.meta.url).href;
  return { job: await importJob(module), module, file: fileURLToPath(unbundled(module)), codeHash: '' };
}

/** `scratch` must last as long as the job is in use. */
export async function loadJobFile(path: string, scratch: string): Promise<LoadedJob> {
  const { code, packages, imports } = await (await import('./compile.js')).compileJob(path);
  const codeHash = sha256(code + packages.join());
  const compiled = join(scratch, `job-${codeHash.slice(0, 16)}.mjs`);
  await Promise.all([writeFile(compiled, code), writeFile(repeatablePath(compiled), repeatable(code))]);
  const module = pathToFileURL(compiled).href;
  const { watchJob } = await import('./watch.js');
  const job = await blamingJob(() => watchJob(`the job file ${path}`, () => importJob(module, path)));
  return { job, module, file: resolve(path), codeHash, imports };
}
