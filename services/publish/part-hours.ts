import type { Batch } from '../columns/batch.js';
import { col } from '../engine/dataframe/functions/basic.js';
import { dataFrameSources } from '../engine/dataframe/sources.js';
import { Session } from '../engine/session/session.js';
import { damagedFile } from '../lake/damage.js';
import { baseOf } from '../lake/datasets.js';
import { readPart } from '../lake/read-part.js';
import { DIGEST_COLUMNS } from '../report/digest.js';
import { schemeOf } from '../runtime/scheme.js';

export const fileOf = (part: string) => ({ dataset: 'electricity', part, format: 'parquet' }) as const;

const REPORT = {
  job: { name: 'report', columns: {}, dataframe: () => [] },
  module: import.meta.url,
  file: '',
  codeHash: '',
};

function fromEngine({ options }: Session, part: string): Promise<Batch[]> {
  const isInPart = options.snapshot.manifest.parts.electricity[part]!.zones.map(({ zone, first, last }) =>
    col('zone')
      .equalTo(zone)
      .and(col('datetime').between(new Date(first), new Date(last))),
  ).reduce((either, next) => either.or(next));
  const country = new Session({ ...options, zones: undefined, countries: [baseOf(part)] });
  return country.drive(REPORT, [], async (driver) => {
    const hours = dataFrameSources(driver).electricity().filter(isInPart);
    const { plan } = hours.select(...DIGEST_COLUMNS).orderBy('zone', 'datetime');
    return (await driver.action(plan, (backend) => backend.table({ ...plan, staysInBatches: true }))).batches;
  });
}

/** What the report needs of a part's hours. With Spark, no file of a lake on HDFS is copied here for it. */
export async function* hoursOfPart(session: Session, part: string): AsyncGenerator<Batch> {
  const { snapshot, engine } = session.options;
  if (engine.name === 'spark' && schemeOf(snapshot.storage.locate()))
    return yield* await fromEngine(session, part);
  const damage = await snapshot.damageOf(fileOf(part), false);
  if (damage) throw damagedFile(damage);
  try {
    yield* readPart(await snapshot.localFile(fileOf(part)), DIGEST_COLUMNS, true);
  } catch (error) {
    await snapshot.blameDamage([fileOf(part)], error);
  }
}
