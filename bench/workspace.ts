import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { unlessMissing } from '../services/base/errors.js';
import { sha256 } from '../services/base/hash.js';
import { type Command, execute, gridlake } from './command.js';

/** A hash of the compiled code in these folders of services/. */
function codeHash(...folders: string[]): string {
  const files = folders.flatMap((name) => {
    const folder = fileURLToPath(new URL(`../services/${name}`, import.meta.url));
    return readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file));
  });
  const scripts = files.filter((file) => file.endsWith('.js')).sort();
  return sha256(scripts.map((file) => readFileSync(file, 'utf8')).join());
}

/** The benchmark's folders: `cache` is kept between runs, and `work` is removed afterwards. */
export class Workspace {
  constructor(
    private readonly cache: string,
    private readonly work: string,
  ) {}

  path(...names: string[]): string {
    return join(this.work, ...names);
  }

  async clear(name: string): Promise<void> {
    await rm(this.path(name), { recursive: true, force: true });
  }

  execute(command: Command): ReturnType<typeof execute> {
    return execute(command, this.work);
  }

  /** A folder of the cache. It is made again if it was left unfinished, or made from another `recipe`. */
  async cached(name: string, recipe: string, make: (folder: string) => Promise<unknown>): Promise<string> {
    const folder = join(this.cache, name);
    const stamp = `${folder}.made`;
    if (existsSync(folder) && (await unlessMissing(readFile(stamp, 'utf8'))) === recipe) return folder;
    console.error(`Making ${folder}`);
    for (const path of [stamp, folder]) await rm(path, { recursive: true, force: true });
    await mkdir(folder, { recursive: true });
    await make(folder);
    await writeFile(stamp, recipe);
    return folder;
  }

  sample(zones: number): Promise<string> {
    return this.cached(`sample-${zones}`, codeHash('commands/sample'), (folder) =>
      this.execute(gridlake('sample', folder, '--zones', String(zones))),
    );
  }

  /** Changes with the code that writes a lake. */
  get lakeRecipe(): string {
    return codeHash('base/columns', 'duckdb', 'table', 'lake', 'ingest');
  }

  /** The sample as today's code ingests it. Only queries may use it. */
  async lake(zones: number): Promise<string> {
    const sample = await this.sample(zones);
    return this.cached(`lake-${zones}`, this.lakeRecipe, (folder) =>
      this.execute(gridlake('ingest', sample, '--lake', folder)),
    );
  }
}
