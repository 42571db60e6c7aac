import { cp, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ingest, sql } from '../../services/index.js';
import { emptyManifest, type Manifest } from '../../services/lake/manifest.js';
import { GridlakeError } from '../../services/base/errors.js';
import type { Case } from '../case.js';
import { europeTables, readColumns, serveTables } from '../energy-charts.js';
import { type Contender, race } from '../race.js';
import { compare, type Line, within } from '../table.js';

const urlOf = (path: string): string =>
  JSON.stringify(new URL(`../../services/${path}`, import.meta.url).href);
/** No command derives without also fetching or running the jobs. */
const DERIVE = `import { deriveFeeds } from ${urlOf('commands/ingest.js')};
  import { openStorage } from ${urlOf('storage/open.js')};
  process.stdout.write(String((await deriveFeeds(await openStorage(process.argv[1]), {})).hoursAdded));`;

export interface Agreement {
  zone: string;
  hours: number;
  estimated: number;
  mean: number;
  /** Against Electricity Maps, over the hours that both have. r is NaN for a flat series. */
  ratio: number;
  r: number;
}

const meanOf = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0) / values.length;

/** Each zone that Electricity Maps also has, for 2023, from this kind of feed. */
export async function agreementOf(
  kind: string,
  lake: string,
  mirror: string,
  data: string,
): Promise<Agreement[]> {
  const { times, series } = readColumns(join(data, 'data/europe/electricity_maps_direct_2023.csv.gz'));
  await ingest({ lake, mirror, sources: [...series.keys()].map((zone) => `${kind}:${zone}:2023`) });
  const rows = await sql('SELECT zone, datetime, carbon_intensity, estimated FROM electricity', { lake });
  return [...series].map(([zone, published]) => {
    const theirsAt = new Map(times.map((time, hour) => [time, published[hour]]));
    const own = rows.filter(
      (row) =>
        row.zone === zone && row.carbon_intensity !== null && theirsAt.get(Number(row.datetime)) != null,
    );
    const ours = own.map((row) => Number(row.carbon_intensity));
    const theirs = own.map((row) => theirsAt.get(Number(row.datetime))!);
    const covariance = (a: number[], b: number[]): number =>
      meanOf(a.map((value, at) => value * b[at]!)) - meanOf(a) * meanOf(b);
    return {
      zone,
      hours: own.length,
      estimated: own.filter((row) => row.estimated).length,
      mean: meanOf(ours),
      ratio: meanOf(ours) / meanOf(theirs),
      r: covariance(ours, theirs) / Math.sqrt(covariance(ours, ours) * covariance(theirs, theirs)),
    };
  });
}

function targetLines(zones: readonly Agreement[]): Line[] {
  const line = (work: string, count: number, least: number): Line => ({
    work: `${zones.length} zones of 2023: ${work}`,
    ours: String(count),
    against: 'Electricity Maps',
    ratio: '',
    target: `at least ${least}`,
    verdict: count >= least ? 'met' : 'missed',
  });
  const isNear = ({ zone, ratio, r }: Agreement): boolean =>
    zone === 'NL' && Math.abs(ratio - 1) <= 0.2 && r >= 0.9;
  return [
    line('mean within 15%', zones.filter(({ ratio }) => Math.abs(ratio - 1) <= 0.15).length, 18),
    line('hourly r of 0.93', zones.filter(({ r }) => r >= 0.93).length, 22),
    line('NL within 20%, with an r of 0.9', zones.filter(isNear).length, 1),
  ];
}

/** Europe's real 2023, against Electricity Maps. Then both lakes are derived again, as after a change of method. */
export const consumption: Case = async (setting) => {
  const { workspace } = setting;
  const data = process.env.GRIDLAKE_TEST_DATA;
  const work = '26 zones of 2023: deriving consumption';
  if (!data)
    return [
      { work, ours: '', against: 'needs GRIDLAKE_TEST_DATA', ratio: '', target: '', verdict: 'not run' },
    ];
  const tables = europeTables(join(data, 'data/europe'));
  const server = await serveTables((key) => tables.get(key));
  const measure = (kind: string) => agreementOf(kind, workspace.path(kind), server.url, data);
  const [produced, traced] = await Promise.all([measure('production'), measure('consumption')]).finally(
    server.close,
  );
  const lines = traced.map((row, index): Line => {
    const { zone, mean, ratio, r, hours, estimated } = row;
    return {
      work: `consumption:${zone}, 2023, against Electricity Maps`,
      ours: `mean ${mean.toFixed(3)}, r ${r.toFixed(3)}, ${hours} hours, ${estimated} estimated`,
      against: `production: ratio ${produced[index]!.ratio.toFixed(2)}, r ${produced[index]!.r.toFixed(2)}`,
      ratio: ratio.toFixed(2),
      target: 'see below',
      verdict: 'measured',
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
      if (printed !== String(traced.length * 8760))
        throw new GridlakeError(`${name} derived ${printed} hours`);
      return {};
    },
  });
  const [ours, production] = await race(setting, [
    deriving('consumption', 'consumption'),
    deriving('production', 'their production'),
  ]);
  return [...lines, ...targetLines(traced), compare(work, ours, [production], within(3))];
};
