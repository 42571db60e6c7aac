import type { Value } from '../../../columns/schema.js';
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

export const rowNumber = ranking('rowNumber', 'row_number');
/** Equal rows share a rank, and leave a gap after it. */
export const rank = ranking('rank', 'rank');
export const denseRank = ranking('denseRank', 'dense_rank');
export const percentRank = ranking('percentRank', 'percent_rank', 'double');
export const cumeDist = ranking('cumeDist', 'cume_dist', 'double');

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

/** The value `offset` rows before this one, 1 by default. Where there is no such row, `otherwise` or null. */
export const lag = shifted('lag');
/** The value `offset` rows after this one. */
export const lead = shifted('lead');
