import { existsSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, parse, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { build as Build, BuildFailure, BuildOptions, Plugin } from 'esbuild';
import { GridlakeError } from '../../base/errors.js';

export interface CompiledJob {
  code: string;
  /** Changes when a package that the job imports is installed again. */
  packages: string[];
  imports: string[];
}

// To import it, Node would first search all its text for the names that it exports.
const { build } = createRequire(import.meta.url)('esbuild') as { build: typeof Build };

const PUBLIC_API = new URL('../../index.js', import.meta.url).href;

/** Leaves packages where they are, since native ones cannot be bundled, and makes 'gridlake' this very copy. */
const packagesInPlace = (packages: string[]): Plugin => ({
  name: 'packages in place',
  setup(bundler) {
    bundler.onResolve({ filter: /^gridlake$/ }, () => ({ path: PUBLIC_API, external: true }));
    bundler.onResolve({ filter: /^[^./]/ }, async ({ path, kind, resolveDir, pluginData }) => {
      if (pluginData === packages || kind === 'entry-point') return undefined;
      const found = await bundler.resolve(path, { kind, resolveDir, pluginData: packages });
      if (found.external || !found.path.includes('node_modules')) return undefined;
      packages.push(`${found.path} ${statSync(found.path).ctimeMs}`);
      return { path: kind === 'require-call' ? found.path : pathToFileURL(found.path).href, external: true };
    });
  },
});

/** In a bundle, `import.meta` and `__dirname` would not describe the file. This gives each its own, moving no line. */
const ownImportMeta: Plugin = {
  name: 'own import.meta',
  setup(bundler) {
    bundler.onLoad({ filter: /\.[cm]?[jt]s$/ }, async ({ path }) => {
      const source = await readFile(path, 'utf8');
      if (!/import\.meta|__dirname|__filename/.test(source)) return undefined;
      const meta = { url: pathToFileURL(path).href, filename: path, dirname: dirname(path) };
      return {
        contents: `const __meta = ${JSON.stringify(meta)}; ${source.replace(/^#!/, '//')}`,
        loader: 'default',
      };
    });
  },
};

/** Bundles as an ES module with a source map. A syntax error or a missing import is reported at its line. */
export async function bundle(file: string, options: BuildOptions): Promise<string> {
  const { root } = parse(file);
  const url = JSON.stringify(pathToFileURL(file).href);
  try {
    const { outputFiles } = await build({
      // Nothing is written there: it makes the source map's paths hold wherever the bundle goes.
      outfile: resolve(root, 'job.mjs'),
      sourceRoot: root,
      bundle: true,
      platform: 'node',
      format: 'esm',
      target: 'node20',
      sourcemap: 'inline',
      sourcesContent: false,
      logLevel: 'silent',
      banner: {
        js: `import { createRequire as __require_from } from 'node:module'; const require = __require_from(${url});`,
      },
      define: {
        'import.meta.url': '__meta.url',
        'import.meta.filename': '__meta.filename',
        'import.meta.dirname': '__meta.dirname',
        __filename: '__meta.filename',
        __dirname: '__meta.dirname',
      },
      ...options,
      plugins: [ownImportMeta, ...(options.plugins ?? [])],
      write: false,
    });
    return outputFiles[0]!.text;
  } catch (error) {
    const [first] = (error as Partial<BuildFailure>).errors ?? [];
    if (!first) throw error;
    const where = { file: first.location?.file ?? file, line: first.location?.line };
    const { reason, details } =
      first.detail instanceof GridlakeError ? first.detail : { reason: first.text, details: {} };
    throw new GridlakeError(reason, { ...where, ...details });
  }
}

/** Compiles a user's job and its own imports into one module. Types are not checked. */
export async function compileJob(path: string): Promise<CompiledJob> {
  const file = resolve(path);
  if (!existsSync(file))
    throw new GridlakeError('there is no such job file', { file: path, fix: 'check the path' });
  const packages: string[] = [];
  const imports: string[] = [];
  const listImports: Plugin = {
    name: 'list imports',
    setup: (bundler) =>
      bundler.onEnd(({ metafile }) => void imports.push(...Object.keys(metafile?.inputs ?? {}))),
  };
  const plugins = [packagesInPlace(packages), listImports];
  const code = await bundle(file, { entryPoints: [file], plugins, metafile: true });
  return { code, packages: packages.sort(), imports };
}
