import type { Row, Schema } from '../../columns/schema.js';
import type { Dataset, Format } from '../../lake/datasets.js';
import type { FileId, Snapshot } from '../../lake/snapshot.js';

/** Keeps the rows whose text column has one of the values. */
export interface RowFilter {
  column: string;
  values: readonly string[];
}

export interface DatasetFiles {
  files: (FileId & { rows: number })[];
  filter: RowFilter | undefined;
}

/** How a backend reaches what a job reads. Asking for something also records that the result depends on it. */
export interface JobInputs {
  snapshot: Snapshot;
  format: Format;
  dataset(dataset: Dataset): Promise<DatasetFiles>;
  result(name: string, schema: Schema): Promise<Row[]>;
  file(path: string): Promise<void>;
}
