import { GridlakeError } from '../../base/errors.js';
import { wrongArgument } from './arguments.js';
import type { ExpressionNode } from './nodes.js';
import { refuseOffset } from './time-literal.js';

const QUOTED = /'[^']*'|"[^"]*"|--.*|\/\*[^]*?\*\//g;

const called = (names: string): RegExp => new RegExp(`\\b(${names})\\s*\\(`, 'i');

/** What both engines accept, and answer differently. */
const DIFFERENCES: [RegExp, string][] = [
  [
    /\blog\s*\((?:[^(),]|\([^()]*\))*\)/i,
    'log(x) is to base 10 on DuckDB, and natural on Spark. Write ln or log10',
  ],
  [
    called('dayofweek|weekday'),
    'dayofweek and weekday number the days differently on DuckDB and Spark. Use dayOfWeek()',
  ],
  [/\bextract\s*\(\s*(dow|dayofweek)\b/i, 'Sunday is day 0 on DuckDB, and day 1 on Spark. Use dayOfWeek()'],
  [called('concat'), 'concat skips a null on DuckDB, and gives null on Spark. Write ||, or use concat()'],
  [
    called('regexp_replace'),
    'regexp_replace replaces the first match on DuckDB, and all on Spark. Use regexpReplace()',
  ],
  [
    called('regexp_extract'),
    'regexp_extract gives the whole match on DuckDB, and group 1 on Spark. Use regexpExtract()',
  ],
  [called('split'), 'split takes plain text on DuckDB, and a pattern on Spark'],
  [called('date_?diff'), 'datediff counts boundaries on DuckDB, and whole units on Spark. Use datediff()'],
  [
    called('kurtosis|skewness'),
    'kurtosis and skewness are of a sample on DuckDB, and of a population on Spark',
  ],
  [
    /(\bas\s+|::\s*)(big|small|tiny)?int(eger)?\b/i,
    "a cast to an integer rounds on DuckDB, and cuts off on Spark. Use cast('int')",
  ],
  [/\^/, '^ is a power on DuckDB, and exclusive or on Spark. Write pow'],
];

const warned = new Set<string>();

/** Warns, once a process, of SQL whose answer depends on the engine, and refuses a time that would be misread. */
export function checkUserSql(text: string, values: readonly ExpressionNode[] = []): void {
  const code = text.replace(QUOTED, "''");
  if (!/timestamptz|with time zone/i.test(code)) {
    for (const [quoted] of text.matchAll(QUOTED))
      if (quoted.startsWith("'")) refuseOffset(quoted.slice(1, -1));
    for (const node of values)
      if (node.kind === 'literal' && typeof node.value === 'string') refuseOffset(node.value);
  }
  for (const [pattern, warning] of DIFFERENCES) {
    if (warned.has(warning) || !pattern.test(code)) continue;
    warned.add(warning);
    // Through the console, which is silent while a worker runs the job again.
    console.error(`Warning: SQL text is the engine's own: ${warning}.`);
  }
}

export function checkNotInQuotes(pieces: readonly string[]): void {
  const quoted = pieces.join('\0').match(QUOTED) ?? [];
  if (!quoted.some((text) => /^['"]/.test(text) && text.includes('\0'))) return;
  throw new GridlakeError('expr cannot put a value between quotes', {
    fix: 'leave the quotes out, as in expr`zone LIKE ${prefix + "%"}` or expr`INTERVAL ${2} HOUR`',
  });
}

/** A number is a BIGINT or a DOUBLE, except in the places where SQL takes only a plain small one. */
export function interpolated(
  pieces: readonly string[],
  nodes: readonly ExpressionNode[],
  args: string[],
): string {
  function at(index: number): string {
    const [node, before, after] = [nodes[index], pieces[index]!, pieces[index + 1]!];
    const value = node?.kind === 'literal' ? node.value : undefined;
    if (typeof value !== 'number') return args[index] ?? '';
    if (/\binterval\s*$/i.test(before)) {
      if (Number.isSafeInteger(value)) return ` '${value}' `;
      throw wrongArgument('INTERVAL', 'a whole number', value, 'use a smaller unit');
    }
    const isArgument = /(,|\w\()\s*$/.test(before) && /^\s*[,)]/.test(after);
    const isBound = /^\s*(preceding|following)\b/i.test(after);
    return (isArgument || isBound) && value === (value | 0) ? String(value) : args[index]!;
  }
  return `(${pieces.map((piece, index) => piece + at(index)).join('')})`;
}
