import { type Command, InvalidArgumentError, Option } from 'commander';
import { INTENSITY_UNITS } from '../ingest/datasets/table-options.js';
import { FORMATS } from '../lake/datasets.js';
import { PLACES } from '../base/suggestions.js';

export const OUTPUTS = ['table', 'csv', 'json', 'parquet'] as const;

export interface OutFile {
  format: 'csv' | 'json' | 'parquet';
  path: string;
}

/** Where rows go: to standard output in some form, or to a file. */
export type Output = 'table' | 'csv' | 'json' | OutFile;

export const wholeNumber =
  (least: number, most: number) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };

function seconds(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a number of seconds, such as 600.');
}

export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function condition(text: string, earlier?: string[]): string[] {
  if (/.=/.test(text)) return repeated(text, earlier);
  throw new InvalidArgumentError('Give COLUMN=VALUE, such as Type=Import.');
}

const zoneOption = (about: string): Option =>
  new Option('--zone <zone>', about).argParser((zone, earlier: string[] = []) => [...earlier, zone]);

// No flag has a default here, or it would beat the config file.
const FLAGS = {
  lake: () =>
    new Option('--lake <dir>', 'a folder, or webhdfs://host:9870/path (default: ./lake)').env(
      'GRIDLAKE_LAKE',
    ),
  out: () =>
    new Option('--out <dir>', 'where results and the report go (default: ./results)').env('GRIDLAKE_OUT'),
  mongo: () => new Option('--mongo <uri>', 'also publish the results to this MongoDB').env('GRIDLAKE_MONGO'),
  spark: () =>
    new Option('--spark <address>', 'run the jobs on Spark, at sc://host:15002').env('GRIDLAKE_SPARK'),
  mirror: () =>
    new Option('--mirror <url>', 'take the default downloads and the feeds from there').env(
      'GRIDLAKE_MIRROR',
    ),
  feeds: () =>
    new Option('--feeds <feeds>', 'with no source, follow these feeds and take the power plants').env(
      'GRIDLAKE_FEEDS',
    ),
  config: () => new Option('--config <file>', 'the config file (default: ./gridlake.config.json)'),
  api: () =>
    new Option('--api <api>', 'which variant of a job runs (default: dataframe)').choices([
      'dataframe',
      'rdd',
    ]),
  format: () => new Option('--format <format>', 'which copy a job reads (default: parquet)').choices(FORMATS),
  zone: () => zoneOption('only this zone, by id or name; can be repeated'),
  oneZone: () => zoneOption('the zone of the grid, by id or name'),
  from: () =>
    new Option('--from <date>', 'only from this UTC year, month or day on, as in 2024 or 2024-06-15'),
  to: () => new Option('--to <date>', 'only up to and including this UTC year, month or day'),
  output: () =>
    new Option('--output <as>', 'how to print (default: table); parquet needs --out-file').choices(OUTPUTS),
  outFile: () => new Option('--out-file <file>', 'write the rows there, as CSV, JSON or Parquet'),
  force: () => new Option('--force', 'redo what has not changed'),
  replace: () => new Option('--replace', 'let a source take over a zone that has another basis'),
  overwrite: () => new Option('--overwrite', 'replace what gridlake would otherwise leave alone'),
  inbox: () =>
    new Option(
      '--inbox <folder>',
      'also ingest this folder, which may be missing or empty; can be repeated',
    ).argParser((folder, earlier: string[] = []) => [...earlier, folder]),
  orSample: () =>
    new Option(
      '--or-sample',
      'if the default downloads and feeds fail, use a generated sample in a lake of its own',
    ),
  timeout: () =>
    new Option(
      '--timeout <seconds>',
      'stop a run that takes longer (default: none for run, 3600 for schedule)',
    ).argParser(seconds),
  as: () =>
    new Option(
      '--as <id>',
      'store the one source under this zone id, such as DE-OPEN; a table with no zone needs it',
    ),
  headerRow: () =>
    new Option('--header-row <n>', "the line that names a table's columns, or 0 for none").argParser(
      wholeNumber(0, 10_000),
    ),
  timeColumn: () => new Option('--time-column <column>', "a table's times, by the column's name or number"),
  dateColumn: () => new Option('--date-column <column>', 'the date, where it stands apart from the time'),
  durationColumn: () => new Option('--duration-column <column>', 'how long each row lasts'),
  where: () =>
    new Option('--where <column=value>', 'only the rows that have this value; can be repeated').argParser(
      condition,
    ),
  intensityColumn: () =>
    new Option('--intensity-column <column>', "a table's intensities, where its names leave doubt"),
  factor: () =>
    new Option('--factor <factor>', 'which intensity a table has, where it does not say').choices([
      'direct',
      'lifecycle',
    ]),
  unit: () =>
    new Option('--unit <unit>', "the unit of a table's intensities, where it names none").choices(
      INTENSITY_UNITS,
    ),
  stamp: () =>
    new Option('--stamp <side>', "what a table's times mark (default: start)").choices(['start', 'end']),
  tz: () =>
    new Option('--tz <zone>', "the time zone of a table's times without an offset; local is the zone's own"),
  tableTz: () => new Option('--table-tz <zone>', "the time zone of a table's times without an offset"),
  asOf: () => new Option('--as-of <version>', 'ask an earlier version of the lake, by its number or a time'),
  live: () =>
    new Option(
      '--live',
      "keep recent hours in a small file beside each country's, so that an hour is cheap to add",
    ),
  skipBad: () => new Option('--skip-bad', 'take the good files and list the others'),
  dateOrder: () =>
    new Option('--date-order <order>', 'how to read 02/03/2024 where a file leaves doubt').choices([
      'dmy',
      'mdy',
    ]),
  decimal: () =>
    new Option('--decimal <mark>', 'the decimal mark, where a file leaves doubt').choices(['point', 'comma']),
  encoding: () =>
    new Option('--encoding <name>', 'the code page of files that are not Unicode, such as windows-1250'),
};

type Flag = keyof typeof FLAGS;

export const READING_FLAGS: Flag[] = ['dateOrder', 'decimal', 'encoding'];
/** With these, any table of times can be read. */
export const SHAPE_FLAGS: Flag[] = ['headerRow', 'timeColumn', 'dateColumn', 'durationColumn', 'where'];
const TABLE_FLAGS: Flag[] = [...SHAPE_FLAGS, 'intensityColumn', 'factor', 'unit', 'stamp'];
/** Each command adds `tz`, or `tableTz` where --tz means something else. */
export const INGEST_FLAGS: Flag[] = [
  'mirror',
  'as',
  'live',
  'force',
  'replace',
  'overwrite',
  'skipBad',
  ...READING_FLAGS,
  ...TABLE_FLAGS,
];
export const QUERY_FLAGS: Flag[] = ['spark', 'api', 'format', 'zone'];

export function addCommand(
  program: Command,
  usage: string,
  about: string,
  flags: Flag[],
  examples: string[],
): Command {
  const command = program.command(usage).description(about);
  for (const flag of flags) command.addOption(FLAGS[flag]());
  if (flags.includes('output')) command.addOption(FLAGS.outFile());
  // Help shows them only where they matter.
  for (const flag of PLACES)
    if (!flags.includes(flag)) command.addOption(FLAGS[flag]().hideHelp(flag !== 'config'));
  return command.addHelpText(
    'after',
    `\nExample:\n${examples.map((example) => `  gridlake ${example}`).join('\n')}`,
  );
}
