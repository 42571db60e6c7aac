// One file may be named for several sites. A plant's output can count only once.
import { resolve } from 'node:path';
import { groupBy } from '../../base/group-by.js';
import { periodOf } from '../../base/period-options.js';
import { listed } from '../../base/words.js';
import type { Kinds } from './load.js';
import type { Account } from './parts.js';
import type { RowProblem } from './site.js';

/** The accounts that have read the same column of the same file for the same day, where they are several. */
function sharing(accounts: Account[]): Account[][] {
  const uses = accounts.flatMap((account) => {
    const { from, to, meter, where } = account.row.options;
    const days = { from: periodOf({ from })?.from ?? -Infinity, until: periodOf({ to })?.until ?? Infinity };
    // Columns and meters that are added up are each named.
    const rowsRead = meter === 'all' ? '' : JSON.stringify(where);
    return account.row.files.flatMap((file) =>
      account.names.map((name) => ({ account, days, id: `${resolve(file)}\n${name}\n${rowsRead ?? ''}` })),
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

export const overclaimed = (sites: readonly Kinds<Account>[]): RowProblem[] =>
  sharing(sites.flatMap(({ contracts }) => contracts)).flatMap((group) => {
    const percent = group.reduce((sum, { row }) => sum + (row.options.contractShare ?? 100), 0);
    if (percent <= 100 + 1e-9) return [];
    return {
      row: group.at(-1)!.row,
      reason: `lines ${linesOf(group)} claim ${Number(percent.toFixed(2))}% of one contract's output`,
      details: { fix: 'give each site its percentage in the column contract_share' },
    };
  });

export const repeated = ({ meters, roofs }: Kinds<Account>): RowProblem[] =>
  sharing([...meters, ...roofs]).map((group) => ({
    row: group.at(-1)!.row,
    reason: `lines ${linesOf(group)} name the same readings for one site`,
    details: { fix: 'keep one of the rows' },
  }));

/** One shop's meter may stand in for its twin's, so this is no refusal. */
export const sharedMeterWarnings = (sites: readonly Kinds<Account>[]): string[] =>
  sharing(sites.flatMap(({ meters, roofs }) => [...meters, ...roofs])).map(
    (group) => `Lines ${linesOf(group)} name the same readings, which count for each of them.`,
  );
