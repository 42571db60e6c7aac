import { tableFromIPC } from 'apache-arrow';
import { expect, onTestFinished, test, vi } from 'vitest';
import { parseSparkAddress } from '../../dist/services/engine/spark/connect/address.js';
import { SparkClient } from '../../dist/services/engine/spark/connect/client.js';
import { tcpProxy } from '../support/tcp-proxy.ts';
import { stack } from './stack.ts';

const ROWS = 200_000;
const QUERY = `SELECT CAST(id AS INT) AS n FROM range(0, ${ROWS}, 1, 8)`;
const EXPECTED = Array.from({ length: ROWS }, (_, n) => n).join();

async function clientThrough(fate, waitSeconds) {
  vi.stubEnv('GRIDLAKE_SPARK_WAIT', waitSeconds);
  const port = await tcpProxy(Number(new URL(stack.GRIDLAKE_SPARK).port), fate);
  const client = new SparkClient(parseSparkAddress(`sc://127.0.0.1:${port}`));
  onTestFinished(() => (vi.unstubAllEnvs(), client.close()));
  await client.configure({ 'spark.sql.session.timeZone': 'UTC' });
  return client;
}

async function numbers(client) {
  const pieces = [];
  for await (const piece of client.sql(QUERY))
    pieces.push(tableFromIPC(piece).getChild('n').toArray().join());
  return pieces.join();
}

test('a connection that is cut again and again loses and repeats no row', async () => {
  const received = [];
  const client = await clientThrough((chunk, from, connection) => {
    if (from === 'client') return;
    received[connection] = (received[connection] ?? 0) + chunk.length;
    if (received[connection] > 300_000) return 'cut';
  });
  expect((await numbers(client)) === EXPECTED).toBe(true);
  expect(received.length).toBeGreaterThan(2);
});

test.each(['timeZone', 'range(0'])('the request with %s is sent again if it never arrived', async (text) => {
  let seen = 0;
  const client = await clientThrough(
    (chunk, from) => from === 'client' && chunk.includes(text) && ++seen === 1 && 'cut',
  );
  expect((await numbers(client)) === EXPECTED).toBe(true);
  expect(seen).toBe(2);
});

/** Passes nothing on after the first rows, on the connections that `isDead` picks. */
function goingSilent(isDead) {
  let received = 0;
  return (chunk, from, connection) => {
    if (from === 'server') received += chunk.length;
    return received > 200_000 && isDead(connection) && 'swallow';
  };
}

test('a connection that dies without a word is replaced', async () => {
  const client = await clientThrough(
    goingSilent((connection) => connection === 0),
    '5',
  );
  expect((await numbers(client)) === EXPECTED).toBe(true);
});

test('a server that goes silent in the middle of a result ends in an error', async () => {
  const client = await clientThrough(
    goingSilent(() => true),
    '3',
  );
  await expect(numbers(client)).rejects.toThrow(/Spark cannot be reached: .*\nFix: /);
});
