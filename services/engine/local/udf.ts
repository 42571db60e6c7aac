import type { DataChunk, Vector } from '@duckdb/node-bindings';
import { toColumn } from '../../base/columns/batch.js';
import { rowReader } from '../../base/columns/rows.js';
import { type Value } from '../../base/columns/schema.js';
import { duckdb } from '../../duckdb/bindings.js';
import type { Database } from '../../duckdb/database.js';
import { SQL_TYPES } from '../../duckdb/quote.js';
import { readVector } from '../../duckdb/read-vector.js';
import { writeNumbers, writeTexts } from '../../duckdb/write-vector.js';
import { messageOf } from '../../base/errors.js';
import { callUdf, passedAs } from '../dataframe/call-udf.js';
import type { UserFunction } from '../dataframe/nodes.js';

function answerChunk(udf: UserFunction, input: DataChunk, output: Vector): void {
  const length = duckdb().data_chunk_get_size(input);
  const vectors = udf.parameters.map((_, index) =>
    readVector(duckdb().data_chunk_get_vector(input, index), length),
  );
  const results: Value[] = [];
  const readRows = rowReader(Object.fromEntries(udf.parameters.entries()));
  readRows({ length, columns: Object.fromEntries(vectors.entries()) }, (row) =>
    results.push(callUdf(udf, Object.values(row))),
  );
  if (udf.returns === 'string') writeTexts(output, results as (string | null)[]);
  else writeNumbers(output, toColumn(udf.returns, length, (row) => results[row]) as Float64Array);
}

// Functions belong to the instance, which jobs share.
let registered = 0;

/** Lets one connection's SQL call TypeScript functions. */
export class UdfRegistry {
  /** What a function threw, with its stack. DuckDB passes on only the message. */
  thrown: { error: unknown } | undefined;
  private readonly names = new Map<UserFunction, string>();

  constructor(private readonly database: Database) {}

  callSql(udf: UserFunction, args: string[]): string {
    const typed = args.map((arg, index) => `CAST(${arg} AS ${SQL_TYPES[passedAs(udf.parameters[index]!)]})`);
    const call = `${this.names.get(udf) ?? this.register(udf)}(${typed.join(', ')})`;
    return udf.returns === 'timestamp'
      ? `epoch_ms(CAST(${call} AS BIGINT))`
      : `CAST(${call} AS ${SQL_TYPES[udf.returns]})`;
  }

  private register(udf: UserFunction): string {
    const api = duckdb();
    const typeOf = (name: string) => api.create_logical_type(api.Type[name as keyof typeof api.Type]);
    const name = `udf_${registered++}`;
    const scalar = api.create_scalar_function();
    api.scalar_function_set_name(scalar, name);
    for (const type of udf.parameters)
      api.scalar_function_add_parameter(scalar, typeOf(SQL_TYPES[passedAs(type)]));
    api.scalar_function_set_return_type(scalar, typeOf(udf.returns === 'string' ? 'VARCHAR' : 'DOUBLE'));
    api.scalar_function_set_special_handling(scalar);
    // Or DuckDB calls it while planning, and swallows what it throws.
    api.scalar_function_set_volatile(scalar);
    api.scalar_function_set_function(scalar, (info, input, output) => {
      try {
        answerChunk(udf, input, output);
      } catch (error) {
        this.thrown ??= { error };
        api.scalar_function_set_error(info, messageOf(error));
      }
    });
    api.register_scalar_function(this.database.connection, scalar);
    api.destroy_scalar_function_sync(scalar);
    this.names.set(udf, name);
    return name;
  }
}
