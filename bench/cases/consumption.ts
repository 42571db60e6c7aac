import { cp, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ingest, sql } from '../../services/index.js';
import { emptyManifest, type Manifest } from '../../services/lake/manifest.js';
import { GridlakeError } from '../../services/runtime/errors.js';
import type { Case } from '../case.js';
import { europeTables, serveTables } from '../energy-charts.js';
import { type Contender, race } from '../race.js';
import { compare, type Line, within } from '../table.js';

/** The means of a separate study of the method, which took a blank for 0. */
// prettier-ignore
export const STUDIED_MEANS = {
  SE: 3.645, NO: 10.313, CH: 42.744, AT: 109.146, IT: 240.799, DE: 322.99, FR: 32.025, PL: 658.365,
};
const ZONES = Object.keys(STUDIED_MEANS) as (keyof typeof STUDIED_MEANS)[];
const CLOSELY_FOLLOWED = ['SE', 'IT', 'AT', 'DE'];

const urlOf = (path: string): string =>
  JSON.stringify(new URL(`../../services/${path}`, import.meta.url).href);
/** No command derives without also fetching or running the jobs. */
const DERIVE = `import { deriveFeeds } from ${urlOf('pipeline/ingest-sources.js')};
  import { openStorage } from ${urlOf('lake/storage/open.js')};
  process.stdout.write(String((await deriveFeeds(await openStorage(process.argv[1]), {})).hoursAdded));`;

/** The mean of each zone's 2023 from this kind of feed, its ratio to Electricity Maps' and their hourly r. */
export async function agreementOf(kind: string, lake: string, mirror: string, data: string) {
  await ingest({ lake, mirror, sources: ZONES.map((zone) => `${kind}:${zone}:2023`) });
  for (const zone of ZONES)
    await ingest({
      lake,
      as: `${zone}-EM`,
      sources: [join(data, `data/electricity-maps/2025-04-03/${zone}_2023_hourly.csv`)],
    });
  const rows = await sql(
    `SELECT ours.zone, avg(ours.carbon_intensity) AS mean, mean / avg(theirs.carbon_intensity) AS ratio,
      corr(ours.carbon_intensity, theirs.carbon_intensity) AS r, count(*) AS hours, count_if(ours.estimated) AS estimated
    FROM electricity ours JOIN electricity theirs ON theirs.zone = ours.zone || '-EM' AND theirs.datetime = ours.datetime
    WHERE ours.carbon_intensity IS NOT NULL GROUP BY ALL`,
    { lake },
  );
  return ZONES.map(
    (zone) =>
      rows.find((row) => row.zone === zone) as Record<'mean' | 'ratio' | 'hours' | 'estimated', number> & {
        zone: typeof zone;
        r: number | null;
      },
  );
}

export const isAsStudied = ({ zone, mean, r }: Awaited<ReturnType<typeof agreementOf>>[number]): boolean =>
  Math.abs(mean / STUDIED_MEANS[zone] - 1) <= 0.01 && (r! >= 0.97 || !CLOSELY_FOLLOWED.includes(zone));

/** Europe's real 2023, against Electricity Maps. Then both lakes are derived again, as after a change of method. */
export const consumption: Case = async (setting) => {
  const { workspace } = setting;
  const data = process.env.GRIDLAKE_TEST_DATA;
  const work = 'Eight zones of 2023: deriving consumption';
  if (!data)
    return [
      { work, ours: '', against: 'needs GRIDLAKE_TEST_DATA', ratio: '', target: '', verdict: 'not run' },
    ];
  const tables = europeTables(join(data, 'data/europe'));
  const server = await serveTables((key) => tables.get(key));
  const measure = (kind: string) => agreementOf(kind, workspace.path(kind), server.url, data);
  const [produced, traced] = await Promise.all([measure('energy-charts'), measure('consumption')]).finally(
    server.close,
  );
  const lines = traced.map((row, index): Line => {
    const { zone, mean, ratio, r, hours, estimated } = row;
    return {
      work: `consumption:${zone}, 2023, against Electricity Maps`,
      ours: `mean ${mean.toFixed(3)}, r ${r!.toFixed(3)}, ${hours} hours, ${estimated} estimated`,
      against: `production: ratio ${produced[index]!.ratio.toFixed(2)}, r ${produced[index]!.r?.toFixed(2) ?? 'none'}`,
      ratio: ratio.toFixed(2),
      target: `within 1% of ${STUDIED_MEANS[zone]}${CLOSELY_FOLLOWED.includes(zone) ? ', r at least 0.97' : ''}`,
      verdict: isAsStudied(row) ? 'met' : 'missed',
    };
  });

  const deriving = (kind: string, name: string): Contender => ({
    name,
    // With its figures gone and its series kept, every row is derived and written.
    async prepare() {
      const lake = workspace.path('derived');
      await workspace.clear('derived');
      await cp(workspace.path(kind, 'series'), join(lake, 'series'), {
        recursive: true,
        preserveTimestamps: true,
      });
      const manifest = JSON.parse(await readFile(workspace.path(kind, 'manifest.json'), 'utf8')) as Manifest;
      const sources = manifest.sources.flatMap((record) =>
        record.feed ? { ...record, feed: { ...record.feed, staleFrom: 0 } } : [],
      );
      const parts = { ...emptyManifest().parts, series: manifest.parts.series };
      await writeFile(
        join(lake, 'manifest.json'),
        JSON.stringify({ ...manifest, version: 0, parts, sources }),
      );
    },
    commands: [
      { program: process.execPath, args: ['--input-type=module', '-e', DERIVE, workspace.path('derived')] },
    ],
    answers: ([printed]) => {
      if (printed !== String(ZONES.length * 8760))
        throw new GridlakeError(`${name} derived ${printed} hours`);
      return {};
    },
  });
  const [ours, production] = await race(setting, [
    deriving('consumption', 'consumption'),
    deriving('energy-charts', 'their production'),
  ]);
  return [...lines, compare(work, ours, [production], within(3))];
};
