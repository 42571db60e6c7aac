import { inspect } from 'node:util';
import { LEAST_LOAD_HOURS, MOST_HOURS } from '../forecast/history.js';
import { FORMATS } from '../lake/datasets.js';
import { DURATION_UNITS, isUnit, UNITS } from '../meters/meter-options.js';
import { isAddress, withoutSecrets } from '../base/address.js';
import { GridlakeError } from '../base/errors.js';

// Scripts are run without a type check. These checks are our own, since zod would slow every query's start.

interface Rule {
  needs: string;
  holds: (value: unknown) => boolean;
}
type Rules = Record<string, Rule>;

const rule = (needs: string, holds: Rule['holds']): Rule => ({ needs, holds });
const isText = (value: unknown): boolean => typeof value === 'string';
const isObject = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]';
const oneOf = (...choices: string[]): Rule =>
  rule(`one of ${choices.join(', ')}`, (value) => choices.includes(value as string));
const whole = (least: number, most: number): Rule =>
  rule(
    `a whole number from ${least} to ${most}`,
    (value) => Number.isInteger(value) && Number(value) >= least && Number(value) <= most,
  );
const listOf = ({ needs, holds }: Rule): Rule =>
  rule(`an array, each item ${needs}`, (value) => Array.isArray(value) && value.every(holds));

export const TEXT = rule('a string', isText);
export const TEXTS = rule('a string or an array of strings', (value) => [value].flat().every(isText));
export const VERSION = rule(
  "a version's number, or a time",
  (value) => isText(value) || typeof value === 'number' || value instanceof Date,
);
const COLUMN = rule(
  "a column's name, or its number from 1",
  (value) => isText(value) || (Number.isInteger(value) && Number(value) > 0),
);
const COLUMNS = rule(`${COLUMN.needs}, or an array of them`, (value) => [value].flat().every(COLUMN.holds));
const FLAG = rule('true or false', (value) => typeof value === 'boolean');
const DATE = rule(
  "a year, month or day, such as '2024-06'",
  (value) => isText(value) || Number.isInteger(value),
);
const TIME = rule(
  "a Date, or a time such as '2024-06-03T14:00Z'",
  (value) => isText(value) || value instanceof Date,
);
const LOAD_HOURS = rule(
  `a number from ${LEAST_LOAD_HOURS} to ${MOST_HOURS}`,
  (value) => typeof value === 'number' && value >= LEAST_LOAD_HOURS && value <= MOST_HOURS,
);
const POWER = rule('kilowatts above 0', (value) => Number.isFinite(value) && Number(value) > 0);
const DOWNLOAD: Rules = {
  zones: listOf(TEXT),
  years: listOf(whole(1, 9999)),
  urlPattern: TEXT,
  plantsUrl: TEXT,
};

const LAKE = {
  lake: TEXT,
  reporter: rule('an object with the functions notice and progress', (value) =>
    ['notice', 'progress'].every((name) => typeof Reflect.get(Object(value) as object, name) === 'function'),
  ),
};
const ZONES = { zones: TEXTS, zone: TEXTS };
const PERIOD = { from: DATE, to: DATE };
const FACTOR = oneOf('direct', 'lifecycle');
const ENGINE = { ...ZONES, format: oneOf(...FORMATS), spark: TEXT, jobs: TEXTS };
const API = oneOf('dataframe', 'rdd');
const GRID = { ...LAKE, ...ZONES, asOf: VERSION, factor: FACTOR, tz: TEXT };
// prettier-ignore
const READING = {
  dateOrder: oneOf('dmy', 'mdy'), decimal: oneOf('point', 'comma'), encoding: TEXT,
  headerRow: whole(0, 10_000), timeColumn: COLUMN, dateColumn: COLUMN, durationColumn: COLUMN, where: TEXTS,
  stamp: oneOf('start', 'end'),
};
// prettier-ignore
const INGEST = {
  ...LAKE, sources: TEXTS, inboxes: TEXTS, download: rule('an object', isObject), mirror: TEXT,
  force: FLAG, replace: FLAG, overwrite: FLAG, live: FLAG, skipBad: FLAG,
  ...READING, as: TEXT, intensityColumn: COLUMN, factor: FACTOR, unit: TEXT, tz: TEXT,
};

// prettier-ignore
const OPTIONS = {
  ingest: INGEST,
  run: {
    ...INGEST, ...ENGINE, api: API, out: TEXT, mongo: TEXT, ingest: FLAG,
    timeout: rule('a number of seconds', (value) => typeof value === 'number'),
  },
  query: { ...LAKE, ...ENGINE, api: API, ...PERIOD, asOf: VERSION },
  openLake: { ...LAKE, ...ENGINE, ...PERIOD, asOf: VERSION },
  status: { ...LAKE, ...ZONES, verify: FLAG, repair: FLAG },
  history: LAKE,
  diff: { ...LAKE, ...ZONES },
  restore: LAKE,
  drop: LAKE,
  prune: { ...LAKE, before: VERSION, yes: FLAG },
  serve: {
    ...LAKE, ...ENGINE, api: API,
    port: whole(0, 65_535), host: TEXT, token: TEXT, public: FLAG, allowHost: TEXTS, cors: TEXTS,
  },
  sql: { ...LAKE, ...ZONES, asOf: VERSION },
  cleanest: {
    ...GRID, ...PERIOD, hours: whole(1, 24), months: listOf(whole(1, 12)), days: oneOf('all', 'weekdays', 'weekends'),
  },
  forecast: { ...GRID, at: TIME, hours: whole(1, MOST_HOURS), backtest: whole(1970, 9999) },
  when: { ...GRID, at: TIME, hours: LOAD_HOURS, before: TIME, kw: POWER, orNow: FLAG },
  footprint: {
    ...GRID, ...READING, by: oneOf('month', 'day'), shift: whole(1, 100),
    interval: rule('minutes above 0', (value) => Number.isFinite(value) && Number(value) > 0),
    unit: rule(`one of ${UNITS.join(', ')}, or a multiple such as '1000 kWh'`, isUnit),
    durationUnit: oneOf(...DURATION_UNITS), endColumn: COLUMN, energyColumn: COLUMNS, exportColumn: COLUMNS,
    meter: TEXT, values: oneOf('interval', 'total'), explain: FLAG,
  },
} satisfies Record<string, Rules>;

export type LibraryFunction = keyof typeof OPTIONS;

/** They change no answer, and every function lets them pass as every command does, so one object can serve all. */
const PLACES = ['out', 'mongo', 'mirror', 'scheduled'];
/** Scripts hand these four the settings of all four, or a whole config file. Each lets the others' pass. */
const SHARING = ['run', 'ingest', 'query', 'status'];
// prettier-ignore
const SHARED = [
  'sources', 'inboxes', 'download', 'force', 'skipBad', 'dateOrder', 'decimal', 'encoding', 'live', 'ingest',
  'api', 'format', 'spark', 'zones', 'jobs', 'verify', 'repair', 'output', 'schedule', 'timeout',
];
const LISTS = ['zones', 'sources', 'inboxes', 'jobs', 'allowHost', 'cors'];

export function checkValue(what: string, value: unknown, { needs, holds }: Rule): void {
  if (holds(value)) return;
  // A string may be an address with a password.
  const hide = (item: unknown): unknown =>
    typeof item === 'string' && isAddress(item) ? withoutSecrets(item) : item;
  const shown =
    isObject(value) || value instanceof URL
      ? 'an object'
      : inspect(Array.isArray(value) ? value.map(hide) : hide(value), { depth: 0 });
  throw new GridlakeError(`${what} cannot be ${shown}`, { fix: `give ${needs}`, exitCode: 2 });
}

function checkAll(owner: string, options: unknown, rules: Rules, passed: string[] = []): void {
  const choices = Object.keys(rules).join(', ');
  checkValue(`the options of ${owner}`, options, rule(`an object with any of ${choices}`, isObject));
  for (const [name, value] of Object.entries(options as object)) {
    if (value === undefined) continue;
    if (Object.hasOwn(rules, name)) checkValue(`the option ${name} of ${owner}`, value, rules[name]!);
    else if (!passed.includes(name))
      throw new GridlakeError(`${owner} has no option "${name}"`, { fix: `use ${choices}`, exitCode: 2 });
  }
}

/** The options, with `zone` as `zones`, and a lone string as a list where a list is meant. */
export function checkOptions<T extends object>(name: LibraryFunction, options: T): T {
  checkAll(name, options, OPTIONS[name], SHARING.includes(name) ? [...PLACES, ...SHARED] : PLACES);
  const { zone, ...checked } = options as Record<string, unknown>;
  if (checked.download !== undefined) checkAll('download', checked.download, DOWNLOAD);
  if (zone !== undefined && checked.zones !== undefined)
    throw new GridlakeError(`${name} was given both zone and zones`, {
      fix: 'give one of them',
      exitCode: 2,
    });
  checked.zones ??= zone;
  for (const list of LISTS) if (isText(checked[list])) checked[list] = [checked[list]];
  return checked as T;
}
