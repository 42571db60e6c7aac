import type { Connection, Database as Handle, PreparedStatement, Result } from '@duckdb/node-bindings';
import type { Batch } from '../base/columns/batch.js';
import { messageOf } from '../base/errors.js';
import { lazily } from '../base/lazily.js';
import { duckdb } from './bindings.js';
import { readVector } from './read-vector.js';

async function* batchesOf(result: Result): AsyncGenerator<Batch> {
  const api = duckdb();
  const names = Array.from({ length: api.column_count(result) }, (_, index) =>
    api.column_name(result, index),
  );
  const types = names.map((_, index) => api.column_type(result, index));
  // DuckDB works on the next chunk while the caller works on this one.
  let next = api.fetch_chunk(result);
  try {
    for (;;) {
      const chunk = await next;
      const length = chunk ? api.data_chunk_get_size(chunk) : 0;
      if (!chunk || length === 0) return;
      next = api.fetch_chunk(result);
      const columns: Batch['columns'] = {};
      names.forEach(
        (name, index) =>
          (columns[name] = readVector(api.data_chunk_get_vector(chunk, index), length, types[index])),
      );
      // Frees the chunk's contents now; the collector does not see native memory.
      api.data_chunk_reset(chunk);
      yield { length, columns };
    }
  } finally {
    await next;
  }
}

/** Starts an embedded, in-memory DuckDB. */
export function startDuckDb(settings: Record<string, string>): Promise<Handle> {
  const config = duckdb().create_config();
  const all = {
    autoinstall_known_extensions: 'false',
    // Files are read once, so a second copy beside the system's page cache only costs memory.
    enable_external_file_cache: 'false',
    // It picks the wrong row where row_number() is ordered by what another window gave.
    disabled_optimizers: 'top_n_window_elimination',
    temp_directory: '',
    ...settings,
  };
  for (const [name, value] of Object.entries(all)) duckdb().set_config(config, name, value);
  return duckdb().open(undefined, config);
}

/** DuckDB's errors have no code. */
export const isOutOfMemory = (error: unknown): boolean => messageOf(error).includes('Out of Memory Error');

/** An instance that keeps to one core, and that this thread's tasks share to save starting it. */
export const ofThisThread = lazily(async () => startDuckDb({ threads: '1' }));

/** A connection to DuckDB. It runs one statement at a time, and its temporary tables end with it. */
export class Database {
  private constructor(readonly connection: Connection) {}

  static async connect(instance = ofThisThread.get()): Promise<Database> {
    const database = new Database(await duckdb().connect(await instance));
    await database.run("SET TimeZone = 'UTC'");
    return database;
  }

  async run(sql: string): Promise<void> {
    await duckdb().query(this.connection, sql);
  }

  prepare(sql: string): Promise<PreparedStatement> {
    return duckdb().prepare(this.connection, sql);
  }

  /** Runs a query whose columns are VARCHAR, DOUBLE, BIGINT, BOOLEAN or a timestamp. */
  async *query(sql: string | PreparedStatement): AsyncGenerator<Batch> {
    const api = duckdb();
    if (typeof sql === 'string') yield* batchesOf(await api.query(this.connection, sql));
    // A statement keeps the memory of its joins and sorts, so it runs once.
    else yield* batchesOf(await api.execute_prepared(sql).finally(() => api.destroy_prepare_sync(sql)));
  }

  /**
   * Like `query`, without holding the whole result. The bindings end a failed stream as if it were complete,
   * so the caller says how many rows there are.
   */
  async *stream(sql: string, expectedRows: number): AsyncGenerator<Batch> {
    const statement = await this.prepare(sql);
    let rows = 0;
    try {
      for await (const batch of batchesOf(await duckdb().execute_prepared_streaming(statement))) {
        rows += batch.length;
        yield batch;
      }
    } finally {
      // It holds its files open, and Windows cannot replace or remove those.
      duckdb().destroy_prepare_sync(statement);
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
  }
}

export async function withDatabase<T>(work: (database: Database) => Promise<T>): Promise<T> {
  const database = await Database.connect();
  try {
    return await work(database);
  } finally {
    database.close();
  }
}

/** Streams a query of a known number of rows, on a connection of its own. */
export async function* streamQuery(sql: string, expectedRows: number): AsyncGenerator<Batch> {
  const database = await Database.connect();
  try {
    yield* database.stream(sql, expectedRows);
  } finally {
    database.close();
  }
}
