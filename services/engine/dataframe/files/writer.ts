import { GridlakeError } from '../../../base/errors.js';
import type { Driver } from '../../driver/driver.js';
import { checkOptions, choiceArgument, exactMethods, textArgument, wrongArgument } from '../arguments.js';
import type { Plan } from '../plan.js';
import { type CsvOptions, type FileFormat, locationOf, separatorOf } from './file-set.js';

const MODES = { error: 'error', errorifexists: 'error', overwrite: 'overwrite', ignore: 'ignore' } as const;

function modeOf(mode: unknown): (typeof MODES)[keyof typeof MODES] {
  if (typeof mode !== 'string' || mode.toLowerCase() !== 'append') return choiceArgument('mode', mode, MODES);
  throw new GridlakeError('write cannot append, since it makes one whole file', {
    fix: "write each batch to a new file in one folder, such as out/2024-06.parquet, and read the folder. Or read the file, union the new rows, and write with mode('overwrite')",
  });
}

export interface WriteOptions {
  /** What to do if the file is there. As in Spark, that is an error by default. */
  mode?: keyof typeof MODES;
}

type CsvWriteOptions = WriteOptions & CsvOptions & { header?: boolean };

/** Writes one file, on disk or on HDFS. It appears whole or not at all. */
export class DataFrameWriter {
  /** @internal */
  constructor(
    private readonly driver: Driver,
    private readonly plan: Plan,
    private readonly preset: CsvWriteOptions = {},
  ) {}

  /** If the file is there: `error` (the default), `overwrite` or `ignore`. */
  mode(mode: keyof typeof MODES): DataFrameWriter {
    return this.option('mode', modeOf(mode));
  }

  /** Sets `mode`, or for CSV `sep` or `header`. */
  option<K extends keyof CsvWriteOptions>(name: K, value: CsvWriteOptions[K]): DataFrameWriter {
    return new DataFrameWriter(this.driver, this.plan, {
      ...this.preset,
      [textArgument('option', 'a name', name)]: value,
    });
  }

  /** Writes that format. */
  csv(path: string, options?: CsvWriteOptions): Promise<void> {
    return this.save('csv', path, options);
  }

  /** One object a line. */
  json(path: string, options?: WriteOptions): Promise<void> {
    return this.save('json', path, options);
  }

  /** Writes that format. */
  avro(path: string, options?: WriteOptions): Promise<void> {
    return this.save('avro', path, options);
  }

  /** Writes that format. */
  parquet(path: string, options?: WriteOptions): Promise<void> {
    return this.save('parquet', path, options);
  }

  private async save(format: FileFormat, path: string, given: CsvWriteOptions | undefined): Promise<void> {
    const known = format === 'csv' ? ['mode', 'sep', 'delimiter', 'header'] : ['mode'];
    for (const each of [this.preset, given ?? {}]) checkOptions(`write.${format}`, each, known);
    const options = { ...this.preset, ...given };
    const header = String(options.header ?? true);
    if (header !== 'true' && header !== 'false')
      throw wrongArgument('header', 'true or false', options.header);
    const target = {
      format,
      location: locationOf(path),
      mode: modeOf(options.mode ?? 'error'),
      separator: separatorOf(options) ?? ',',
      header: header === 'true',
      columns: this.plan.columns,
    };
    // A step of its own, since a udf is found through the very plan that was registered.
    const outputs = target.columns.map((name) => [name, { kind: 'column', name }] as const);
    const plan: Plan = {
      kind: 'project',
      input: this.plan,
      outputs,
      columns: target.columns,
      staysInBatches: true,
    };
    await this.driver.action(this.plan, async (backend) => {
      const { writeFile } = await import('./write-file.js');
      await writeFile(target, () => backend.table(plan));
    });
  }
}

exactMethods(DataFrameWriter.prototype);
