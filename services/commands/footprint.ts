import { basename } from 'node:path';
import { GridlakeError, wrongCall } from '../base/errors.js';
import { argument, list, option, type Options, path } from '../base/options.js';
import { periodOf } from '../base/period-options.js';
import { GRID_OPTIONS, onlyZone } from '../lake/grid.js';
import { askLake, versionOption } from '../lake/open.js';
import { defineCommand, type OptionsOf, reportedRows, showAnswer, typedCall } from './command.js';
import { answerOf, gridsIn } from './footprint/answer.js';
import { type Grouping, GROUPINGS } from './footprint/groups.js';
import { footprintOfSites } from './footprint/match-sites.js';
import { picked, SITE_OPTIONS } from './footprint/options.js';
import { offering, tableRefusal } from './footprint/problems.js';
import { type RowProblem, settingOf, type Site } from './footprint/site.js';
import { readZoneGrids } from './footprint/zone-grids.js';

const namesIn = (by: string | readonly string[] = []) =>
  [by].flat().flatMap((names) => names.trim().split(/\s*,\s*/));

const OPTIONS = {
  files: { ...argument('[meter...]', list(path('meter', "The meter's files."))), required: false },
  sites: path(
    'table',
    'A table of several sites, with the columns site, file and zone. Any other column is a flag for its row.',
  ),
  ...GRID_OPTIONS,
  by: list(
    option<string>(
      'what',
      `Give a row for each ${GROUPINGS.join(', ')}, or for each pair, as in site,month.`,
      `one or more of ${GROUPINGS.join(', ')}`,
      (by) => typeof by === 'string' && namesIn(by).every((name) => GROUPINGS.includes(name as Grouping)),
    ),
  ),
  compareTo: {
    ...versionOption('Also give the figures under this version of the lake, and the change since.'),
    ownerOnly: true,
  },
  html: {
    // The ending keeps a slip of the arguments from overwriting the meter's file.
    ...option<string>('file', 'Also write a page for a manager.', 'a file name that ends in .html', (file) =>
      /\.html?$/i.test(String(file)),
    ),
    only: 'command line',
  },
  ...SITE_OPTIONS,
} satisfies Options;

type FootprintOptions = Omit<OptionsOf<typeof OPTIONS>, 'by'> & { by?: string | readonly string[] };

async function sitesOf(options: FootprintOptions): Promise<{ sites: Site[]; problems: RowProblem[] }> {
  const { files = [], sites, zones = [], intensity } = options;
  const flags = picked(SITE_OPTIONS, options);
  periodOf(flags);
  if (sites !== undefined && files.length > 0)
    throw wrongCall('footprint takes no meter with --sites', 'give it a row in the table');
  if (sites !== undefined) return (await import('./footprint/sites-table.js')).readSites(sites, flags);
  if (files.length === 0)
    throw wrongCall('no meter file was given', 'name one, or a table of sites with --sites');
  const zone = intensity !== undefined && zones.length === 0 ? '' : onlyZone(options);
  return {
    sites: [{ name: basename(files[0]!), zone, rows: [{ files: [...files], options: flags }] }],
    problems: [],
  };
}

async function comparedWith(options: FootprintOptions, zones: string[]) {
  const { findVersion } = await import('../lake/versions/past.js');
  const quiet = { ...options, reporter: undefined };
  const version = await askLake(quiet, (snapshot) => findVersion(snapshot, options.compareTo!));
  return { version, grids: await readZoneGrids({ ...quiet, asOf: version }, zones) };
}

/** `more` has the groupings that a page needs besides the answer's. */
export async function footprintOf(options: FootprintOptions, more: Grouping[][] = []) {
  const { sites, problems } = await sitesOf(options);
  const hourly = sites.filter((site) => settingOf(site, 'intensity') === undefined);
  const zones = [...new Set(hourly.map(({ zone }) => zone))];
  const grids = await readZoneGrids(options, zones);
  const [failure] = [...grids.values()].filter((each) => each instanceof Error);
  // Such as a lake that is not there, which is no fault of a row.
  const isOfAll = zones.length > 1 && new Set(grids.values()).size === 1;
  if (failure && (options.sites === undefined || isOfAll)) throw failure;
  const earlier = options.compareTo === undefined ? undefined : await comparedWith(options, zones);

  const by = [...new Set(namesIn(options.by))] as Grouping[];
  const groupings = [[], by, ...more];
  const question = { grids, compared: earlier?.grids, groupings, reporter: options.reporter };
  const footprint = await footprintOfSites(sites, question);
  problems.push(...footprint.problems);
  if (problems[0] && options.sites !== undefined) throw await tableRefusal(options.sites, problems, question);
  if (problems[0])
    throw await offering(problems[0], question, (answers) =>
      typedCall('footprint', OPTIONS, { ...options, ...answers }),
    );
  if (footprint.sites.every(({ sums }) => sums.meteredHours === 0))
    throw new GridlakeError('no meter has a reading in the period', { fix: 'check --from and --to' });
  return { footprint, answer: answerOf(footprint, earlier && { ...earlier, grids: gridsIn(earlier.grids) }) };
}

export default defineCommand({
  name: 'footprint',
  about: "Matches a meter's export, or those of many sites, with the grid, hour by hour.",
  examples: [
    'footprint meter.csv --zone IT --tz Europe/Rome --by month --shift 20',
    'footprint --sites sites.csv --from 2024 --to 2024 --by site --html year.html',
  ],
  options: OPTIONS,
  printsRows: true,
  ignores: ({ sites }) =>
    sites !== undefined && {
      names: ['zones', 'intensity'],
      when: 'with --sites',
      fix: "give it in the site's row",
    },
  forSeveral: {
    sites: 'put all the sites into one table',
    contract: "keep one, or use --sites, and repeat the site's row for each contract",
  },
  reads: ({ files = [], sites, contract }) =>
    [...files, sites, contract].filter((file) => file !== undefined),
  call: async (options) => reportedRows((await footprintOf(options)).answer, options),
  async show(options, screen) {
    const page = options.html === undefined ? undefined : await import('./footprint/page.js');
    const { footprint, answer } = await footprintOf(options, page?.PAGE_GROUPINGS);
    await showAnswer(screen.output === 'table' ? { ...answer, ...answer.table() } : answer, screen);
    if (!page) return;
    const provenance = await screen.provenance(answer);
    screen.notice(`Wrote ${await page.writeFootprintPage(options.html!, footprint, answer, provenance)}`);
  },
});
