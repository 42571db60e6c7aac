// Reads a site's files, on any thread.
import { GridlakeError, wrongCall } from '../../base/errors.js';
import { groupBy } from '../../base/group-by.js';
import { flagOf } from '../../base/options.js';
import { periodOf } from '../../base/period-options.js';
import type { Task } from '../../base/threads.js';
import { METER_OPTIONS } from '../../meters/meter-options.js';
import type { Asked } from '../../meters/plans.js';
import { type Meter, readMeter } from '../../meters/read-meter.js';
import { clockOf, timeZoneIn } from './clock.js';
import { asContract, readContract } from './contract.js';
import { originalsOf } from './copies.js';
import { type Load, loadOf } from './load.js';
import { CONTRACT_OPTIONS, picked } from './options.js';
import type { Read } from './parts.js';
import { problemIn, type RowProblem, settingOf, type Site, type SiteRow } from './site.js';

export type Outcome = Load | RowProblem[];

async function readRow(zone: string, { files, options }: SiteRow, more: Asked): Promise<Meter> {
  if (options.generationColumn && options.exportColumn)
    throw wrongCall(
      'the export follows from the generation',
      'give --generation-column or --export-column, and not both',
    );
  const [stray] = Object.keys(picked(CONTRACT_OPTIONS, options));
  if (stray && options.contract === undefined)
    throw wrongCall(`there is no contract for ${flagOf(stray)}`, 'name its file with --contract');
  return readMeter(files, await timeZoneIn(zone, options.tz), { ...options, ...more, zones: [zone] });
}

/** Rows with the same flags are one meter if their files join, as a command's files do. Otherwise each is its own. */
async function readRows(
  rows: SiteRow[],
  read: (row: SiteRow) => Promise<Meter>,
  problems: RowProblem[],
): Promise<Read[]> {
  const found: Read[] = [];
  async function attempt(row: SiteRow, failures: RowProblem[]): Promise<boolean> {
    const meter = await read(row).catch((error: unknown) => void failures.push(problemIn(row, error)));
    return Boolean(meter && found.push({ row, meter }));
  }
  const flagsOf = ({ options }: SiteRow) =>
    JSON.stringify([options.from, options.to, picked(METER_OPTIONS, options), options.contractShare]);
  for (const alike of groupBy(rows, (row) => (row.isSeparate ? row : flagsOf(row))).values()) {
    const { options } = alike[0]!;
    // With `all`, the day that two exports repeat would count twice.
    const joined = {
      ...alike[0]!,
      files: alike.flatMap(({ files }) => files),
      options: { ...options, meter: options.meter === 'all' ? undefined : options.meter },
    };
    if (alike.length === 1 || !(await attempt(joined, [])))
      for (const row of alike) await attempt(row, problems);
  }
  return found;
}

/** A row for each of a site's contracts, from the first to the last day of the rows that name it. */
async function contractRows(rows: SiteRow[], problems: RowProblem[]): Promise<SiteRow[]> {
  const naming = rows.filter(({ options }) => options.contract !== undefined);
  const originalOf = await originalsOf(naming.map(({ options }) => options.contract!));
  const outputOf = ({ options }: SiteRow) =>
    JSON.stringify([originalOf(options.contract!), options.contractColumn, options.contractMeter]);
  return [...groupBy(naming, outputOf).values()].map((alike) => {
    const [first] = alike as [SiteRow];
    const other = alike.find(({ options }) => options.contractShare !== first.options.contractShare);
    const reason = `its share of the contract differs from that on line ${first.line}, which is of the same site`;
    if (other)
      problems.push(
        problemIn(
          other,
          new GridlakeError(reason, { fix: "give the whole site's share on each of its rows" }),
        ),
      );
    const edgeOf = (side: 'from' | 'to', { options }: SiteRow) =>
      side === 'from'
        ? -(periodOf({ from: options.from })?.from ?? -Infinity)
        : (periodOf({ to: options.to })?.until ?? Infinity);
    const widest = (side: 'from' | 'to') =>
      alike.reduce((a, b) => (edgeOf(side, b) > edgeOf(side, a) ? b : a)).options[side];
    return {
      ...first,
      files: [first.options.contract!],
      options: { ...asContract(first.options), from: widest('from'), to: widest('to') },
    };
  });
}

/** `byDate` says that the answer has days, months or years. */
async function readSite({ site, byDate }: { site: Site; byDate: boolean }): Promise<Outcome> {
  const { zone, rows } = site;
  const problems: RowProblem[] = [];
  const generating = await readRows(
    rows.filter(({ options }) => options.generationColumn),
    (row) => readRow(zone, row, { mayBeRoof: rows.some(({ files }) => !row.files.includes(files[0]!)) }),
    problems,
  );
  const roofs = generating.filter(({ meter }) => meter.isRoof);
  const others = await readRows(
    rows.filter(({ options }) => !options.generationColumn),
    (row) => readRow(zone, row, { hasRoof: roofs.length > 0 }),
    problems,
  );
  const contracts = await readRows(
    await contractRows(rows, problems),
    (row) => readContract(zone, row),
    problems,
  );
  if (problems.length > 0) return problems;
  const meters = [...generating.filter(({ meter }) => !meter.isRoof), ...others];
  try {
    if (meters.length === 0)
      throw new GridlakeError('the site has generation, and no load', { fix: 'add a row for its meter' });
    return loadOf(
      { meters, roofs, contracts },
      await clockOf(site, byDate),
      settingOf(site, 'partial') ?? false,
    );
  } catch (error) {
    return [problemIn(rows[0]!, error)];
  }
}

export const siteReading: Task<Parameters<typeof readSite>[0], Outcome> = {
  module: import.meta.url,
  name: 'siteReading',
  run: readSite,
};
