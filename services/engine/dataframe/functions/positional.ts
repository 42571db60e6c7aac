import type { Value } from '../../../base/columns/schema.js';
import { exact, wholeArgument } from '../arguments.js';
import { call, type Column, type TypeOfColumn } from '../expression.js';
import { columnOf, type Input } from '../inputs.js';
import { type Operation, operation } from '../nodes.js';
import { asDouble } from '../numbers.js';

const positional = (...definition: Parameters<typeof operation>): Operation => ({
  ...operation(...definition),
  role: 'positional',
});

const ranking = (
  name: string,
  inSql: string,
  gives: 'int' | 'double' = 'int',
): (() => Column<never, number>) =>
  exact(name, () => call(positional(name, [], gives, (_, { clause }) => `${inSql}()${clause}`)));

/** The row's place in its window, from 1. */
export const rowNumber = ranking('rowNumber', 'row_number');
/** Equal rows share a rank, and leave a gap after it. */
export const rank = ranking('rank', 'rank');
/** As `rank`, without gaps. */
export const denseRank = ranking('denseRank', 'dense_rank');
/** The rank, scaled from 0 to 1. */
export const percentRank = ranking('percentRank', 'percent_rank', 'double');
/** The share of rows up to this one and its equals. */
export const cumeDist = ranking('cumeDist', 'cume_dist', 'double');

/** Which of so many even groups the row is in, from 1. */
export const ntile = exact('ntile', (groups: number): Column<never, number> => {
  wholeArgument('ntile', groups, 1);
  return call(positional('ntile', [], 'int', (_, { clause }) => `ntile(${groups})${clause}`));
});

type Shifted = <Reads extends string, T = TypeOfColumn<Reads>>(
  input: Input<Reads, T>,
  offset?: number,
  otherwise?: Value,
) => Column<NoInfer<Reads>, NoInfer<T> | null>;

const shifted = (name: string): Shifted =>
  exact(name, (input, offset?, otherwise?) => {
    const rows = wholeArgument(name, offset ?? 1);
    // Both engines would cast a default of 0.5 to the column's type.
    const sql: Operation['sql'] = ([value, fallback], { types, clause }) =>
      `${name}(${types[1] === 'double' ? asDouble(value) : value}, ${rows}, ${fallback})${clause}`;
    return call(positional(name, ['alike'], 'alike', sql), columnOf(input), otherwise ?? null);
  });

/** The value `offset` rows earlier, 1 by default, or else `otherwise` or null. */
export const lag = shifted('lag');
/** As `lag`, but later. */
export const lead = shifted('lead');
