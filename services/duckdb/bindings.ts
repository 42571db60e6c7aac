import { createRequire } from 'node:module';
import type * as Bindings from '@duckdb/node-bindings';

let loaded: typeof Bindings | undefined;

/** DuckDB's C API, loaded on first use so that commands without SQL do not pay for it. */
export const duckdb = (): typeof Bindings =>
  (loaded ??= createRequire(import.meta.url)('@duckdb/node-bindings') as typeof Bindings);
