const DEFAULT_SECONDS = 60;

/** How long the server may take to answer a small call, or to be reached again. The other limits follow from it. */
export const patienceMs = (): number => {
  const seconds = Number(process.env.GRIDLAKE_SPARK_WAIT);
  return Math.ceil((seconds > 0 ? Math.min(seconds, 86_400) : DEFAULT_SECONDS) * 1000);
};

/** A healthy server ends a query's stream every two minutes, even when it has nothing to send. */
export const silenceMs = (): number => 3 * patienceMs();

/** Spark hangs up on a client that pings much more often than it is sent anything. */
export const keepalive = (): Record<string, number> => ({
  'grpc.keepalive_time_ms': patienceMs(),
  'grpc.keepalive_timeout_ms': Math.ceil(patienceMs() / 3),
});
