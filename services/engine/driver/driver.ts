import type { Batch } from '../../base/columns/batch.js';
import type { Schema } from '../../base/columns/schema.js';
import type { Period } from '../../base/periods.js';
import type { ZoneRow } from '../../lake/zone-list.js';
import type { Plan } from '../dataframe/plan.js';
import type { Lineage } from '../rdd/lineage.js';

export interface Table {
  schema: Schema;
  batches: Batch[];
  /** The name of the engine's own table of these rows, which later jobs can read in place. */
  kept?: string;
}

/** Where plans and lineages run: on this machine, or on Spark. */
export interface EngineBackend {
  /** With `keep`, an engine may hold on to the rows until it is closed. */
  table(plan: Plan, keep?: boolean): Promise<Table>;
  partitionCount(lineage: Lineage): Promise<number>;
  /** The serialised records of each of the given partitions, or of all. */
  partitions(lineage: Lineage, indexes?: readonly number[]): Promise<Uint8Array[][]>;
  close(): Promise<void>;
}

/** What an action can use. */
export interface Backend extends EngineBackend {
  zones(): Promise<ZoneRow[]>;
}

/** What an action computes. It is undefined for one that only asks the manifest. */
export type Subject = Plan | Lineage | undefined;

/**
 * What a running job talks to. Functions are never serialised: a worker runs the job's own code again, with a
 * driver that answers each action from the main thread's log, and so arrives at the same functions and closures.
 */
export abstract class Driver {
  /** Everything a task can be asked for, in order of creation, which is the same on every thread. */
  readonly registered: unknown[] = [];
  /** What tasks have added to each accumulator, over the finished actions. */
  readonly totals = new Map<number, number>();
  /** What the running task has added. Set only while one runs. */
  taskTotals: Map<number, number> | undefined;
  /** A task may have changed this copy's variables, so no other task may use it. */
  isSpent = false;

  /** Built-in jobs are type-checked and their tasks change nothing, so they are spared checks and copies. */
  constructor(
    readonly isUsersJob: boolean,
    readonly period: Period = { from: -Infinity, until: Infinity },
  ) {}

  register(item: unknown): number {
    return this.registered.push(item) - 1;
  }

  /** Does `work` on the main thread only. Its result must be plain data that nobody changes afterwards. */
  abstract action<T>(subject: Subject, work: (backend: Backend) => Promise<T>): Promise<T>;

  /** The main thread's value, on every thread. */
  abstract share<T>(value: T): T;
}

export type Totals = [accumulator: number, amount: number][];

export function addTotals(into: Map<number, number>, totals: Iterable<[number, number]>): void {
  for (const [id, amount] of totals) into.set(id, (into.get(id) ?? 0) + amount);
}

export type Outcome = { totals: Totals } & ({ value: unknown } | { error: string });

/** All that a worker needs to run a job up to the action under way. */
export interface JobLog {
  /** Tells one run of a job from the next. */
  run: string;
  module: string;
  api: 'dataframe' | 'rdd';
  period: Period | undefined;
  /** A serialised Outcome for each finished action. */
  outcomes: Uint8Array[];
  shared: Uint8Array[];
}
