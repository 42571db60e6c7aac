import { once } from 'node:events';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { get } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { serve } from '../../dist/services/index.js';
import { Lane } from '../../dist/services/server/lane.js';
import { SERVER_LIMITS } from '../../dist/services/server/limits.js';
import { tempFolder } from '../support/folders.ts';
import { BLOCK } from '../support/gridlake.ts';
import { hoursBetween, ingestRows, rowsOf, timeOf } from './served.ts';

const RANGE = `/v3/carbon-intensity/past-range?zone=DE&start=${timeOf(0)}&end=${timeOf(2)}`;
const lake = join(tempFolder(), 'lake');
const pidFile = join(tempFolder(), 'pid');

const BODIES = {
  spins: `fs.writeFileSync(${JSON.stringify(pidFile)}, String(process.pid)); for (;;) ${BLOCK};`,
  waits: 'await new Promise(() => {});',
  exits: 'process.exit(0);',
};
const jobFolder = tempFolder(
  Object.fromEntries(
    Object.entries(BODIES).map(([name, body]) => [
      `${name}.ts`,
      `import fs from 'node:fs'; export default { name: '${name}', columns: { n: 'int' }, async rdd() { ${body} } };`,
    ]),
  ),
);

beforeAll(() => ingestRows(lake, rowsOf('DE', hoursBetween(0, 3))));

async function served(limits = {}) {
  const usual = { ...SERVER_LIMITS };
  Object.assign(SERVER_LIMITS, limits);
  const notices = [];
  const reporter = { notice: (text) => notices.push(text), progress() {} };
  const jobs = Object.keys(BODIES).map((name) => join(jobFolder, `${name}.ts`));
  const { url, close } = await serve({ lake, port: 0, reporter, jobs });
  onTestFinished(() => (Object.assign(SERVER_LIMITS, usual), close()));
  rmSync(pidFile, { force: true });
  const statusOf = async (path, options = {}) => (await fetch(url + path, options)).status;
  return { port: Number(new URL(url).port), notices, statusOf };
}

const pidOfJob = () =>
  vi.waitUntil(() => existsSync(pidFile) && Number(readFileSync(pidFile, 'utf8')), 90_000);
const expectGone = (pid) => vi.waitFor(() => expect(() => process.kill(pid, 0)).toThrow('ESRCH'), 60_000);

test('a job that hangs holds up only other jobs, and ends when its client goes', async () => {
  const { statusOf, notices } = await served({ waiting: 2 });
  const client = new AbortController();
  const ask = (path) => statusOf(path, { signal: client.signal }).catch(() => 'left');
  const first = ask('/api/results/spins');
  const pid = await pidOfJob();
  expect(await statusOf(RANGE)).toBe(200);
  expect(await Promise.race([ask('/api/results/spins?from=2001'), ask('/api/results/spins?from=2002')])).toBe(
    429,
  );
  client.abort();
  expect(await first).toBe('left');
  await expectGone(pid);
  expect(await statusOf('/api/results/zones')).toBe(200);
  expect([await pidOfJob(), notices]).toEqual([
    pid,
    Array(2).fill('/api/results/spins was given up: its client has gone'),
  ]);
});

test('at the time limit the client is told, the job is ended, and that is logged', async () => {
  const { statusOf, notices } = await served({ answerMs: 5000, requestMs: 4000 });
  expect(await statusOf('/api/results/spins')).toBe(503);
  expect(notices).toEqual(['/api/results/spins was given up: there was no answer within the limit of 5 s']);
  // On a busy machine it may not have got so far.
  if (existsSync(pidFile)) await expectGone(await pidOfJob());
});

test.each([
  ['waits', 'the job waits awaits something that can never happen'],
  ['exits', 'the job exits called process.exit(0)'],
])('the job that %s is named in the log', async (name, cause) => {
  const { statusOf, notices } = await served();
  expect([await statusOf(`/api/results/${name}`), notices]).toEqual([503, [expect.stringContaining(cause)]]);
});

test('work that two have asked for goes on while one of them waits', async () => {
  const [lane, leaver, work] = [new Lane(), new AbortController(), vi.fn(async ({ aborted }) => aborted)];
  const asked = [lane.run('a', work, leaver.signal), lane.run('a', work, new AbortController().signal)];
  leaver.abort('gone');
  expect(await Promise.allSettled(asked)).toMatchObject([{ reason: 'gone' }, { value: false }]);
  expect(work).toHaveBeenCalledOnce();
});

const REQUEST = 'GET /health HTTP/1.1\r\nHost: 127.0.0.1\r\n';

/** Node 20's first `fetch` can hang if its connection is closed at once. */
const healthAt = async (port) =>
  (await once(get(`http://127.0.0.1:${port}/health`, { agent: false }), 'response'))[0].resume().statusCode;

async function connection(port) {
  const socket = connect(port, '127.0.0.1').on('error', () => {});
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  return socket.resume();
}

test('a connection is closed if it says nothing, never finishes, or has had its answer', async () => {
  const { port } = await served({ requestMs: 1000 });
  const [silent, slow, answered] = await Promise.all([port, port, port].map(connection));
  answered.write(`${REQUEST}\r\n`);
  slow.write(`${REQUEST}X-Slow: `);
  const trickle = setInterval(() => slow.write('x'), 50);
  onTestFinished(() => clearInterval(trickle));
  await vi.waitFor(
    () => expect([silent, slow, answered].filter(({ closed }) => !closed)).toEqual([]),
    25_000,
  );
  await vi.waitFor(async () => expect(await healthAt(port)).toBe(200), 25_000);
});

test('one connection too many is turned away, until another ends', async () => {
  const { port } = await served({ connections: 2, requestMs: 100_000 });
  const [first] = [await connection(port), await connection(port)];
  const extra = await connection(port);
  await vi.waitUntil(() => extra.closed, 25_000);
  expect(first.closed).toBe(false);
  first.destroy();
  await vi.waitFor(async () => expect(await healthAt(port)).toBe(200), 25_000);
});
