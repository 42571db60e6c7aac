import type { RowOf, Schema } from '../../base/columns/schema.js';
import type { Dataset } from '../../lake/datasets.js';
import { GridlakeError } from '../../base/errors.js';
import { addTotals, type Driver } from '../driver/driver.js';
import { checkColumns, checkSchema } from '../job/check-schema.js';
import {
  type DayAheadRow,
  type ElectricityRow,
  type GenerationRow,
  JOB_DATASETS,
  type PlantRow,
  type SupplyRow,
} from '../job/datasets.js';
import { localPath } from '../job/local-path.js';
import { type JobScope, jobScope } from '../job/scope.js';
import { checkArguments } from './arguments.js';
import { type Anything, type Rdd, sourceRdd } from './rdd.js';

/** What `broadcast` gives. */
export interface Broadcast<T> {
  /** The shared value. */
  readonly value: T;
}

/** A sum that tasks add to, and that the job reads after an action. */
export interface Accumulator {
  /** Adds to it. */
  add(amount: number): void;
  /** The sum so far. */
  readonly value: number;
}

/** What a job's RDD variant starts from. */
export interface RddSources extends JobScope {
  /** That dataset, with only the named columns. Hours have one partition a country. */
  electricity<K extends keyof ElectricityRow = keyof ElectricityRow>(
    ...columns: K[]
  ): Rdd<Pick<ElectricityRow, NoInfer<K>>>;
  /** That dataset, with only the named columns. Hours have one partition a country. */
  plants<K extends keyof PlantRow = keyof PlantRow>(...columns: K[]): Rdd<Pick<PlantRow, NoInfer<K>>>;
  /** That dataset, with only the named columns. Hours have one partition a country. */
  generation<K extends keyof GenerationRow = keyof GenerationRow>(
    ...columns: K[]
  ): Rdd<Pick<GenerationRow, NoInfer<K>>>;
  /** That dataset, with only the named columns. Hours have one partition a country. */
  supply<K extends keyof SupplyRow = keyof SupplyRow>(...columns: K[]): Rdd<Pick<SupplyRow, NoInfer<K>>>;
  /** The dataset `day_ahead`, with only the named columns. Hours have one partition a country. */
  dayAhead<K extends keyof DayAheadRow = keyof DayAheadRow>(
    ...columns: K[]
  ): Rdd<Pick<DayAheadRow, NoInfer<K>>>;
  /** The rows of a built-in job, or of one in the config. */
  result<const S extends Schema>(job: { name: string; columns: S }): Rdd<RowOf<S>>;
  /** An RDD of your own values. */
  parallelize<T extends Anything>(values: Iterable<T>, partitions?: number): Rdd<T>;
  /** The lines of a UTF-8 file, or of the files in a folder. */
  textFile(path: string, minPartitions?: number): Rdd<string>;
  /** Gives every task the same value. */
  broadcast<T>(value: T): Broadcast<T>;
  /** Starts a sum that tasks can add to. */
  accumulator(initial?: number): Accumulator;
}

function accumulator(driver: Driver, initial: number): Accumulator {
  const id = driver.register('accumulator');
  return {
    add(amount) {
      if (typeof amount !== 'number') checkArguments('add', ['number'], [amount]);
      addTotals(driver.taskTotals ?? driver.totals, [[id, amount]]);
    },
    get value() {
      if (!driver.taskTotals) return initial + (driver.totals.get(id) ?? 0);
      throw new GridlakeError('a task cannot read an accumulator', {
        fix: 'read its value after the action',
      });
    },
  };
}

export function rddSources(driver: Driver): RddSources {
  function dataset<R>(name: Dataset, wanted: string[]): Rdd<R> {
    const all = Object.keys(JOB_DATASETS[name]);
    checkColumns(wanted, all);
    return sourceRdd(driver, name, {
      kind: 'dataset',
      dataset: name,
      columns: wanted.length > 0 ? wanted : all,
    });
  }

  return {
    ...jobScope(driver),
    electricity: (...columns) => dataset('electricity', columns),
    plants: (...columns) => dataset('plants', columns),
    generation: (...columns) => dataset('generation', columns),
    supply: (...columns) => dataset('supply', columns),
    dayAhead: (...columns) => dataset('day_ahead', columns),
    result(...args) {
      checkArguments('result', ['job'], args);
      const [{ name, columns }] = args;
      checkSchema(columns);
      return sourceRdd(driver, `result ${name}`, { kind: 'result', name, schema: columns });
    },
    parallelize(...args) {
      checkArguments('parallelize', ['values', 'partitions?'], args);
      const [values, slices] = args;
      return sourceRdd(driver, 'parallelize', { kind: 'values', values: [...values], slices });
    },
    textFile(...args) {
      checkArguments('textFile', ['path', 'partitions?'], args);
      const [path, minPartitions = 1] = args;
      return sourceRdd(driver, `textFile ${path}`, { kind: 'text', path: localPath(path), minPartitions });
    },
    broadcast(...args) {
      checkArguments('broadcast', ['value'], args);
      return { value: driver.share(args[0]) };
    },
    accumulator(...args) {
      checkArguments('accumulator', ['number?'], args);
      return accumulator(driver, args[0] ?? 0);
    },
  };
}
