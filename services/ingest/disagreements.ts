import type { Manifest } from '../lake/manifest.js';
import { type Problem, problemOf } from '../table/problem.js';
import type { FileOptions } from './file-options.js';
import { joinPieces } from './merge/pieces.js';
import { checkSameList } from './merge/plants.js';
import type { ReadTable } from './read-file.js';
import { checkBases, checkGenerated, checkPlantCount } from './verdict.js';

/** The tables that cannot go in beside the lake's rows or beside each other. Of two that disagree, both are named. */
export function findDisagreements(
  manifest: Manifest,
  tables: readonly ReadTable[],
  { replace, overwrite }: FileOptions,
): Map<ReadTable, Problem> {
  const found = new Map<ReadTable, Problem>();
  function check(table: ReadTable, test: () => unknown): void {
    try {
      if (!found.has(table)) test();
    } catch (error) {
      found.set(table, problemOf(table.name, error));
    }
  }
  function checkBoth<T extends { table: ReadTable }>(
    a: T,
    b: T,
    test: (earlier: T, later: T) => unknown,
  ): void {
    check(b.table, () => test(a, b));
    check(a.table, () => test(b, a));
  }

  for (const table of tables)
    check(table, () => {
      checkGenerated(manifest, [table]);
      checkBases(manifest, [table], replace);
      checkPlantCount(manifest, [table], overwrite);
    });
  const fitting = tables.filter((table) => !found.has(table));
  const pieces = fitting
    .flatMap((table) =>
      table.zones.map((span) => ({ ...span, name: table.name, origin: table.origin, table })),
    )
    .sort((a, b) => (a.zone === b.zone ? a.first - b.first : a.zone < b.zone ? -1 : 1));
  pieces.forEach((piece, index) => {
    for (let next = index + 1; pieces[next]?.zone === piece.zone && pieces[next]!.first <= piece.last; next++)
      checkBoth(piece, pieces[next]!, (...pair) => joinPieces(pair));
  });
  const lists = fitting.flatMap((table) => (table.dataset === 'plants' ? { table } : []));
  lists.forEach((list, index) => {
    for (const other of lists.slice(index + 1))
      checkBoth(list, other, (a, b) => checkSameList(a.table, b.table));
  });
  return found;
}
