import { collectRows } from '../base/columns/rows.js';
import type { Row } from '../base/columns/schema.js';
import { withDatabase } from '../duckdb/database.js';
import { quoteText } from '../duckdb/quote.js';
import { scanParquet, selectList } from '../duckdb/scan.js';
import { partsOf, type ZoneSummary } from '../lake/manifest.js';
import type { Snapshot } from '../lake/snapshot.js';
import { WEEK_HOURS } from '../report/browser/figures.js';
import { HOUR_MS } from '../base/durations.js';

const COLUMNS = {
  zone: 'string',
  datetime: 'timestamp',
  carbon_intensity: 'double?',
  cfe: 'double?',
} as const;

const startOf = ({ last }: ZoneSummary): number => last - (WEEK_HOURS - 1) * HOUR_MS;
const since = (time: number): string => `datetime >= ${quoteText(new Date(time).toISOString())}`;

/** The week up to the last hour of each of a country's `zones`, in order of time. */
export async function readRecentHours(
  snapshot: Snapshot,
  country: string,
  zones: readonly ZoneSummary[],
): Promise<Row[]> {
  const earliest = Math.min(...zones.map(startOf));
  const ids = partsOf(snapshot.manifest, 'electricity', country).map(
    (part) => ({ dataset: 'electricity', part, format: 'parquet' }) as const,
  );
  const files = await Promise.all(ids.map((id) => snapshot.localFile(id)));
  const weeks = zones.map((each) => `zone = ${quoteText(each.zone)} AND ${since(startOf(each))}`);
  // The bound that all zones share lets DuckDB skip the older row groups.
  const query = `SELECT ${selectList(Object.keys(COLUMNS))} FROM ${scanParquet(files.map(({ path }) => path))}
    WHERE ${since(earliest)} AND (${weeks.join(' OR ')}) ORDER BY datetime`;
  return withDatabase((database) => collectRows(COLUMNS, database.query(query))).catch((error: unknown) =>
    snapshot.blameDamage(ids, error),
  );
}
