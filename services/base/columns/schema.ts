interface Values {
  string: string;
  double: number;
  int: number;
  boolean: boolean;
  timestamp: Date;
}

export type BaseType = keyof Values;

/** A column's type. A trailing `?` allows null. */
export type ColumnType = BaseType | `${BaseType}?`;

/** Column names, in order, with their types. */
export type Schema = Readonly<Record<string, ColumnType>>;

export type ValueOf<T extends ColumnType> = T extends `${infer Base extends BaseType}?`
  ? Values[Base] | null
  : Values[T & BaseType];

export type RowOf<S extends Schema> = { -readonly [Name in keyof S]: ValueOf<S[Name]> };

export type Value = Values[BaseType] | null;
/** A row, by column name. A time is a Date, and a blank is null. */
export type Row = Record<string, Value>;

export const BASE_TYPES: readonly BaseType[] = ['string', 'double', 'int', 'boolean', 'timestamp'];

export const isNullable = (type: ColumnType): boolean => type.endsWith('?');

export const baseType = (type: ColumnType): BaseType => type.replace('?', '') as BaseType;

export const pickColumns = (schema: Schema, names: readonly string[]): Schema =>
  Object.fromEntries(names.map((name) => [name, schema[name]!]));

/** A named table. */
export interface Result {
  name: string;
  columns: Schema;
  rows: Row[];
}
