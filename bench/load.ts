import { connect } from 'node:net';

/**
 * Asks for the paths in turn on so many connections, and gives the answers a second. It parses only what it must, so that
 * the server is the limit.
 */
export async function requestsASecond(
  url: string,
  paths: readonly string[],
  connections: number,
  seconds: number,
): Promise<number> {
  const { hostname, port, host } = new URL(url);
  const requests = paths.map((path) => Buffer.from(`GET ${path} HTTP/1.1\r\nHost: ${host}\r\n\r\n`));
  const start = performance.now();
  let [sent, answered] = [0, 0];

  const keepAsking = (): Promise<void> =>
    new Promise((resolve, reject) => {
      const socket = connect(Number(port), hostname).setNoDelay().on('error', reject);
      const ask = (): void => void socket.write(requests[sent++ % requests.length]!);
      let missing = 0;
      socket.on('connect', ask).on('data', (bytes: Buffer) => {
        if (missing === 0) {
          const head = bytes.toString('latin1', 0, bytes.indexOf('\r\n\r\n') + 4);
          if (!head.startsWith('HTTP/1.1 200')) return void socket.destroy(new Error(bytes.toString()));
          missing = head.length + Number(/content-length: (\d+)/i.exec(head)![1]);
        }
        if ((missing -= bytes.length) > 0) return;
        answered++;
        if (performance.now() - start < seconds * 1000) ask();
        else socket.end(resolve);
      });
    });

  await Promise.all(Array.from({ length: connections }, keepAsking));
  return (1000 * answered) / (performance.now() - start);
}
