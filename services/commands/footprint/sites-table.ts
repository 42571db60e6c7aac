// Reads the table of `--sites`: a row for each meter's file, with its site, its zone and its flags.
import { dirname, isAbsolute, join } from 'node:path';
import { GridlakeError } from '../../base/errors.js';
import { addToGroup, groupBy } from '../../base/group-by.js';
import { parseIso } from '../../base/iso-time.js';
import type { Option } from '../../base/options.js';
import { periodOf } from '../../base/period-options.js';
import { groupDigits, listed } from '../../base/words.js';
import { simplify } from '../../table/header.js';
import { openTables } from '../../table/open-tables.js';
import { errorOf, problemOf } from '../../table/problem.js';
import { quoted } from '../../table/refusals.js';
import type { Table } from '../../table/table.js';
import { columnOf, SITE_OPTIONS, type SiteOptions } from './options.js';
import { problemIn, type RowProblem, type Site, type SiteRow, WHOLE_SITE } from './site.js';

const MOST_ROWS = 100_000;
const OWN_COLUMNS = ['site', 'file', 'zone'];
const DECLARED: Record<string, Option> = SITE_OPTIONS;
const COLUMNS = [...OWN_COLUMNS, ...Object.keys(DECLARED)];

async function openTable(file: string, encoding?: string): Promise<Table> {
  const isHeader = (names: string[]) =>
    names.filter((name) => OWN_COLUMNS.includes(simplify(name))).length > 1;
  const [table, other] = await openTables(file, isHeader, { encoding });
  if (table && !other) return table;
  throw new GridlakeError(other ? 'several sheets list sites' : 'it has no header of a table of sites', {
    fix: 'give one table, with the columns site, file and zone',
  });
}

/** What each column sets. A misspelt flag must not be passed over, so no other column is allowed. */
function fieldsOf({ header, cursor: { line } }: Table): (string | undefined)[] {
  const fields = header.map((name) => COLUMNS.find((each) => simplify(each) === simplify(name)));
  const refusal = (reason: string, fix: string) => new GridlakeError(reason, { line, fix });
  const unknown = header.filter((name, cell) => name && !fields[cell]);
  if (unknown.length > 0)
    throw refusal(
      `no flag of a site is named ${listed(unknown.map(quoted))}`,
      `remove the column, or name it one of ${COLUMNS.map(columnOf).join(', ')}`,
    );
  const lacking = OWN_COLUMNS.find((name) => !fields.includes(name));
  if (lacking) throw refusal(`the header has no column ${lacking}`, 'give the columns site, file and zone');
  const twice = fields.find((name, cell) => name && fields.indexOf(name) < cell && !DECLARED[name]?.repeats);
  if (twice) throw refusal(`the header has ${columnOf(twice)} twice`, 'remove one of them');
  return fields;
}

/** A day as a spreadsheet writes it. 02/03/2024 stays as it is, since it could be either. */
function isoDay(cell: string): string {
  const day = cell.replace(/[ T]0?0:00(:00)?$/, '');
  const [, first, mark, second, year] = /^(\d\d?)([./])(\d\d?)\2(\d{4})$/.exec(day) ?? [];
  const isDayFirst = mark === '.' || Number(first) > 12 || first === second;
  if (!year || !(isDayFirst || Number(second) > 12)) return day;
  return [
    year,
    ...(isDayFirst ? [second, first] : [first, second]).map((part) => part!.padStart(2, '0')),
  ].join('-');
}

function valueOf(name: string, cell: string): unknown {
  const { parse, holds, schema, needs, needsTyped = needs, word } = DECLARED[name]!;
  const refusal = (fix: string) => new GridlakeError(`${columnOf(name)} cannot be ${quoted(cell)}`, { fix });
  if (word === 'date') {
    if ((parseIso(isoDay(cell))?.unit ?? 'time') !== 'time') return isoDay(cell);
    throw refusal('write it as 2024, 2024-06 or 2024-06-15');
  }
  const bare = word === 'percent' ? cell.replace(/\s*%$/, '') : cell;
  // 1,500 could be either, and stays text.
  const value = parse(schema.type === 'number' ? bare.replace(/^(\d+),(\d\d?)$/, '$1.$2') : bare);
  if (word === 'percent' && bare === cell && Number(value) <= 1)
    throw refusal('write it with its sign, as in 60% or 0.6%');
  if (holds(value)) return value;
  throw refusal(`give ${needsTyped}`);
}

type Entry = SiteRow & Pick<Site, 'name' | 'zone'>;

function entryOf(cells: Map<string | undefined, string[]>, folder: string, defaults: SiteOptions): Entry {
  const located = (typed: string) => (isAbsolute(typed) ? typed : join(folder, typed.replaceAll('\\', '/')));
  const [name, file, zone = ''] = OWN_COLUMNS.map((column) => cells.get(column)?.[0]);
  if (cells.has(undefined))
    throw new GridlakeError(`${quoted(cells.get(undefined)![0]!)} stands under no column's name`, {
      fix: 'name its column, or put quotes around a cell that has a comma in it',
    });
  const flags = [...cells].flatMap(([field, texts]) => {
    if (!DECLARED[field!]) return [];
    const values = texts.map((text) => valueOf(field!, text));
    return [[field, DECLARED[field!]!.repeats ? values : values[0]]];
  });
  const own = Object.fromEntries(flags) as SiteOptions;
  const lacking = name === undefined ? 'site' : file === undefined && 'file';
  if (lacking) throw new GridlakeError(`the row has no ${lacking}`, { fix: 'fill it in, or remove the row' });
  if (!zone && own.intensity === undefined)
    throw new GridlakeError('the row has no zone', { fix: 'fill it in, or give a fixed intensity' });
  // A row's period lies within the command's.
  const [all, part] = [periodOf(defaults), periodOf(own)];
  if (all && part && part.from < all.from) delete own.from;
  if (all && part && part.until > all.until) delete own.to;
  if (own.contract) own.contract = located(own.contract);
  return {
    name: name!.normalize().replace(/\s+/g, ' '),
    zone,
    files: [located(file!)],
    options: { ...defaults, ...own },
    isSeparate: own.meter === 'all',
  };
}

/** A site has one zone, one intensity, and so on. */
function disagreements(rows: Entry[]): RowProblem[] {
  return ['zone' as const, ...WHOLE_SITE].flatMap((name) => {
    const valueIn = (row: Entry) =>
      name === 'zone' ? row.zone.toUpperCase() || undefined : row.options[name];
    const [first, ...others] = rows.filter((row) => valueIn(row) !== undefined);
    return others
      .filter((row) => valueIn(row) !== valueIn(first!))
      .map((row) => ({
        row,
        reason: `its ${name} differs from that on line ${first!.line}, which is of the same site`,
        details: { fix: 'give both the same, or make it a site of its own' },
      }));
  });
}

/** The sites whose rows are sound, and what is wrong with the others. `defaults` stand for blank cells. */
export async function readSites(
  file: string,
  defaults: SiteOptions,
): Promise<{ sites: Site[]; problems: RowProblem[] }> {
  const entries: Entry[] = [];
  const problems: RowProblem[] = [];
  try {
    const table = await openTable(file, defaults.encoding);
    const fields = fieldsOf(table);
    for (const { cursor } = table; cursor.next();) {
      const { line } = cursor;
      if (entries.length + problems.length === MOST_ROWS)
        throw new GridlakeError(`it has over ${groupDigits(MOST_ROWS)} rows`, { line, fix: 'split it' });
      const cells = new Map<string | undefined, string[]>();
      cursor.texts().forEach((text, cell) => text && addToGroup(cells, fields[cell], text));
      try {
        entries.push({ ...entryOf(cells, dirname(file), defaults), line });
      } catch (error) {
        problems.push(problemIn({ line }, error));
      }
    }
    if (entries.length + problems.length === 0)
      throw new GridlakeError('it lists no site', { fix: "add a row for each meter's file" });
  } catch (error) {
    throw errorOf(problemOf(file, error));
  }
  const bySite = [...groupBy(entries, ({ name }) => name.toLowerCase()).values()];
  return {
    sites: bySite.map((rows) => ({
      name: rows[0]!.name,
      zone: rows.find(({ zone }) => zone)?.zone ?? '',
      rows,
    })),
    problems: [...problems, ...bySite.flatMap(disagreements)],
  };
}
