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
import type { Conformed } from '../job/conform.js';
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

/** The tables of results that came as rows or batches, so that each is loaded once for all the jobs that read it. */
const loadedResults = new WeakMap<Conformed, Promise<string>>();
let keptTables = 0;

/** Times become plain ones, with the milliseconds that a result's rows have. */
const plainColumns = (schema: Schema): string =>
  Object.entries(schema)
    .map(([name, type]) =>
      baseType(type) === 'timestamp'
        ? `date_trunc('millisecond', ${plainTime(quoteName(name))}) AS ${quoteName(name)}`
        : quoteName(name),
    )
    .join(', ');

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

  table(plan: Plan, keep = false): Promise<Table> {
    return this.withQuery(plan, async ({ schema, sql, planned }) => {
      const kept = keep ? await this.keep(sql) : undefined;
      const batches: Batch[] = [];
      let cells = 0;
      for await (const batch of this.database.query(kept ? `FROM ${kept}` : (planned ?? sql))) {
        batches.push(batch);
        if (!plan.staysInBatches) requireHeap((cells += batch.length * plan.columns.length) * HEAP_PER_CELL);
      }
      return { ...checkWholeNumbers({ schema, batches }), kept };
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
    const table =
      this.loaded.get(leaf) ?? (await (leaf.kind === 'result' ? this.tableOf(leaf) : this.load(leaf)));
    this.loaded.set(leaf, table);
    const columns =
      leaf.kind === 'result' ? plainColumns(pickColumns(leaf.schema, needed)) : selectList(needed);
    return `SELECT ${columns} FROM ${table}`;
  }

  private async load(leaf: Leaf & { kind: 'cache' | 'rows' }): Promise<string> {
    const table = `frame_${this.names++}`;
    const sql = await (leaf.kind === 'cache'
      ? this.sqlOf(leaf.input)
      : this.batchesSql(leaf.schema, [toBatch(leaf.schema, leaf.rows)]));
    await this.database.run(`CREATE TEMP TABLE ${table} AS ${sql}`);
    return table;
  }

  private async tableOf({ name, schema }: Leaf & { kind: 'result' }): Promise<string> {
    const result = await this.inputs.result(name, schema);
    if (result.kept) return result.kept;
    if (!loadedResults.has(result)) {
      const loading = this.batchesSql(schema, result.batches ?? [toBatch(schema, result.rows)]);
      loadedResults.set(
        result,
        loading.then((sql) => this.keep(sql)),
      );
    }
    return loadedResults.get(result)!;
  }

  /** Makes a table that outlasts this job's connection. */
  private async keep(sql: string): Promise<string> {
    const table = `result_${keptTables++}`;
    await this.database.run(`CREATE TABLE ${table} AS ${sql}`);
    return table;
  }

  private async batchesSql(schema: Schema, batches: Batch[]): Promise<string> {
    const loaded = await loadBatches(this.database, `rows_${this.names++}`, schema, batches);
    return `SELECT ${plainColumns(schema)} FROM (${loaded})`;
  }
}
