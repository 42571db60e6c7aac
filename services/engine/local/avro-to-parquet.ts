import type { Batch } from '../../base/columns/batch.js';
import type { Schema } from '../../base/columns/schema.js';
import { writeParquet } from '../../lake/formats/parquet-write.js';
import { GridlakeError, messageOf } from '../../base/errors.js';
import type { Task } from '../../base/threads.js';

/** The wanted columns of an Avro file, as a file that DuckDB can scan. */
export const avroToParquet: Task<{ from: string; to: string; schema: Schema }, void> = {
  module: import.meta.url,
  name: 'avroToParquet',
  async run({ from, to, schema }) {
    const { readUsersAvro } = await import('./user-avro.js');
    // A file needs a column, even where only its rows are counted.
    const written = Object.keys(schema).length > 0 ? schema : ({ none: 'int?' } as const);
    function* batches(): Generator<Batch> {
      for (const { length, columns } of readUsersAvro(from, schema))
        yield { length, columns: written === schema ? columns : { none: new Float64Array(length) } };
    }
    await writeParquet(to, written, batches()).catch((error: unknown) => {
      throw new GridlakeError(messageOf(error), { file: from });
    });
  },
};
