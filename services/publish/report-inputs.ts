import type { Row } from '../base/columns/schema.js';
import { readOutlook } from '../forecast/outlook.js';
import { countryOfZone, isRecent } from '../lake/datasets.js';
import { partsOf, type ZoneSummary } from '../lake/manifest.js';
import type { Snapshot } from '../lake/snapshot.js';
import { zoneRow } from '../lake/zone-list.js';
import { DETAILED_ZONES, type Forecast } from '../report/browser/figures.js';
import { type Digest, DIGEST_COLUMNS, digestHours } from '../report/digest.js';
import { hasLastWeek, zonesByInterest } from '../report/interest.js';
import type { ReportInputs } from '../report/payload.js';
import { HOUR_MS } from '../base/durations.js';
import { type Keeping, keptByKey } from './kept.js';
import { mixesOf } from './mixes.js';
import { fileOf, rowsOfPart } from './part-hours.js';
import { pricesOf } from './prices.js';

const partsHolding = ({ manifest }: Snapshot, zones: readonly ZoneSummary[]): string[] =>
  [...new Set(zones.map(({ zone }) => countryOfZone(zone)))].flatMap((country) =>
    partsOf(manifest, 'electricity', country),
  );

/** Kept by file, and the small recent files apart, so that a live hour costs only those. */
async function digestsOf(keeping: Keeping, zones: readonly ZoneSummary[]): Promise<Digest[]> {
  const { snapshot } = keeping.session.options;
  const detailed = new Set(zones.slice(0, DETAILED_ZONES).map(({ zone }) => zone));
  const tasks = partsHolding(snapshot, zones).map((part) => {
    const id = fileOf(part);
    const held = snapshot.manifest.parts.electricity[part]!.zones;
    const wantedOf = (zone: string) => ({
      timeZone: zoneRow(held.find((summary) => summary.zone === zone)!).time_zone,
      everyHour: detailed.has(zone),
    });
    const showsEstimates = held.some(
      ({ zone, years }) => detailed.has(zone) && years.some(({ estimated }) => estimated > 0),
    );
    const columns = [...DIGEST_COLUMNS, ...(showsEstimates ? ['estimated'] : [])];
    const make = (): Promise<Digest[]> =>
      digestHours(rowsOfPart(keeping.session, id, columns, held), wantedOf);
    return { part, key: [snapshot.stored(id).sha256, held.map(({ zone }) => detailed.has(zone))], make };
  });
  const main = await keptByKey(
    keeping,
    'report-hours',
    tasks.filter(({ part }) => !isRecent(part)),
  );
  const recent = await keptByKey(
    keeping,
    'report-recent-hours',
    tasks.filter(({ part }) => isRecent(part)),
  );
  return [...main, ...recent].flat();
}

/** A forecast is kept until the clock's hour or its country's hours or day-ahead figures change. */
function forecastsOf(keeping: Keeping, zones: readonly ZoneSummary[], at: number): Promise<Forecast[]> {
  const { snapshot } = keeping.session.options;
  const tasks = zones
    .slice(0, DETAILED_ZONES)
    .filter((summary) => hasLastWeek(summary, at))
    .map((summary) => ({
      key: [
        summary.zone,
        Math.floor(at / HOUR_MS),
        partsHolding(snapshot, [summary]).map((part) => snapshot.stored(fileOf(part)).sha256),
        partsOf(snapshot.manifest, 'day_ahead', countryOfZone(summary.zone)).map(
          (part) => snapshot.stored({ dataset: 'day_ahead', part, format: 'parquet' }).sha256,
        ),
      ],
      make: async () => ({ ...(await readOutlook(snapshot, summary, at)), made: at }),
    }));
  return keptByKey(keeping, 'report-forecasts', tasks);
}

/** What the report and the dashboards show besides the results, as of the time `at`. It only reads. */
export async function readReportInputs(
  keeping: Keeping,
  choice: { named?: readonly string[]; fleets?: readonly Row[]; at: number },
): Promise<ReportInputs> {
  const { snapshot } = keeping.session.options;
  const zones = zonesByInterest(snapshot.manifest, choice);
  const digests = await digestsOf(keeping, zones);
  const forecasts = await forecastsOf(keeping, zones, choice.at);
  return {
    zones,
    digests,
    forecasts,
    prices: await pricesOf(snapshot, forecasts),
    mixes: await mixesOf(keeping, zones),
  };
}
