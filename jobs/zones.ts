import { type DataFrameSources, defineJob, max, min } from 'gridlake';

interface Span {
  zone: string;
  first: Date | null;
  last: Date | null;
}

/** The lake knows each zone's first and last hour. Only those within a period must be looked for. */
async function zonesWithin(
  lake: Pick<DataFrameSources, 'period' | 'zones'>,
  spansOfHours: { collect(): Promise<Span[]> },
) {
  const zones = await lake.zones();
  if (lake.period.from === -Infinity && lake.period.until === Infinity) return zones;
  const spans = new Map((await spansOfHours.collect()).map((span) => [span.zone, span]));
  return zones.flatMap((zone) => {
    const span = spans.get(zone.zone);
    return span ? { ...zone, first: span.first!, last: span.last! } : [];
  });
}

/** For each zone that has hours: where are they from, and which are the first and the last? */
export default defineJob({
  name: 'zones',
  description: "Each zone's name, time zone, publisher, licence, and first and last hour",
  columns: {
    zone: 'string',
    name: 'string?',
    country_code: 'string',
    time_zone: 'string?',
    publisher: 'string',
    basis: 'string',
    licence: 'string',
    first: 'timestamp',
    last: 'timestamp',
  },

  dataframe: (lake) =>
    zonesWithin(
      lake,
      lake
        .electricity()
        .groupBy('zone')
        .agg({ first: min('datetime'), last: max('datetime') }),
    ),

  rdd: (lake) =>
    zonesWithin(
      lake,
      lake
        .electricity('zone', 'datetime')
        .map(({ zone, datetime }) => [zone, { first: datetime, last: datetime }])
        .reduceByKey((a, b) => ({
          first: a.first.getTime() < b.first.getTime() ? a.first : b.first,
          last: a.last.getTime() > b.last.getTime() ? a.last : b.last,
        }))
        .map(([zone, span]) => ({ zone, ...span })),
    ),
});
