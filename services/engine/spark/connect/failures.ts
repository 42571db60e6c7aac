import { type ServiceError, status } from '@grpc/grpc-js';
import { GridlakeError } from '../../../base/errors.js';
import { decodeFailure, FAILURE_MARK, NO_NODE_STATUS } from '../wire.js';

const KNOWN: [RegExp, reason: string, fix: string][] = [
  [
    /INVALID_HANDLE\.(SESSION_(NOT_FOUND|CHANGED)|OPERATION_(NOT_FOUND|ABANDONED))|INVALID_CURSOR\.POSITION/,
    'Spark no longer has this query, as after a restart or a long loss of the connection',
    'run the command again',
  ],
  [
    new RegExp(`Subprocess exited with status ${NO_NODE_STATUS}\\b`),
    'the Spark executors have no Node, which RDDs and user-defined functions need',
    'install Node 20.19 or later on every worker, or name its path there in GRIDLAKE_SPARK_NODE',
  ],
  [
    /Failed to find data source: avro|AVRO_NOT_LOADED|DATA_SOURCE_NOT_FOUND.*avro/,
    'this Spark has no Avro package',
    "start its Connect server with --packages org.apache.spark:spark-avro_2.13:VERSION, naming Spark's version, or use --format parquet",
  ],
];

/** The connection failed, and not the query. gRPC's code for that depends on the moment at which it broke. */
export const isDropped = ({ code, details }: ServiceError): boolean =>
  code === status.UNAVAILABLE ||
  code === status.CANCELLED ||
  /^(Received RST_STREAM|Bandwidth exhausted|Write error|\[INVALID_CURSOR\.DISCONNECTED)/.test(details);

/** A failed call as a message for the user. Spark's own includes plans and Java stacks, after its first line. */
export function explainFailure(error: ServiceError, host: string): GridlakeError {
  const { code, details } = error;
  const file = `sc://${host}`;
  if (code === status.DEADLINE_EXCEEDED) {
    return new GridlakeError('Spark cannot be reached: it did not answer in time', {
      file,
      fix: 'check that its Connect server is running and not stuck. If it is only slow, raise GRIDLAKE_SPARK_WAIT, which is in seconds',
    });
  }
  if (isDropped(error) || code === status.UNIMPLEMENTED) {
    const cause = details.includes('ECONNREFUSED')
      ? 'it refused the connection'
      : details.split(/\. Resolution note|\n/)[0];
    return new GridlakeError(`Spark cannot be reached: ${cause}`, {
      file,
      fix: 'check that a Spark 4 Connect server is running there, or leave out --spark to use the embedded engine',
    });
  }
  if (code === status.UNAUTHENTICATED)
    return new GridlakeError('Spark refused the token', { file, fix: 'end the address with /;token=TOKEN' });

  const thrown = new RegExp(`${FAILURE_MARK}([\\w-]+)`).exec(details)?.[1];
  if (thrown) return decodeFailure(thrown);
  for (const [pattern, reason, fix] of KNOWN)
    if (pattern.test(details)) return new GridlakeError(reason, { file, fix });
  const [reason = ''] = details
    .replace(/^Job aborted.*?most recent failure: .*?\): /, '')
    .split(/\n|;\s*line \d| SQLSTATE/);
  const unseen = /PATH_NOT_FOUND|FILE_NOT_EXIST|UnknownHost|Connection refused/.test(details);
  return new GridlakeError(`the query failed on Spark: ${reason}`, {
    file,
    fix: unseen
      ? 'Spark opens files itself: use a folder that every worker has at the same path, or for the lake an HDFS that they reach'
      : undefined,
  });
}
