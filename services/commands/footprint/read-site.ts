// Reads a site's files, on any thread.
import { GridlakeError, wrongCall } from '../../base/errors.js';
import { groupBy } from '../../base/group-by.js';
import { flagOf } from '../../base/options.js';
import type { Task } from '../../base/threads.js';
import { METER_OPTIONS } from '../../meters/meter-options.js';
import { readMeter } from '../../meters/read-meter.js';
import { clockOf, timeZoneIn } from './clock.js';
import { readContract } from './contract.js';
import { type Load, loadOf, type Read } from './load.js';
import { CONTRACT_OPTIONS, picked } from './options.js';
import { problemIn, type RowProblem, settingOf, type Site, type SiteRow } from './site.js';

export type Outcome = Load | RowProblem[];

async function readRow(zone: string, row: SiteRow): Promise<Read> {
  const { files, options } = row;
  if (options.generationColumn && options.exportColumn)
    throw wrongCall(
      'the export follows from the generation',
      'give --generation-column or --export-column, and not both',
    );
  const [stray] = Object.keys(picked(CONTRACT_OPTIONS, options));
  if (stray && options.contract === undefined)
    throw wrongCall(`there is no contract for ${flagOf(stray)}`, 'name its file with --contract');
  return {
    row,
    meter: await readMeter(files, await timeZoneIn(zone, options.tz), { ...options, zones: [zone] }),
  };
}

/** Rows with the same flags are one meter if their files join, as a command's files do. Its roof may be among them. */
async function readAsOne(zone: string, rows: SiteRow[]): Promise<Read | undefined> {
  const roofs = [...new Set(rows.flatMap(({ options }) => options.generationColumn ?? []))];
  const options = { ...rows[0]!.options, ...(roofs.length > 0 && { generationColumn: roofs }) };
  return readRow(zone, { ...rows[0]!, files: rows.flatMap(({ files }) => files), options }).catch(
    (error: unknown) => {
      if (!(error instanceof GridlakeError)) throw error;
      return undefined;
    },
  );
}

const flagsOf = ({ options }: SiteRow): string =>
  JSON.stringify([options.from, options.to, { ...picked(METER_OPTIONS, options), generationColumn: null }]);

/** `byDate` says that the answer has days, months or years. */
async function readSite({ site, byDate }: { site: Site; byDate: boolean }): Promise<Outcome> {
  const { zone, rows } = site;
  const problems: RowProblem[] = [];
  const noting = <T>(row: SiteRow, work: Promise<T>): Promise<T[]> =>
    work.then(
      (done) => [done],
      (error: unknown) => (problems.push(problemIn(row, error)), []),
    );
  const meters: Read[] = [];
  for (const alike of groupBy(rows, flagsOf).values()) {
    const one = alike.length > 1 && (await readAsOne(zone, alike));
    if (one) meters.push(one);
    else for (const row of alike) meters.push(...(await noting(row, readRow(zone, row))));
  }
  const contracts: Read[] = [];
  const bought = rows.filter(({ options }) => options.contract !== undefined);
  for (const [row] of groupBy(
    bought,
    ({ options }) => `${options.contract} ${String(options.contractColumn ?? '')}`,
  ).values())
    contracts.push(
      ...(await noting(
        row!,
        readContract(zone, row!.options).then((meter) => ({ row: row!, meter })),
      )),
    );
  if (problems.length > 0) return problems;
  const loading = clockOf(site, byDate).then((clock) =>
    loadOf(meters, contracts, clock, settingOf(site, 'partial') ?? false),
  );
  return (await noting(rows[0]!, loading))[0] ?? problems;
}

export const siteReading: Task<Parameters<typeof readSite>[0], Outcome> = {
  module: import.meta.url,
  name: 'siteReading',
  run: readSite,
};
