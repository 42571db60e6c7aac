// An option is declared once. Its flag, its key in the config, its check in the library, its HTTP parameter, its type and
// its line in the reference are all made from that. This is not zod, whose loading would slow every query's start.

export interface Option<Value = unknown> {
  /** One or two sentences, for the help and the reference. */
  about: string;
  holds(this: void, value: unknown): value is Value;
  /** What a value must be, as in "a whole number from 1 to 24". */
  needs: string;
  /** Likewise, where typed text takes another form than a program's value. */
  needsTyped?: string;
  /** The value of a flag's or a parameter's text, which `holds` then judges. */
  parse(this: void, text: string): unknown;
  /** What the help calls the value. A switch has none. */
  word?: string;
  /** The JSON Schema of the typed form. */
  schema: { type: string; enum?: readonly string[]; minimum?: number; maximum?: number };
  /** It may be given several times. */
  repeats?: true;
  /** The options within it. */
  fields?: Options;
  required?: boolean;
  /** Where it is not the name with hyphens. One in brackets is an argument of the command. */
  flag?: string;
  /** The environment variable that the command line reads. */
  variable?: string;
  /** The config file may give it. */
  config?: boolean;
  /** It is no option of the library or has no flag, or the library takes it as an argument. */
  only?: 'command line' | 'library' | 'argument' | 'config';
  /** It is the choice of the lake's owner, and so no HTTP parameter. */
  ownerOnly?: true;
  /** For a path in the config, which is meant from that file's folder. */
  locate?(this: void, given: string, fromConfig: (path: string) => string): string;
}

export type Options = Record<string, Option>;

type ValueOf<Declared> = Declared extends Option<infer Value> ? Value : never;

/** The values of these options, once they are checked. */
export type Values<Table> = { -readonly [Name in keyof Table]?: ValueOf<Table[Name]> } & {
  -readonly [Name in keyof Table as Table[Name] extends { required: true } ? Name : never]: ValueOf<
    Table[Name]
  >;
};

export const flagOf = (name: string, { flag }: Pick<Option, 'flag'> = {}): string =>
  flag ?? `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

export const isArgument = ({ flag }: Option): boolean => /^[<[]/.test(flag ?? '');

export const hasFlag = ({ only }: Option): boolean => only !== 'library' && only !== 'config';

export const isInLibrary = ({ only }: Option): boolean => only === undefined || only === 'library';

export const optionsWhere = (table: Options, keep: (option: Option) => unknown): Options =>
  Object.fromEntries(Object.entries(table).filter(([, option]) => keep(option)));

const isText = (value: unknown): value is string => typeof value === 'string';

export const isObject = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]';

/** An option whose flag takes a text. */
export const option = <Value>(
  word: string,
  about: string,
  needs: string,
  holds: (value: unknown) => boolean,
): Option<Value> => ({
  word,
  about,
  needs,
  holds: holds as Option<Value>['holds'],
  parse: (typed) => typed,
  schema: { type: 'string' },
});

export const text = (word: string, about: string): Option<string> => option(word, about, 'a string', isText);

export const path = (word: string, about: string): Option<string> => ({
  ...option<string>(word, about, 'a path', (value) => isText(value) && value !== ''),
  ownerOnly: true,
  locate: (given, fromConfig) => fromConfig(given),
});

export const toggle = (about: string): Option<boolean> => ({
  ...option('', about, 'true or false', (value) => typeof value === 'boolean'),
  parse: (typed) =>
    /^(true|yes|on|1)$/i.test(typed) ? true : /^(false|no|off|0)$/i.test(typed) ? false : typed,
  schema: { type: 'boolean' },
});

export const choice = <const Choice extends string>(
  word: string,
  choices: readonly Choice[],
  about: string,
): Option<Choice> => ({
  ...option(word, about, `one of ${choices.join(', ')}`, (value) => choices.includes(value as Choice)),
  schema: { type: 'string', enum: choices },
});

export const number = (
  word: string,
  about: string,
  needs: string,
  holds: (value: number) => boolean,
): Option<number> => ({
  ...option(word, about, needs, (value) => Number.isFinite(value) && holds(value as number)),
  // Number() would take '', '0x10' and '1e3' too.
  parse: (typed) => (/^-?\d*\.?\d+$/.test(typed) ? Number(typed) : typed),
  schema: { type: 'number' },
});

export const whole = (word: string, minimum: number, maximum: number, about: string): Option<number> => ({
  ...number(
    word,
    about,
    `a whole number from ${minimum} to ${maximum}`,
    (value) => Number.isInteger(value) && value >= minimum && value <= maximum,
  ),
  schema: { type: 'integer', minimum, maximum },
});

export const time = (about: string): Option<string | Date> =>
  option(
    'time',
    about,
    "a Date, or a time such as '2024-06-03T14:00Z'",
    (value) => isText(value) || value instanceof Date,
  );

/** A lone value is taken for a list of one. */
export const list = <Item>(item: Option<Item>): Option<readonly Item[]> => ({
  ...item,
  repeats: true,
  needs: `${item.needs}, or an array of them`,
  needsTyped: item.needsTyped ?? item.needs,
  holds: (value): value is Item[] => [value].flat().every((each) => item.holds(each)),
});

export const group = <Table extends Options>(fields: Table, about: string): Option<Values<Table>> => ({
  ...option('', about, `an object with any of ${Object.keys(fields).join(', ')}`, isObject),
  fields,
});

/** What stands before the options, on the command line and in the library. */
export const argument = <Value>(usage: string, declared: Option<Value>) =>
  ({ ...declared, flag: usage, only: 'argument', required: true }) as const;
