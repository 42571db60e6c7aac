import type { Row, Schema } from '../lake/schema.js';

export interface Result {
  name: string;
  columns: Schema;
  rows: Row[];
}
