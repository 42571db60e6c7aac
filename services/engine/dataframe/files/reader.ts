import { BASE_TYPES, type Row, type RowOf, type Schema } from '../../../base/columns/schema.js';
import { isHdfs } from '../../../storage/hdfs/address.js';
import type { Driver } from '../../driver/driver.js';
import { checkSchema } from '../../job/check-schema.js';
import { checkOptions, exactMethods, isPlainObject, textArgument, wrongArgument } from '../arguments.js';
import { DataFrame } from '../dataframe.js';
import { findColumns } from '../find-columns.js';
import { heldAs } from '../nodes.js';
import { type CsvOptions, type FileFormat, isPattern, locationOf, separatorOf } from './file-set.js';

/** A CSV file always has a header, and its columns are inferred unless given. Spark's options for that are accepted. */
export interface ReadOptions extends CsvOptions {
  header?: true;
  inferSchema?: true;
}

const CSV_OPTIONS = ['sep', 'delimiter', 'header', 'inferSchema'];

type Paths = string | readonly string[];

interface Read {
  <const S extends Schema>(path: Paths, columns: S, options?: ReadOptions): DataFrame<RowOf<S>>;
  <R = Row>(path: Paths, options?: ReadOptions): DataFrame<R>;
}

const isType = (value: unknown): boolean => BASE_TYPES.some((type) => value === type || value === `${type}?`);

/** Reads a file, a folder, a pattern or a list of them, on disk or on HDFS. */
export class DataFrameReader {
  /** Reads that format. */
  readonly csv = this.reading('csv') as Read;
  /** An array of objects, or one object a line. */
  readonly json = this.reading('json') as Read;
  /** Reads that format. */
  readonly avro = this.reading('avro') as Read;
  /** Reads that format. */
  readonly parquet = this.reading('parquet') as Read;

  /** @internal */
  constructor(
    private readonly driver: Driver,
    private readonly preset: ReadOptions = {},
  ) {
    exactMethods(this);
  }

  /** Sets an option, such as `sep`. */
  option<K extends keyof ReadOptions>(name: K, value: ReadOptions[K]): DataFrameReader {
    return new DataFrameReader(this.driver, {
      ...this.preset,
      [textArgument('option', 'a name', name)]: value,
    });
  }

  private reading(format: FileFormat) {
    return (path: Paths, second?: unknown, third?: unknown): unknown => {
      const owner = `read.${format}`;
      const isOptions =
        third === undefined &&
        isPlainObject(second) &&
        !Object.values(second).some(isType) &&
        Object.keys(second).some((key) => CSV_OPTIONS.includes(key));
      const [declared, given = {}] = (isOptions ? [undefined, second] : [second, third]) as [
        Schema?,
        ReadOptions?,
      ];
      for (const each of [this.preset, given]) checkOptions(owner, each, format === 'csv' ? CSV_OPTIONS : []);
      const options = { ...this.preset, ...given };
      for (const name of ['header', 'inferSchema'] as const)
        if (String(options[name] ?? true) !== 'true')
          throw wrongArgument(owner, `only true for ${name}`, options[name]);

      const files = { format, paths: [path].flat().map(locationOf), separator: separatorOf(options) };
      if (files.paths.length === 0) throw wrongArgument(owner, 'a path', path);
      // A broadcast has the job computed every time, as it must be where a new file would go unnoticed.
      if (files.paths.some((each) => isHdfs(each) || isPattern(each))) this.driver.share(null);
      if (declared !== undefined) checkSchema(declared);
      const inferred = declared ? [] : findColumns(this.driver, { files });
      const found = declared
        ? Object.entries(declared)
        : inferred.map(([name, type]) => [name, `${heldAs(type)}?` as const] as const);
      return new DataFrame(this.driver, {
        kind: 'file',
        ...files,
        schema: Object.fromEntries(found),
        dates: inferred.filter(([, type]) => type === 'date').map(([name]) => name),
        columns: found.map(([name]) => name),
      });
    };
  }
}

exactMethods(DataFrameReader.prototype);
