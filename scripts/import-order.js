// An ESLint rule: a folder of services/ imports only from those before it, and no file imports itself in a circle.
// It is our own because the usual plugins pass over imports of types, which tangle a design just as much.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import typescript from 'typescript';

const SERVICES = resolve(import.meta.dirname, '../services');
const onDisk = new Map();

const sourceOf = (module) =>
  module.replace(/\.js$/, existsSync(module.replace(/\.js$/, '.tsx')) ? '.tsx' : '.ts');

/** Every relative import, static, dynamic or of types, with where it stands in the text. */
const importsIn = (file, text) =>
  typescript
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({ target: sourceOf(resolve(dirname(file), fileName)), pos }));

function targetsOf(file) {
  if (!onDisk.has(file))
    onDisk.set(
      file,
      existsSync(file) ? importsIn(file, readFileSync(file, 'utf8')).map(({ target }) => target) : [],
    );
  return onDisk.get(file);
}

function pathBetween(from, to, seen = new Set()) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of targetsOf(from)) {
    const path = pathBetween(next, to, seen);
    if (path) return [from, ...path];
  }
  return undefined;
}

/** Such as `lake`, or `../jobs` for a folder beside services/. */
const folderOf = (file) => /^(\.\.\/)?[^/]*/.exec(relative(SERVICES, file).replaceAll(sep, '/'))[0];

function problemWith(file, target, order) {
  const [own, other] = [folderOf(file), folderOf(target)];
  // The other folders beside services/ come after all of these.
  const placeOf = (folder) => (order.includes(folder) ? order.indexOf(folder) : Infinity);
  if (!own.startsWith('..') && !order.includes(own))
    return `Give services/${own} its place in eslint.config.js.`;
  if (placeOf(other) > placeOf(own)) return `${own} comes before ${other}, so it cannot import from it.`;
  const circle = pathBetween(target, file);
  return circle && `Import cycle: ${[file, ...circle].map((each) => relative(SERVICES, each)).join(' > ')}`;
}

export default {
  meta: { type: 'problem', schema: [{ type: 'array', items: { type: 'string' } }] },
  create: ({ filename, sourceCode, options: [order], report }) => ({
    Program() {
      for (const { target, pos } of importsIn(filename, sourceCode.text)) {
        const message = problemWith(filename, target, order);
        if (message) report({ loc: sourceCode.getLocFromIndex(pos), message });
      }
    },
  }),
};
