// Writes docs/library.md from the commands' options and the library's types. With --check, it only says whether the page is current.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { format, resolveConfig } from 'prettier';
import ts from 'typescript';
import { commandSections } from './reference-commands.js';

const PAGE = 'docs/library.md';
const ENTRY = 'dist/services/index.d.ts';
const MARK = '<!-- The rest is written by `npm run reference`, from the declarations in services/. -->';

/** The heading of the exports that each file declares. */
const HEADINGS: Record<string, string> = {
  define: 'Jobs',
  basic: 'Column functions',
  'user-defined': 'Column functions',
  aggregates: 'Aggregates',
  window: 'Window functions',
  positional: 'Window functions',
  maths: 'Maths',
  text: 'Text',
  time: 'Time',
};

/** The order of the types' sections. Some are not exported by name, but callers meet them. Other exported ones follow. */
// prettier-ignore
const TYPES = [
  'Server', 'RunSummary', 'IngestSummary',
  'LakeStatus', 'Job', 'DataFrameSources', 'Lake', 'DataFrame', 'GroupedData', 'DataFrameReader', 'DataFrameWriter',
  'Column', 'Case', 'WindowSpec', 'Aggregator', 'RddSources', 'Rdd',
];

const program = ts.createProgram([ENTRY], {
  module: ts.ModuleKind.NodeNext,
  strict: true,
  lib: ['lib.es2023.d.ts'],
  types: [],
});
const checker = program.getTypeChecker();
const isOurs = (file: ts.SourceFile): boolean => !file.fileName.includes('node_modules/');
const exportsOf = (file: ts.SourceFile): ts.Symbol[] =>
  checker.getExportsOfModule(checker.getSymbolAtLocation(file)!);
const targetOf = (symbol: ts.Symbol): ts.Symbol =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
const declarationOf = (symbol: ts.Symbol): ts.Declaration => targetOf(symbol).declarations![0]!;
const fileOf = (symbol: ts.Symbol): string =>
  basename(declarationOf(symbol).getSourceFile().fileName, '.d.ts');
const isCommand = (symbol: ts.Symbol): boolean => fileOf(symbol) === 'index';
const code = (text: string): string => `\`${text}\``;
const commentOf = (symbol: ts.Symbol): string =>
  ts.displayPartsToString(targetOf(symbol).getDocumentationComment(checker)).replace(/\s+/g, ' ');

const sourceOf = (parameter: ts.Symbol) => parameter.valueDeclaration as ts.ParameterDeclaration;

/** A rest parameter that is a tuple with names stands for its elements. */
const parametersOf = (call: ts.Signature): (ts.ParameterDeclaration | ts.NamedTupleMember)[] =>
  call.parameters.flatMap((parameter) => {
    const type = checker.getTypeOfSymbol(parameter);
    if (checker.typeToString(type) === '[]') return [];
    if (!sourceOf(parameter).dotDotDotToken || !checker.isTupleType(type)) return sourceOf(parameter);
    const named = (type as ts.TupleTypeReference).target.labeledElementDeclarations?.flatMap(
      (each) => each ?? [],
    );
    return named?.length ? named : sourceOf(parameter);
  });

/** A function with its parameters, or a field with its type. Generic types are left out, as they would bury the meaning. */
function usageOf(symbol: ts.Symbol): string {
  const isOptional = symbol.flags & ts.SymbolFlags.Optional;
  const declared = checker.getTypeOfSymbol(targetOf(symbol));
  const type = isOptional ? declared.getNonNullableType() : declared;
  const name = symbol.name + (isOptional ? '?' : '');
  const calls = type.getCallSignatures();
  if (calls.length === 0) {
    const text = checker.typeToString(type).replace('readonly ', '').replaceAll(' | ', '|');
    return /[<{(]|^\w$/.test(text) ? name : `${name}: ${text}`;
  }
  const overloads = (isCommand(symbol) ? calls.slice(0, 1) : calls)
    .map(parametersOf)
    .sort((a, b) => b.length - a.length);
  const parameters = overloads[0]!.map((node, index) => {
    const options = isCommand(symbol) && /^\w+Options/.exec(node.type!.getText())?.[0];
    const mayLack =
      !node.dotDotDotToken && overloads.some((other) => !other[index] || other[index].questionToken);
    return `${node.dotDotDotToken ? '...' : ''}${options || node.name.getText()}${mayLack ? '?' : ''}`;
  });
  return `${name}(${parameters.join(', ')})${isCommand(symbol) ? `: ${calls[0]!.getDeclaration().type!.getText()}` : ''}`;
}

/** Those with the same comment share a line. */
function listOf(symbols: ts.Symbol[], owner: string, show = usageOf): string {
  const lines = new Map<string, string[]>();
  for (const symbol of symbols) {
    const comment = commentOf(symbol);
    if (!comment) {
      console.error(`${symbol.name} of ${owner} has no doc comment`);
      process.exitCode = 1;
    }
    lines.set(comment, [...(lines.get(comment) ?? []), code(show(symbol))]);
  }
  return [...lines].map(([comment, usages]) => `- ${usages.join(', ')}: ${comment}`).join('\n');
}

const describedIn = new Map<ts.Declaration, string>();

/** A member that an earlier type has too is described only there. */
function describeType(symbol: ts.Symbol): string {
  const members = checker
    .getDeclaredTypeOfSymbol(targetOf(symbol))
    .getProperties()
    .filter((member) => {
      const node = declarationOf(member);
      const isHidden = ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier;
      // `types` is only for the compiler, and an error's name and stack are JavaScript's.
      const isBuiltIn =
        !isOurs(node.getSourceFile()) || (symbol.name === 'GridlakeError' && member.name === 'name');
      return !isHidden && !isBuiltIn && member.name !== 'types';
    });
  const homeOf = (member: ts.Symbol): string | undefined => describedIn.get(declarationOf(member));
  const homes = new Set(members.flatMap((member) => homeOf(member) ?? []));
  const shared = [...homes].map((home) => {
    const names = members.filter((member) => homeOf(member) === home).map(({ name }) => code(name));
    const isAll = names.length === [...describedIn.values()].filter((each) => each === home).length;
    return `${isAll ? 'those' : names.join(', ')} of [${home}](#${home.toLowerCase()})`;
  });
  const own = members.filter((member) => !homeOf(member));
  for (const member of own) describedIn.set(declarationOf(member), symbol.name);
  const also = shared.length > 0 ? `Also ${shared.join('; ')}.` : '';
  return [`### ${symbol.name}`, commentOf(symbol), listOf(own, symbol.name), also].join('\n\n');
}

const exported = exportsOf(program.getSourceFile(ENTRY)!);
const isType = (symbol: ts.Symbol): boolean => (targetOf(symbol).flags & ts.SymbolFlags.Type) !== 0;
const isAlias = (symbol: ts.Symbol): boolean => ts.isTypeAliasDeclaration(declarationOf(symbol));

const groups = new Map(Object.values(HEADINGS).map((heading): [string, ts.Symbol[]] => [heading, []]));
for (const symbol of exported.filter((each) => !isType(each) && !isCommand(each))) {
  const group = groups.get(HEADINGS[fileOf(symbol)] ?? '');
  if (!group) throw new Error(`HEADINGS lacks ${fileOf(symbol)}, which declares ${symbol.name}`);
  group.push(symbol);
}

const declared = [...exported, ...program.getSourceFiles().filter(isOurs).flatMap(exportsOf)].filter(isType);
const types = new Set([
  ...TYPES.map((name) => declared.find((symbol) => symbol.name === name)!),
  ...exported.filter((each) => isType(each) && !isCommand(each)),
]);

const current = readFileSync(PAGE, 'utf8').replaceAll('\r\n', '\n');
const sections = [
  current.split(MARK)[0] + MARK,
  ...(await commandSections(
    exported
      .filter((each) => !isType(each) && isCommand(each))
      .map((symbol) => ({ name: symbol.name, usage: usageOf(symbol), comment: commentOf(symbol) })),
  )),
  ...[...groups].map(([heading, symbols]) => `## ${heading}\n\n${listOf(symbols, heading)}`),
  '## Types',
  listOf([...types].filter(isAlias), 'Types', ({ name }) => name),
  ...[...types].filter((symbol) => !isAlias(symbol)).map(describeType),
];
const page = await format(sections.join('\n\n'), { ...(await resolveConfig(PAGE)), filepath: PAGE });

if (!process.argv.includes('--check')) writeFileSync(PAGE, page);
else if (page !== current) {
  console.error(`${PAGE} is out of date: npm run reference`);
  process.exitCode = 1;
}
