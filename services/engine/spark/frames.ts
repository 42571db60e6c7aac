import { pickColumns } from '../../base/columns/schema.js';
import { listFiles } from '../dataframe/files/list-files.js';
import type { Leaf, Plan } from '../dataframe/plan.js';
import { toSql } from '../dataframe/to-sql.js';
import { checkWholeNumbers } from '../dataframe/whole-numbers.js';
import type { Table } from '../driver/driver.js';
import type { JobRun } from '../engine.js';
import { queryTable, viewOfRows } from './arrow.js';
import type { CachedTables } from './cached-tables.js';
import type { SparkClient } from './connect/client.js';
import { quoteName, SESSION_SETTINGS, SPARK, SPARK_COLLECTED } from './dialect.js';
import type { Executors } from './executors.js';
import { datasetSql, typedColumns, viewOfParts, viewOfUserFiles } from './scans.js';
import { textAsKeys } from './text-as-keys.js';
import { withoutUdfs } from './udfs.js';

/** Runs one job's DataFrames as Spark SQL. */
export class SparkFrames {
  private readonly views = new Map<Leaf, string>();

  constructor(
    private readonly client: SparkClient,
    private readonly run: JobRun,
    private readonly executors: Executors,
    private readonly tables: CachedTables,
  ) {}

  async table(plan: Plan): Promise<Table> {
    const sql = await this.sqlOf(plan, SPARK_COLLECTED);
    return checkWholeNumbers(await queryTable(this.client, sql, plan.staysInBatches));
  }

  async sqlOf(plan: Plan, dialect = SPARK): Promise<string> {
    const { client, executors, run } = this;
    await client.configure(SESSION_SETTINGS);
    const sqlOf = (plain: Plan): Promise<string> =>
      toSql(textAsKeys(plain), dialect, (leaf, needed) => this.leafSql(leaf, needed));
    return sqlOf(await withoutUdfs(plan, { client, executors, driver: run.driver, sqlOf }));
  }

  private async leafSql(leaf: Leaf, needed: readonly string[]): Promise<string> {
    const view = this.views.get(leaf) ?? (await this.viewOf(leaf));
    this.views.set(leaf, view);
    if (leaf.kind === 'dataset')
      return datasetSql(view, needed, (await this.run.inputs.dataset(leaf.dataset)).filter);
    if (leaf.kind === 'file') return typedColumns(view, pickColumns(leaf.schema, needed));
    return `SELECT ${needed.map(quoteName).join(', ')} FROM ${view}`;
  }

  private async viewOf(leaf: Leaf): Promise<string> {
    const { client } = this;
    const { inputs } = this.run;
    switch (leaf.kind) {
      case 'dataset':
        return viewOfParts(client, inputs.snapshot, (await inputs.dataset(leaf.dataset)).files);
      case 'file':
        return viewOfUserFiles(client, leaf, await listFiles(leaf, inputs), this.run.scratch);
      case 'rows':
        return viewOfRows(client, leaf.schema, leaf.rows);
      case 'result':
        return viewOfRows(client, leaf.schema, (await inputs.result(leaf.name, leaf.schema)).rows);
      case 'cache':
        return this.tables.cache(await this.sqlOf(leaf.input), 'both');
    }
  }
}
