import { killServer, reviveServer } from '../../stack/servers.js';
import { isUp, readVariables } from '../../stack/variables.js';
import { requireSameAnswers } from '../answers.js';
import type { Case } from '../case.js';
import { ourQueries, peerQueries } from '../contenders.js';
import { installPeers, type Peer } from '../peers.js';
import { race } from '../race.js';
import { compare, within } from '../table.js';

const WORK = 'World on the Spark cluster: Query 1 and 2';

/** Both variants on the local stack's Spark, against PySpark on the same workers. */
export const cluster: Case = async (setting) => {
  const { workspace, zones, pyspark } = setting;
  if (!isUp() || !pyspark) {
    const against = 'needs PySpark and `npm run stack:up`';
    return [{ work: WORK, ours: '', against, ratio: '', target: '', verdict: 'not run' }];
  }
  const { GRIDLAKE_SPARK: connect = '', STACK_SPARK_MASTER: master = '' } = readVariables();
  const lake = await workspace.lake(zones);
  const peer = await installPeers(workspace);
  const on =
    (address: string): Peer =>
    (...call) => ({ ...peer(...call), env: { ...peer(...call).env, BENCH_SPARK: address } });

  const [ourFrame, theirFrame, ourRdd] = await race(setting, [
    ourQueries('our DataFrame', lake, '--spark', connect),
    peerQueries('PySpark DataFrame', on(connect), 'spark_dataframe.py', lake),
    ourQueries('our RDD', lake, '--spark', connect, '--api', 'rdd'),
  ]);
  // Connect has no RDDs, so PySpark's is an application of its own, and needs the cores that the server holds.
  await killServer('connect');
  const [theirRdd] = await race(setting, [
    peerQueries('PySpark RDD', on(master), 'spark_rdd.py', lake),
  ]).finally(() => reviveServer('connect'));
  requireSameAnswers(ourFrame, theirFrame, ourRdd, theirRdd);
  return [
    compare(`${WORK}, DataFrame`, ourFrame, [theirFrame], within(1.1)),
    compare(`${WORK}, RDD`, ourRdd, [theirRdd], within(1)),
  ];
};
