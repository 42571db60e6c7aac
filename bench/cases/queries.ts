import { requireSameAnswers } from '../answers.js';
import type { Case } from '../case.js';
import { ourQueries, peerQueries } from '../contenders.js';
import { installPeers } from '../peers.js';
import { race } from '../race.js';
import { compare, fasterBy, within } from '../table.js';

export const dataframe: Case = async (setting) => {
  const lake = await setting.workspace.lake(setting.zones);
  const peer = await installPeers(setting.workspace);
  const [ours, duckdb, polars, ...spark] = await race(setting, [
    ourQueries('gridlake', lake),
    peerQueries('DuckDB', peer, 'duckdb_queries.py', lake),
    peerQueries('Polars', peer, 'polars_queries.py', lake),
    ...(setting.pyspark ? [peerQueries('PySpark DataFrame', peer, 'spark_dataframe.py', lake)] : []),
  ]);
  requireSameAnswers(ours, duckdb, polars, ...spark);
  const work = 'World: Query 1 and 2, DataFrame on Parquet';
  const cause =
    'each of the two processes must start Node, gridlake and DuckDB, which is a third of its time, ' +
    'and Query 2 loads its months into DuckDB twice.';
  return [
    { ...compare(work, ours, [duckdb, polars], within(0.85)), cause },
    compare(work, ours, spark, fasterBy(8)),
  ];
};

export const avro: Case = async (setting) => {
  const lake = await setting.workspace.lake(setting.zones);
  const [ours, polars] = await race(setting, [
    ourQueries('gridlake', lake, '--format', 'avro'),
    peerQueries('Polars', await installPeers(setting.workspace), 'polars_queries.py', lake, 'avro'),
  ]);
  requireSameAnswers(ours, polars);
  return [compare('World: Query 1 and 2, DataFrame on Avro', ours, [polars], within(0.9))];
};

export const rdd: Case = async (setting) => {
  const { workspace, zones, pyspark } = setting;
  const lake = await workspace.lake(zones);
  const [ours, ourDataFrame, ...spark] = await race(setting, [
    ourQueries('our RDD', lake, '--api', 'rdd'),
    ourQueries('our DataFrame', lake),
    ...(pyspark ? [peerQueries('PySpark RDD', await installPeers(workspace), 'spark_rdd.py', lake)] : []),
  ]);
  requireSameAnswers(ours, ourDataFrame, ...spark);
  const work = 'World: Query 1 and 2, RDD on Parquet';
  return [compare(work, ours, spark, fasterBy(10)), compare(work, ours, [ourDataFrame], within(3))];
};
