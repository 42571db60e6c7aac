import type { Connection, Database as Handle, Result } from '@duckdb/node-bindings';
import type { Batch } from '../lake/batch.js';
import { duckdb } from './bindings.js';
import { readVector } from './read-vector.js';

async function* batchesOf(result: Result): AsyncGenerator<Batch> {
  const api = duckdb();
  const names = Array.from({ length: api.column_count(result) }, (_, index) =>
    api.column_name(result, index),
  );
  for (;;) {
    const chunk = await api.fetch_chunk(result);
    const length = chunk ? api.data_chunk_get_size(chunk) : 0;
    if (!chunk || length === 0) return;
    const columns = names.map((name, index) => [
      name,
      readVector(api.data_chunk_get_vector(chunk, index), length),
    ]);
    // Frees the chunk's contents now; the collector does not see native memory.
    api.data_chunk_reset(chunk);
    yield { length, columns: Object.fromEntries(columns) as Batch['columns'] };
  }
}

/** An embedded, in-memory DuckDB with one connection. It runs one statement at a time. */
export class Database {
  private constructor(
    private readonly handle: Handle,
    readonly connection: Connection,
  ) {}

  static async open(settings: Record<string, string> = {}): Promise<Database> {
    const config = duckdb().create_config();
    const all = {
      autoinstall_known_extensions: 'false',
      // Files are read once, so a second copy beside the system's page cache only costs memory.
      enable_external_file_cache: 'false',
      temp_directory: '',
      ...settings,
    };
    for (const [name, value] of Object.entries(all)) duckdb().set_config(config, name, value);
    const handle = await duckdb().open(undefined, config);
    const database = new Database(handle, await duckdb().connect(handle));
    await database.run("SET TimeZone = 'UTC'");
    return database;
  }

  async run(sql: string): Promise<void> {
    await duckdb().query(this.connection, sql);
  }

  /** Runs a query whose columns are VARCHAR, DOUBLE, BIGINT, BOOLEAN or a timestamp. */
  async *query(sql: string): AsyncGenerator<Batch> {
    yield* batchesOf(await duckdb().query(this.connection, sql));
  }

  /**
   * Like `query`, without holding the whole result. The bindings end a failed stream as if it were complete,
   * so the caller says how many rows there are.
   */
  async *stream(sql: string, expectedRows: number): AsyncGenerator<Batch> {
    const statement = await duckdb().prepare(this.connection, sql);
    let rows = 0;
    for await (const batch of batchesOf(await duckdb().execute_prepared_streaming(statement))) {
      rows += batch.length;
      yield batch;
    }
    if (rows !== expectedRows) throw new Error(`only ${rows} of ${expectedRows} rows could be read`);
  }

  /** The first cell of a query that gives a DOUBLE or a BIGINT. */
  async number(sql: string): Promise<number> {
    for await (const { columns } of this.query(sql)) return (Object.values(columns)[0] as Float64Array)[0]!;
    return NaN;
  }

  close(): void {
    duckdb().disconnect_sync(this.connection);
    duckdb().close_sync(this.handle);
  }
}

/** Lends `work` a database that keeps to the calling task's one core. */
export async function withDatabase<T>(work: (database: Database) => Promise<T>): Promise<T> {
  const database = await Database.open({ threads: '1' });
  try {
    return await work(database);
  } finally {
    database.close();
  }
}
