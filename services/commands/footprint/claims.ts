// One file, or its copies, may be named for several sites. A plant's output can count only once.
import { realpathSync } from 'node:fs';
import { groupBy } from '../../base/group-by.js';
import { periodOf } from '../../base/period-options.js';
import { listed } from '../../base/words.js';
import { type OriginalOf, originalsOf } from './copies.js';
import type { Kinds } from './load.js';
import type { Account } from './parts.js';
import type { RowProblem } from './site.js';

/** The accounts that have read the same column of the same file for the same day, where they are several. */
function sharing(accounts: Account[], originalOf: OriginalOf): Account[][] {
  const uses = accounts.flatMap((account) => {
    const { from, to, meter, where } = account.row.options;
    const days = { from: periodOf({ from })?.from ?? -Infinity, until: periodOf({ to })?.until ?? Infinity };
    // Columns and meters that are added up are each named.
    const rowsRead = meter === 'all' ? '' : JSON.stringify(where);
    return account.row.files.flatMap((file) =>
      account.names.map((name) => ({ account, days, id: `${originalOf(file)}\n${name}\n${rowsRead ?? ''}` })),
    );
  });
  const groups = [...groupBy(uses, ({ id }) => id).values()].flatMap((alike) =>
    [...new Set(alike.map(({ days }) => days.from))].map((day) =>
      alike.filter(({ days }) => days.from <= day && day < days.until).map(({ account }) => account),
    ),
  );
  const distinct = new Map(
    groups.map((group) => [group.map(({ row }) => row.line).join(), [...new Set(group)]]),
  );
  return [...distinct.values()].filter((group) => group.length > 1);
}

const linesOf = (group: Account[]): string => listed(group.map(({ row }) => String(row.line)));

const metered = ({ meters, roofs }: Kinds<Account>): Account[] => [...meters, ...roofs];

/** No two have the very same file, by any path or link. */
function areApart(group: Account[]): boolean {
  const files = group.flatMap(({ row }) => [...new Set(row.files.map((file) => realpathSync(file)))]);
  return new Set(files).size === files.length;
}

function overclaimed(group: Account[]): RowProblem | [] {
  const percent = group.reduce((sum, { row }) => sum + (row.options.contractShare ?? 100), 0);
  if (percent <= 100 + 1e-9) return [];
  const files = [...new Set(group.flatMap(({ row }) => row.files))];
  const fix = 'give each site its percentage in the column contract_share';
  return {
    row: group.at(-1)!.row,
    reason: `lines ${linesOf(group)} claim ${Number(percent.toFixed(2))}% of one contract's output`,
    details: {
      fix: areApart(group)
        ? `${fix}, since ${listed(files)} repeat the same content. If each site did get that much, give each a column of one file, and name it in contract_column`
        : fix,
    },
  };
}

function repeated(group: Account[]): RowProblem | [] {
  // Two meters may have equal files, and `meter` as `all` says that they are two.
  if (group.filter(({ row }) => !row.isSeparate).length <= 1 && areApart(group)) return [];
  return {
    row: group.at(-1)!.row,
    reason: `lines ${linesOf(group)} name the same readings for one site`,
    details: { fix: 'keep one of the rows' },
  };
}

/** What would count twice. One shop's meter may stand in for its twin's, so that is only a warning. */
export async function checkClaims(
  sites: readonly Kinds<Account>[],
): Promise<{ problems: RowProblem[]; warnings: string[] }> {
  const [readings, contracts] = [sites.flatMap(metered), sites.flatMap((site) => site.contracts)];
  const originalOf = await originalsOf([...readings, ...contracts].flatMap(({ row }) => row.files));
  return {
    problems: [
      ...sites.flatMap((site) => sharing(metered(site), originalOf)).flatMap(repeated),
      ...sharing(contracts, originalOf).flatMap(overclaimed),
    ],
    warnings: sharing(readings, originalOf).map(
      (group) => `Lines ${linesOf(group)} name the same readings, which count for each of them.`,
    ),
  };
}
