import type { Batch } from '../base/columns/batch.js';
import type { Row } from '../base/columns/schema.js';
import { DataFrame } from '../engine/dataframe/dataframe.js';
import { col } from '../engine/dataframe/functions/basic.js';
import { datasetPlan } from '../engine/dataframe/sql-views.js';
import { Session } from '../engine/session/session.js';
import { damagedFile } from '../storage/damage.js';
import { baseOf, type Dataset, type Format } from '../lake/datasets.js';
import type { ZoneSpan } from '../lake/manifest.js';
import { readPart } from '../lake/read-part.js';
import { schemeOf } from '../base/scheme.js';

export const fileOf = (part: string, dataset: Dataset = 'electricity') =>
  ({ dataset, part, format: 'parquet' }) as const;

type File = { dataset: Dataset; part: string; format: Format };

const REPORT = {
  job: { name: 'report', columns: {}, dataframe: () => [] },
  module: import.meta.url,
  file: '',
  codeHash: '',
};

function fromEngine(
  { options }: Session,
  { dataset, part }: File,
  columns: readonly string[],
  spans: readonly ZoneSpan[],
): Promise<Batch[]> {
  const isWanted = spans
    .map(({ zone, first, last }) =>
      col('zone')
        .equalTo(zone)
        .and(col('datetime').between(new Date(first), new Date(last))),
    )
    .reduce((either, next) => either.or(next));
  const country = new Session({ ...options, zones: undefined, countries: [baseOf(part)] });
  return country.drive(REPORT, [], async (driver) => {
    const hours = new DataFrame<Row>(driver, datasetPlan(dataset)).filter(isWanted);
    const { plan } = hours.select(...columns).orderBy('zone', 'datetime');
    return (await driver.action(plan, (backend) => backend.table({ ...plan, staysInBatches: true }))).batches;
  });
}

/** A part's rows, or at least those within `spans`. With Spark, no file of a lake on HDFS is copied here for it. */
export async function* rowsOfPart(
  session: Session,
  file: File,
  columns: readonly string[],
  spans: readonly ZoneSpan[],
): AsyncGenerator<Batch> {
  const { snapshot, engine } = session.options;
  if (engine.name === 'spark' && schemeOf(snapshot.storage.locate()))
    return yield* await fromEngine(session, file, columns, spans);
  const damage = await snapshot.damageOf(file, false);
  if (damage) throw damagedFile(damage);
  try {
    yield* readPart(await snapshot.localFile(file), columns, true);
  } catch (error) {
    await snapshot.blameDamage([file], error);
  }
}
