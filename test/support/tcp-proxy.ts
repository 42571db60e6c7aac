import { connect, createServer } from 'node:net';
import { onTestFinished } from 'vitest';

/** A loopback server for as long as the test lasts. Returns its port. */
export async function tcpServer(onConnection) {
  const sockets = [];
  const server = createServer((socket) => {
    sockets.push(socket.on('error', () => {}));
    onConnection(socket);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => (server.close(), sockets.forEach((socket) => socket.destroy())));
  return server.address().port;
}

/** Relays to a loopback port. `fate(chunk, from, connection)` may say 'cut' or 'swallow' instead. */
export function tcpProxy(port, fate) {
  let connections = 0;
  return tcpServer((client) => {
    const connection = connections++;
    const server = connect(port, '127.0.0.1').on('error', () => {});
    for (const [from, source, target] of [
      ['client', client, server],
      ['server', server, client],
    ]) {
      source.on('close', () => target.destroy());
      source.on('data', (chunk) => {
        const verdict = fate(chunk, from, connection);
        if (verdict === 'cut') source.destroy();
        else if (verdict !== 'swallow') target.write(chunk);
      });
    }
  });
}
