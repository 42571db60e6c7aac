import type { Row, Schema } from '../base/columns/schema.js';
import { shellWord } from '../base/words.js';
import {
  choice,
  flagOf,
  hasFlag,
  isArgument,
  type Option,
  type Options,
  path,
  text,
  type Values,
} from '../base/options.js';
import type { RowMarks } from '../base/text-table.js';
import { LAKE_OPTIONS } from '../lake/open.js';
import type { Answer } from './answer.js';
import { type Notes, reportNotes } from './notes.js';
import type { ProvenanceRecord } from '../lake/provenance-record.js';
import type { Used } from '../lake/used.js';

/** Every command accepts these, so that a script can pass one set to all. */
export const SHARED_OPTIONS = {
  ...LAKE_OPTIONS,
  out: {
    ...path('dir', 'Where results and the report go. ./results by default.'),
    variable: 'GRIDLAKE_OUT',
    config: true,
  },
  mongo: {
    ...text('uri', 'Also publish the results to this MongoDB.'),
    variable: 'GRIDLAKE_MONGO',
    config: true,
  },
  mirror: {
    ...text('url', 'Take the default downloads and the feeds from there.'),
    variable: 'GRIDLAKE_MIRROR',
    config: true,
  },
} satisfies Options;

export const CONFIG_OPTION = path('file', 'The config file. ./gridlake.config.json by default.');

export const OUTPUT_OPTIONS = {
  output: {
    ...choice(
      'as',
      ['table', 'csv', 'json', 'parquet'],
      'How to print, as a table by default. parquet needs --out-file.',
    ),
    config: true,
  },
  outFile: path('file', 'Write the rows there, as CSV, JSON or Parquet.'),
};

export type SharedOptions = Values<typeof SHARED_OPTIONS>;

/** What a command's functions are given. */
export type OptionsOf<Table> = Values<Table> & SharedOptions;

/** No rows are shown without what they rest on. Where that takes work to find, a function does it for a file alone. */
export type Grounds = Partial<Notes> & { used: Used | (() => Promise<Used>) };

export type Table = Pick<Answer, 'columns' | 'rows'> & Grounds & { marks?: RowMarks };
export type Log = (level: 'info' | 'warn' | 'error', event: string, fields?: object) => void;

/** What the command line hands to a command, to talk to the user. */
export interface Screen {
  /** The form that rows take. Only a table is for people. */
  output: 'table' | 'csv' | 'json' | 'parquet';
  lines(...lines: string[]): void;
  /** Goes to standard error. */
  notice(text: string): void;
  rows(table: Table): Promise<void>;
  /** For rows that are too many to hold, and not as a table. */
  pages(answer: Grounds & { columns: Schema; pages: AsyncIterable<Row[]> }): Promise<void>;
  /** For a page. It refuses if --html or --out-file names one of the inputs. */
  provenance(grounds: Grounds): Promise<ProvenanceRecord>;
  /** The basis and the warnings of the rows just shown. */
  notes(notes: Notes): void;
  confirm(question: string): Promise<boolean>;
  /** From now on, the command does not end when its output's reader leaves. */
  outliveReader(): void;
  /** Does `work`, which logs lines of JSON, until a signal or the loss of the log stops it. Then the process ends. */
  untilStopped(work: (stop: AbortSignal, log: Log) => Promise<void>): Promise<never>;
}

export interface Command<Declared extends Options = Options, Result = unknown> {
  name: string;
  /** What it does, for the help and the reference. */
  about: string;
  examples: string[];
  options: Declared;
  /** It takes --output and --out-file. */
  printsRows?: true;
  /** The options that this kind of call would ignore. They are refused, unless a variable or the config gives them. */
  ignores?(options: OptionsOf<Declared>): { names: string[]; when: string; fix?: string } | false;
  /** What to do in place of repeating a flag that takes one value, where there is a way. */
  forSeveral?: Record<string, string>;
  /** The files that it reads, which can never be its output. */
  reads?(options: OptionsOf<Declared>): readonly string[];
  /** The settings besides the lake that a repeat of it needs. */
  heeds?: readonly ('out' | 'mongo' | 'mirror')[];
  /** Its function in the library. */
  call?(options: OptionsOf<Declared>): Promise<Result>;
  /** What the command line does. */
  show?(options: OptionsOf<Declared>, screen: Screen): Promise<void>;
}

export const defineCommand = <Declared extends Options, Result>(
  command: Command<Declared, Result>,
): Command<Declared, Result> => command;

/** A call as it is typed, for a message to suggest. The shared settings are added as the message is shown. */
export function typedCall(
  name: string,
  declared: Options,
  values: object,
  wordOf: (value: string, option: Option) => string = shellWord,
): string {
  const args: string[] = [];
  const flags: string[] = [];
  for (const [key, option] of Object.entries<Option>({ ...declared, ...OUTPUT_OPTIONS })) {
    const given = (values as Record<string, string | number | boolean | Date | undefined>)[key];
    const flag = flagOf(key, option);
    for (const value of hasFlag(option) ? [given ?? []].flat() : []) {
      const word = wordOf(value instanceof Date ? value.toISOString() : String(value), option);
      if (isArgument(option)) args.push(word);
      else if (typeof value !== 'boolean') flags.push(flag, word);
      else if (value !== flag.startsWith('--no-')) flags.push(flag);
    }
  }
  // Such as a statement that opens with a comment.
  const looksLikeFlag = args.some((word) => /^'?-/.test(word));
  return ['gridlake', name, ...(looksLikeFlag ? [...flags, '--', ...args] : [...args, ...flags])].join(' ');
}

/** For the library, where only a reporter hears what the rows rest on. */
export function reportedRows(answer: Notes & { rows: Row[] }, options: SharedOptions): Row[] {
  reportNotes(answer, options);
  return answer.rows;
}

export async function showAnswer(answer: Answer, screen: Screen): Promise<void> {
  await screen.rows(answer);
  screen.notes(answer);
}
