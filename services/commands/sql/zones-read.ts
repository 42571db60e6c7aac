// Which zones does a statement read? DuckDB's optimizer knows. Each table is replaced by a union with a branch for each
// zone, in which the zone is a constant. The optimizer drops only the branches that cannot reach the answer.
import { collectRows } from '../../base/columns/rows.js';
import type { Database } from '../../duckdb/database.js';
import { quoteName, quoteText } from '../../duckdb/quote.js';
import { BUILT_IN } from '../../engine/job/built-in.js';
import { countryOfZone } from '../../lake/datasets.js';
import type { ZoneSummary } from '../../lake/manifest.js';
import { PLACE_COLUMNS, zonesBehind } from '../../lake/provenance.js';

/** Some rows of a table: the cells that they all have, and the zones whose hours they are of. */
interface Branch {
  constants: Record<string, string | null>;
  zones: readonly ZoneSummary[];
}

export interface TableOutline {
  name: string;
  /** As in CREATE TABLE. */
  columns: string[];
  branches: Branch[];
}

/** For the DuckDB that plans. It opens no file, and must not see that its tables are empty. */
export const PLANNER_SETTINGS = {
  threads: '1',
  enable_external_access: 'false',
  disabled_optimizers: 'statistics_propagation,join_order,common_subplan,top_n_window_elimination',
};

const BRANCH = 'gridlake_branch';

/** `zones` are those that went into the table. In a dataset each has rows, so there is no need to look. */
export async function outlineOf(
  database: Database,
  name: string,
  zones: readonly ZoneSummary[],
  isDataset: boolean,
): Promise<TableOutline> {
  const described = await collectRows(
    { column_name: 'string', column_type: 'string' },
    database.query(`SELECT column_name, column_type FROM (DESCRIBE ${quoteName(name)})`),
  );
  const types = new Map(described.map((row) => [row.column_name as string, row.column_type as string]));
  const columns = [...types].map(([column, type]) => `${quoteName(column)} ${type}`);
  const place = PLACE_COLUMNS.find((column) => types.get(column) === 'VARCHAR');
  // A row of a user's job may compare its zone with any other.
  if (!place || zones.length === 0 || !(isDataset || name in BUILT_IN))
    return { name, columns, branches: [{ constants: {}, zones }] };
  if (isDataset) {
    const branches = zones.map((summary) => ({
      constants: { zone: summary.zone, country_code: countryOfZone(summary.zone) },
      zones: [summary],
    }));
    return { name, columns, branches };
  }
  const cells = await collectRows(
    { cell: 'string?' },
    database.query(`SELECT DISTINCT ${place} AS cell FROM ${quoteName(name)}`),
  );
  const branches = cells.map(({ cell }) => ({
    constants: { [place]: cell as string | null },
    zones: zonesBehind(zones, place, cell),
  }));
  return { name, columns, branches: branches.length > 0 ? branches : [{ constants: {}, zones: [] }] };
}

function branchSql(rows: string, { constants }: Branch, number: number): string {
  const cells = Object.entries(constants).map(
    ([column, cell]) => `${cell === null ? 'NULL' : quoteText(cell)}::VARCHAR AS ${column}`,
  );
  const replaced = cells.length > 0 ? `REPLACE (${cells.join(', ')})` : '';
  return `SELECT * EXCLUDE (${BRANCH}) ${replaced} FROM ${rows} WHERE ${BRANCH} = ${number}`;
}

/** The branches that a query can read. Those are all of them, if it cannot be planned. */
export async function branchesRead(
  planner: Database,
  query: string,
  tables: readonly TableOutline[],
): Promise<Branch[]> {
  const all = tables.flatMap(({ branches }) => branches);
  try {
    await planner.run('CREATE SCHEMA outlines');
    for (const { name, columns, branches } of tables) {
      const rows = `outlines.${quoteName(name)}`;
      const union = branches
        .map((branch) => branchSql(rows, branch, all.indexOf(branch)))
        .join(' UNION ALL ');
      await planner.run(
        `CREATE TABLE ${rows} (${columns.join(', ')}, ${BRANCH} INTEGER); CREATE VIEW ${quoteName(name)} AS ${union}`,
      );
    }
    const [plan] = await collectRows(
      { explain_value: 'string' },
      planner.query(`EXPLAIN (FORMAT json) ${query}`),
    );
    const kept = (plan!.explain_value as string).matchAll(new RegExp(`${BRANCH} ?= ?(\\d+)`, 'g'));
    return [...kept].flatMap(([, number]) => all[Number(number)] ?? []);
  } catch {
    return all;
  }
}
