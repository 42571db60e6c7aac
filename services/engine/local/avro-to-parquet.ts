import type { Schema } from '../../columns/schema.js';
import { writeParquet } from '../../lake/formats/parquet-write.js';
import { GridlakeError, messageOf } from '../../runtime/errors.js';
import type { Task } from '../../runtime/threads.js';

/** The wanted columns of a user's Avro file, as a file that DuckDB can scan. */
export const avroToParquet: Task<{ from: string; to: string; schema: Schema }, void> = {
  module: import.meta.url,
  name: 'avroToParquet',
  async run({ from, to, schema }) {
    const { readAvro } = await import('../../lake/formats/avro-read.js');
    await writeParquet(to, schema, readAvro(from, schema)).catch((error: unknown) => {
      throw new GridlakeError(messageOf(error), { file: from });
    });
  },
};
