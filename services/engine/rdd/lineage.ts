import type { Schema } from '../../base/columns/schema.js';
import type { Dataset } from '../../lake/datasets.js';
import type { Plan } from '../dataframe/plan.js';

export type Emit<T> = (record: T) => void;

export interface Sink<T> {
  push: Emit<T>;
  end?: () => void;
}

/**
 * Sets up the work on one partition: records are pushed in, and whatever results is emitted. A pipe with `sizes` is
 * told how many records the partitions before it have.
 */
export type Pipe<In, Out> = (emit: Emit<Out>, partition: number, offset?: number) => Sink<In>;

export type StorageLevel = 'memory' | 'disk' | 'both';

export type Source =
  | { kind: 'dataset'; dataset: Dataset; columns: readonly string[] }
  | { kind: 'values'; values: readonly unknown[]; slices: number | undefined }
  | { kind: 'result'; name: string; schema: Schema }
  | { kind: 'text'; path: string; minPartitions: number }
  | { kind: 'dataframe'; plan: Plan };

/** Moves [key, value] pairs between partitions: equal keys together, keys in order, or dealt out by a whole number. */
export interface Shuffle {
  kind: 'shuffle';
  parent: Lineage;
  by: 'hash' | 'turn' | 'ascending' | 'descending';
  /** As many as the parent has, unless given. */
  partitions: number | undefined;
}

/** The four primitives that every operation is built from. */
export type Primitive =
  | { kind: 'source'; source: Source }
  | { kind: 'pipe'; parent: Lineage; pipe: Pipe<never, unknown>; sizes?: Lineage }
  | { kind: 'union'; parents: Lineage[] }
  | Shuffle;

export type Lineage = Primitive & {
  id: number;
  /** The operation's name, as `--explain` shows it. */
  label: string;
  /** Its function may change a variable that it captures. */
  mayWrite?: boolean;
  persisted?: StorageLevel;
  /** Counts unpersist calls, so that what was kept before one is not used after it. */
  generation: number;
};

export const parentsOf = (lineage: Lineage): Lineage[] =>
  lineage.kind === 'source' ? [] : lineage.kind === 'union' ? lineage.parents : [lineage.parent];
