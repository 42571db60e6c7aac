// Words what is wrong, with the answers to each question that were tried and work.
import { statSync } from 'node:fs';
import { type Choice, GridlakeError } from '../../base/errors.js';
import { withOffers } from '../../base/offers.js';
import { flagOf } from '../../base/options.js';
import { counted } from '../../base/words.js';
import { amount } from '../../meters/account.js';
import { quoted } from '../../table/refusals.js';
import { energyOf } from './columns.js';
import { type Footprint, footprintOfSites, type Question, type SiteTotal } from './match-sites.js';
import { columnOf, SITE_OPTIONS } from './options.js';
import { filesOf, type RowProblem } from './site.js';

type Problem = Footprint['problems'][number];

/** The choices of all questions together are tried on up to so many bytes. */
const TRIAL_BYTES = 300e6;
/** More questions than this mostly have one answer, which a flag gives for all rows. */
const MOST_TRIED = 20;

const errorOf = ({ reason, details }: RowProblem) => new GridlakeError(reason, details);

function describe({ sums, peakKw, contracts }: SiteTotal): string {
  const exported = sums.exportedKwh > 0 ? `, ${amount(sums.exportedKwh)} kWh exported` : '';
  const bought = contracts.length > 0 ? `, ${amount(sums.contractKwh)} kWh under contract` : '';
  return `${amount(energyOf(sums))} kWh, peak ${amount(peakKw)} kW${exported}${bought}`;
}

/** `command` words an answer. `among` is the number of questions that share the time for trials. */
export async function offering(
  { site, row, ...problem }: Problem,
  question: Question,
  command: (more: Choice['options']) => string,
  among = 1,
): Promise<GridlakeError> {
  const error = errorOf({ row, ...problem });
  if (!site) return error;
  // The site's other rows may have questions of their own, so one about a row is tried on it alone.
  const isOfSite = problem.details.choices?.some(({ options }) => 'partial' in options);
  const rows = site.rows.filter(({ line }) => isOfSite || line === row.line);
  const bytes = filesOf({ ...site, rows }).reduce(
    (sum, file) => sum + (statSync(file, { throwIfNoEntry: false })?.size ?? 0),
    0,
  );
  async function attempt(more: Choice['options']): Promise<SiteTotal> {
    const changed = rows.map((each) => ({ ...each, options: { ...each.options, ...more } }));
    const { grids, groupings } = question;
    const { sites, problems } = await footprintOfSites([{ ...site!, rows: changed }], { grids, groupings });
    if (problems[0]) throw errorOf(problems[0]);
    return sites[0]!;
  }
  const attempts = Math.min(100, Math.max(4, TRIAL_BYTES / among / bytes));
  return (await withOffers(error, { attempt, describe, command, attempts })) as GridlakeError;
}

const cellsOf = (more: Choice['options']): string =>
  Object.entries(more)
    .flatMap(([name, values]) => [values].flat().map((value) => `${columnOf(name)} = ${String(value)}`))
    .join('\n    ');

const COLUMNS_BY_FLAG = new Map(Object.keys(SITE_OPTIONS).map((name) => [flagOf(name), columnOf(name)]));

/** In a table of sites a flag is a column. */
const inColumns = (fix: string): string =>
  fix
    .replace(/([Pp]ass )?(--[a-z-]+)/g, (all: string, verb = '', flag: string) =>
      COLUMNS_BY_FLAG.has(flag) ? `${verb && 'set '}the column ${COLUMNS_BY_FLAG.get(flag)}` : all,
    )
    .replace('These commands work', 'These cells work')
    .replace('first commands', 'first cells');

/** Every problem of a table of sites, by its line. */
export async function tableRefusal(
  table: string,
  problems: Problem[],
  question: Question,
): Promise<GridlakeError> {
  const tried = problems.filter(({ details }) => details.choices).slice(0, MOST_TRIED);
  const entries: string[] = [];
  for (const problem of problems.toSorted((a, b) => a.row.line! - b.row.line!)) {
    const { reason, details } = tried.includes(problem)
      ? await offering(problem, question, cellsOf, tried.length)
      : problem;
    const { message } = new GridlakeError(reason, { ...details, fix: details.fix && inColumns(details.fix) });
    const site = problem.site ? ` (${quoted(problem.site.name)})` : '';
    entries.push(`${table}, line ${problem.row.line}${site}: ${message.replaceAll('\n', '\n  ')}`);
  }
  return new GridlakeError(
    `${table} has ${counted(problems.length, 'problem')}, so there is no total yet.\n\n${entries.join('\n\n')}\n`,
    { fix: 'mend each row, and run it again. A flag of the command fills every blank cell of its column' },
  );
}
