// Joins the modules that load together, since Node takes half a millisecond over each file. The command and the library
// share the chunks, so there is one copy of each class. It follows `tsc`, whose modules the tests use.
import { createHash } from 'node:crypto';
import { appendFileSync, chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { posix, relative, sep } from 'node:path';
import { buildSync } from 'esbuild';
import { build } from 'rolldown';
import { outlines } from './outlines.js';

const sources = ['services', 'jobs']
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}${sep}${name}`))
  .filter((path) => /\.tsx?$/.test(path))
  .sort()
  .map((path) => ({
    name: path.replaceAll(sep, '/').replace(/\.tsx?$/, ''),
    text: readFileSync(path, 'utf8'),
  }));

/** The modules that this one loads or starts by their URL, which must then stay files of their own. */
const namedBy = ({ name, text }) => [
  ...(/module: import\.meta\.url|defineJob\(\{\n/.test(text) ? [name] : []),
  ...[...text.matchAll(/new URL\('(\.[^']+)\.js', import\.meta\.url\)/g)].map(([, path]) =>
    posix.join(name, '..', path),
  ),
];
const entries = [
  'services/cli/main',
  'services/cli/start',
  'services/cli/start-serving',
  'services/index',
  ...sources.map(({ name }) => name).filter((name) => name.startsWith('jobs/in-memory/query')),
  ...sources.flatMap(namedBy),
];

/** Gives each module the URL that it would have as an entry, whichever chunk it lands in. */
const ownUrl = {
  name: 'own URL',
  transform(code, file) {
    const path = `/dist/bundle/${relative('.', file).replaceAll(sep, '/').replace(/ts$/, 'js')}`;
    const url = `(import.meta.url.replace(/(.*)\\/dist\\/bundle\\/.*/, '$1') + '${path}')`;
    // No line moves. What stands in quotes is about a user's job.
    return { code: code.replace(/(?<!')import\.meta\.url/g, () => url), map: null };
  },
};

// What loads together. Each becomes one file, with the imports that none above it has.
const groups = Object.entries({
  base: /base.errors|columns.(batch|reshape|cell-text)|job.datasets/,
  scan: /local.stretch-totals/,
  lake: /lake.(open|provenance|scope|zone-names)|storage.(local|file-kind)|base.(time-zone|scratch|version|printable)|check-options|commands.(command|call)|result-csv|base.doubt|commands.notes/,
  table:
    /table.(open-tables|stamps|texts|numbers|where|problem|lengths|clock-changes|row-times|ordinals|instants|country-names|options)|base.offers/,
  tasks: /base.(threads|period-options)/,
  engine: /services.index|commands.query|local.(frames|local-engine)/,
  command: /cli.program/,
  part: /lake.read-whole/,
  zone: /lake.(zone-hours|grid)|commands.answer/,
  forecast: /forecast.outlook/,
  records: /lake.(writer|run-records|zone-list)|publish.stored-result/,
  reader: /ingest.read-file/,
  writer: /merge.electricity/,
  run: /run.pipeline|report.report/,
}).map(([name, { source }]) => ({ name, test: new RegExp(`(${source})\\.ts$`) }));

await build({
  input: Object.fromEntries(entries.map((name) => [name, `${name}.ts`])),
  platform: 'node',
  external: (path, importer) => importer !== undefined && /^[^./]/.test(path) && path !== 'gridlake',
  resolve: { alias: { gridlake: `${process.cwd()}/services/index.ts` } },
  preserveEntrySignatures: 'allow-extension',
  plugins: [ownUrl],
  checks: { ineffectiveDynamicImport: false },
  output: {
    dir: 'dist/bundle',
    cleanDir: true,
    sourcemap: true,
    sourcemapExcludeSources: true,
    codeSplitting: { groups },
  },
});

// Each page's script, as one that can stand inside it.
buildSync({
  entryPoints: ['main', 'formats/main'].map((name) => `dist/services/report/browser/${name}.js`),
  outdir: 'dist/bundle/pages',
  bundle: true,
  format: 'iife',
  // This also drops the comments that would name each module's path.
  minifyWhitespace: true,
  define: { OUTLINES: JSON.stringify(JSON.stringify(outlines())) },
  tsconfigRaw: {},
});
// The report's script has these packages in it, and their licences ask to go with them.
const licences = ['preact/LICENSE', 'world-atlas/LICENSE', 'iso-3166/license'].map(
  (path) => `/* ${path}\n${readFileSync(`node_modules/${path}`, 'utf8')}*/\n`,
);
appendFileSync('dist/bundle/pages/main.js', licences.join(''));

// In the modules, too, a built-in job must get the classes of the code that runs it.
writeFileSync(
  'dist/package.json',
  '{ "name": "gridlake", "type": "module", "exports": "./services/index.js" }\n',
);
// Results are kept until gridlake's own code changes, which the version number does not tell in a checkout.
writeFileSync('dist/bundle/hash.txt', createHash('sha256').update(JSON.stringify(sources)).digest('hex'));
// `npm link` does this only once.
chmodSync('dist/bundle/services/cli/main.js', 0o755);
