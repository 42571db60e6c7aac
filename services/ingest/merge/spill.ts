// Rows wait on disk between reading and merging, so memory does not grow with the input. An hour takes about 80 bytes.
import { readFileSync, writeFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import type { Batch } from '../../base/columns/batch.js';

export const writeSpill = (path: string, batch: Batch): void => writeFileSync(path, serialize(batch));

export const readSpill = (path: string): Batch => deserialize(readFileSync(path)) as Batch;
