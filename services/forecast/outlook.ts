import { withDatabase } from '../duckdb/database.js';
import { quoteText } from '../duckdb/quote.js';
import { scanParquet } from '../duckdb/scan.js';
import type { TextColumn } from '../columns/batch.js';
import { datasetFiles } from '../engine/session/scope.js';
import { countryOfZone } from '../lake/datasets.js';
import type { ZoneSummary } from '../lake/manifest.js';
import type { Snapshot } from '../lake/snapshot.js';
import { DAY_MS, HOUR_MS } from '../runtime/durations.js';
import { type Advice, advise } from './advice.js';
import { Forecast, type ForecastHour } from './forecast.js';
import { Forecaster } from './forecaster.js';
import { type History, historyStart, hourOf, isStale, staleness } from './history.js';

export type { Advice, ForecastHour };

/** `newest` is the start of the newest known hour, in epoch milliseconds. A refusal is one sentence. */
export type Outlook = { zone: string; newest: number } & (
  { hours: ForecastHour[]; best: Advice } | { refusal: string }
);

const HOURS = 48;
const LOAD_HOURS = 3;

/** From the manifest alone: whether a zone's newest hour is recent enough to forecast from. */
export const isRecent = ({ last }: ZoneSummary, at: number): boolean => !isStale(last, at);

/** The direct intensities of some zones of one country. */
async function readHistories(snapshot: Snapshot, zones: readonly string[], at: number): Promise<History[]> {
  const period = { from: historyStart(at), until: hourOf(at) * HOUR_MS };
  const { files } = await datasetFiles(snapshot, 'electricity', { format: 'parquet', zones, period });
  const paths = await Promise.all(files.map(async (file) => (await snapshot.localFile(file)).path));
  const firstHour = hourOf(period.from);
  const hours = new Map(zones.map((zone) => [zone, new Float64Array(hourOf(at) - firstHour).fill(NaN)]));
  const sql = `SELECT zone, datetime, carbon_intensity FROM ${scanParquet(paths)}
    WHERE zone IN (${zones.map(quoteText).join(', ')})
      AND epoch_us(datetime) BETWEEN ${period.from * 1000} AND ${(period.until - HOUR_MS) * 1000}`;
  await withDatabase(async (database) => {
    for await (const { length, columns } of database.query(sql)) {
      const { codes, values } = columns.zone as TextColumn;
      const [times, intensities] = [
        columns.datetime as Float64Array,
        columns.carbon_intensity as Float64Array,
      ];
      for (let row = 0; row < length; row++)
        hours.get(values[codes[row]!]!)![hourOf(times[row]!) - firstHour] = intensities[row]!;
    }
  }).catch((error) => snapshot.blameDamage(files, error));
  return [...hours].map(([zone, intensity]) => ({ zone, firstHour, intensity }));
}

const sentence = (reason: string): string => `${reason[0]!.toUpperCase()}${reason.slice(1)}.`;

function outlookOf({ zone, last }: ZoneSummary, history: History | undefined, at: number): Outlook {
  if (!history) return { zone, newest: last, refusal: sentence(staleness(zone, last, at).reason) };
  const forecast = new Forecaster(history).from(at);
  if (!(forecast instanceof Forecast))
    return { zone, newest: forecast.newest ?? last, refusal: sentence(forecast.reason) };
  const { start, hours, expected, now, startNow } = advise(forecast, LOAD_HOURS, at + DAY_MS);
  return {
    zone,
    newest: forecast.newest,
    hours: forecast.hours(HOURS),
    best: { start, hours, expected, now, startNow },
  };
}

/** For each zone, the next 48 hours of direct intensity and the best 3 hours of the next 24, as the commands give them. */
export async function readOutlooks(
  snapshot: Snapshot,
  zones: readonly ZoneSummary[],
  at: number,
): Promise<Outlook[]> {
  const outlooks = new Map<string, Outlook>();
  for (const country of new Set(zones.map(({ zone }) => countryOfZone(zone)))) {
    const inCountry = zones.filter(({ zone }) => countryOfZone(zone) === country);
    const recent = inCountry.filter((summary) => isRecent(summary, at)).map(({ zone }) => zone);
    const histories = recent.length > 0 ? await readHistories(snapshot, recent, at) : [];
    for (const summary of inCountry)
      outlooks.set(
        summary.zone,
        outlookOf(
          summary,
          histories.find(({ zone }) => zone === summary.zone),
          at,
        ),
      );
  }
  return zones.map(({ zone }) => outlooks.get(zone)!);
}
