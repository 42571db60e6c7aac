import { join } from 'node:path';
import { type Batch, toBatch } from '../../base/columns/batch.js';
import { baseType, pickColumns, type Schema } from '../../base/columns/schema.js';
import { type Database, isOutOfMemory } from '../../duckdb/database.js';
import { type TypedQuery, typedQuery } from '../../duckdb/describe.js';
import { loadBatches } from '../../duckdb/load.js';
import { quoteName, quoteText } from '../../duckdb/quote.js';
import { scanParquet, selectList } from '../../duckdb/scan.js';
import { outOfMemory } from '../../base/threads.js';
import type { Leaf, Plan } from '../dataframe/plan.js';
import { toSql } from '../dataframe/to-sql.js';
import { checkWholeNumbers } from '../dataframe/whole-numbers.js';
import type { Table } from '../driver/driver.js';
import { HEAP_PER_CELL, requireHeap } from '../rdd/heap-guard.js';
import type { JobInputs } from '../session/job-inputs.js';
import { DUCKDB } from './dialect.js';
import { groupRuns } from './group-stretches.js';
import { queryFailure } from './query-failure.js';
import { plainTime, scanDataset } from './scans.js';
import type { LocalSettings } from './settings.js';
import { planTotals } from './stretch-plan.js';
import { UdfRegistry } from './udf.js';
import { scanFiles } from './user-files.js';

/** Runs one job's DataFrames on an embedded DuckDB. */
export class LocalFrames {
  private readonly udfs: UdfRegistry;
  private readonly loaded = new Map<Leaf, string>();
  private names = 0;

  constructor(
    private readonly database: Database,
    private readonly inputs: JobInputs,
    private readonly settings: LocalSettings,
  ) {
    this.udfs = new UdfRegistry(database);
  }

  table(plan: Plan): Promise<Table> {
    return this.withQuery(plan, async ({ schema, sql, planned }) => {
      const batches: Batch[] = [];
      let cells = 0;
      for await (const batch of this.database.query(planned ?? sql)) {
        batches.push(batch);
        if (!plan.staysInBatches) requireHeap((cells += batch.length * plan.columns.length) * HEAP_PER_CELL);
      }
      return checkWholeNumbers({ schema, batches });
    });
  }

  /** Writes the rows, in order, where RDD tasks can each read a share. */
  toParquet(plan: Plan): Promise<{ path: string; schema: Schema; rows: number }> {
    return this.withQuery(plan, async ({ schema, sql }) => {
      const path = join(this.settings.scratch, `frame_${this.names++}.parquet`);
      await this.database.run(`COPY (${sql}) TO ${quoteText(path)} (FORMAT parquet)`);
      return {
        path,
        schema,
        rows: await this.database.number(`SELECT count(*) FROM ${scanParquet([path])}`),
      };
    });
  }

  close(): void {
    this.database.close();
  }

  private async withQuery<T>(plan: Plan, work: (query: TypedQuery) => Promise<T>): Promise<T> {
    this.udfs.thrown = undefined;
    try {
      return await work(await typedQuery(this.database, await this.sqlOf(plan)));
    } catch (error) {
      throw this.explained(error);
    }
  }

  private explained(error: unknown): unknown {
    if (this.udfs.thrown) return this.udfs.thrown.error;
    return isOutOfMemory(error) ? outOfMemory() : queryFailure(error);
  }

  private sqlOf(plan: Plan): Promise<string> {
    const dialect = { ...DUCKDB, udf: this.udfs.callSql.bind(this.udfs) };
    return toSql(
      plan,
      dialect,
      (leaf, needed) => this.leafSql(leaf, needed),
      async (grouping, outputs) => {
        const totals = await planTotals(grouping, outputs, this.inputs, this.settings.inlineRows);
        return totals && groupRuns(totals, this.inputs.snapshot, this.database, this.batchesSql.bind(this));
      },
    );
  }

  private async leafSql(leaf: Leaf, needed: readonly string[]): Promise<string> {
    if (leaf.kind === 'dataset') return scanDataset(leaf.dataset, needed, this.inputs, this.settings);
    if (leaf.kind === 'file') {
      const { listFiles } = await import('../dataframe/files/list-files.js');
      const { localFiles } = await import('../dataframe/files/local-files.js');
      const { scratch } = this.settings;
      const files = await localFiles(leaf, await listFiles(leaf, this.inputs), scratch);
      return scanFiles(this.database, leaf, files, pickColumns(leaf.schema, needed), scratch);
    }
    let table = this.loaded.get(leaf);
    if (table === undefined) {
      table = `frame_${this.names++}`;
      await this.database.run(`CREATE TEMP TABLE ${table} AS ${await this.contentSql(leaf)}`);
      this.loaded.set(leaf, table);
    }
    return `SELECT ${selectList(needed)} FROM ${table}`;
  }

  private async contentSql(leaf: Leaf & { kind: 'cache' | 'rows' | 'result' }): Promise<string> {
    if (leaf.kind === 'cache') return this.sqlOf(leaf.input);
    if (leaf.kind === 'rows') return this.batchesSql(leaf.schema, [toBatch(leaf.schema, leaf.rows)]);
    const result = await this.inputs.result(leaf.name, leaf.schema);
    return this.batchesSql(leaf.schema, result.batches ?? [toBatch(leaf.schema, result.rows)]);
  }

  private async batchesSql(schema: Schema, batches: Batch[]): Promise<string> {
    const loaded = await loadBatches(this.database, `rows_${this.names++}`, schema, batches);
    const columns = Object.entries(schema).map(([name, type]) =>
      baseType(type) === 'timestamp'
        ? `${plainTime(quoteName(name))} AS ${quoteName(name)}`
        : quoteName(name),
    );
    return `SELECT ${columns.join(', ')} FROM (${loaded})`;
  }
}
