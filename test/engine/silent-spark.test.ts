import { createServer } from 'node:http2';
import { expect, onTestFinished, test, vi } from 'vitest';
import { parseSparkAddress } from '../../dist/services/engine/spark/connect/address.js';
import { SparkClient } from '../../dist/services/engine/spark/connect/client.js';
import { tcpServer } from '../support/tcp-proxy.ts';

/** Answers pings and settings, and never a query. */
function stuckServer() {
  const server = createServer((request, reply) => {
    if (!request.url.endsWith('/Config')) return;
    reply.addTrailers({ 'grpc-status': '0' });
    reply.writeHead(200, { 'content-type': 'application/grpc' }).end(Buffer.alloc(5));
  });
  return tcpServer((socket) => server.emit('connection', socket));
}

test.each([
  ['anything', () => tcpServer(() => {})],
  ['a query', stuckServer],
])('a server that never answers %s ends in an error', async (_, listen) => {
  vi.stubEnv('GRIDLAKE_SPARK_WAIT', '0.5');
  const client = new SparkClient(parseSparkAddress(`sc://127.0.0.1:${await listen()}`));
  onTestFinished(() => (vi.unstubAllEnvs(), client.close()));
  await expect(client.run('SELECT 1')).rejects.toThrow(/did not answer in time\nFix: .*GRIDLAKE_SPARK_WAIT/);
});
