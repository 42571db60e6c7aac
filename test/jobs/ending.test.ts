import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { ingest, status } from '../../dist/services/index.js';
import { tempFolder } from '../support/folders.ts';
import { MAIN, ROOT, start } from '../support/gridlake.ts';
import { twoHours } from '../support/inputs.ts';

const FOR_EVER = 'await new Promise(() => {});';
const TIMER = 'setInterval(() => {}, 1000);';

const job = (name, body, top = '') => `import fs from 'node:fs'; import { exit } from 'node:process'; ${top}
  export default { name: '${name}', columns: { n: 'int' }, async rdd(lake) { ${body} return [{ n: 1 }]; } };`;

async function project(body, top = '', files = {}) {
  const folder = tempFolder({
    'it.csv': twoHours('IT', 200),
    'job.ts': job('mine', body, top),
    'gridlake.config.json': '{ "jobs": ["job.ts"] }',
    ...files,
  });
  const lake = join(folder, 'lake');
  await ingest({ lake, sources: [join(folder, 'it.csv')], mirror: 'http://127.0.0.1:1' });
  function node(...args) {
    const running = start(process.execPath, args, { cwd: folder });
    onTestFinished(() => running.child.kill('SIGKILL'));
    return running;
  }
  return { folder, lake, node, gridlake: (...args) => node(MAIN, ...args).ended };
}

const failsWith = (message) => ({ code: 1, stdout: '', stderr: expect.stringMatching(message) });

test.each([
  ['exits', 'process.exit(0);', [], /job.ts, line 2: the job mine called process.exit\(0\)\nFix:/],
  ['exits under a time limit', 'process.exit(0);', ['--timeout', '600'], /the job mine called process.exit/],
  ['awaits for ever', FOR_EVER, [], /the job mine awaits something that can never happen\nFix:/],
  ['awaits for ever under a time limit', FOR_EVER, ['--timeout', '600'], /the job mine awaits/],
])('a job that %s fails the run, which is recorded', async (_, body, flags, message) => {
  const { lake, gridlake } = await project(body);
  expect(await gridlake('run', '--no-ingest', ...flags)).toMatchObject(failsWith(message));
  expect((await status({ lake })).runs).toMatchObject([{ outcome: 'failed' }]);
});

test.each([
  ['exits and catches that', 'try { exit(0); } catch {}', '', /the job mine called process.exit/],
  ['exits from a timer', `setTimeout(process.exit, 1); ${FOR_EVER}`, '', /the job mine called process.exit/],
  ['exits as it loads', '', 'process.exit(0);', /the job file .*job.ts called process.exit/],
  ['awaits for ever as it loads', '', FOR_EVER, /the job file .*job.ts awaits/],
  [
    'exits on a worker',
    'await lake.parallelize(Array(300000).fill(0), 1).map(() => process.exit(0)).count();',
    '',
    /in the job mine, a worker thread crashed/,
  ],
])('a job that %s fails the query', async (_, body, top, message) => {
  expect(await (await project(body, top)).gridlake('query', 'mine')).toMatchObject(failsWith(message));
});

test('the job that hangs is named, and not one that waits for its result', async () => {
  const { gridlake } = await project(FOR_EVER, '', {
    'reader.ts': job('reader', 'await lake.result(mine).collect();', "import mine from './job.ts';"),
  });
  expect(await gridlake('query', './reader.ts')).toMatchObject(failsWith(/the job mine awaits/));
});

test("a program that uses the library gets a job's exit as an error, and can itself exit", async () => {
  const { node } = await project('process.exit(0);', '', {
    'program.mjs': `import { query } from '${pathToFileURL(`${ROOT}dist/bundle/services/index.js`)}';
      await query('./job.ts', { lake: 'lake' }).catch((error) => console.log(error.reason));
      process.exit(7);`,
  });
  expect(await node('program.mjs').ended).toMatchObject({
    code: 7,
    stdout: 'the job mine called process.exit(0)\n',
  });
});

test.each([
  [['query', 'mine', '--output', 'csv'], 'n\n1\n'],
  [['run', '--no-ingest', '--timeout', '600'], 'Report: '],
])('%j ends in spite of a timer, once all that the job wrote is out', async (args, printed) => {
  const { folder, node } = await project(`${TIMER}
    for (let line = 0; line < 2000; line++) console.log('x'.repeat(999));
    void fs.promises.writeFile('own.txt', 'y'.repeat(5e6));`);
  const { child, ended } = node(MAIN, ...args);
  // A reader that is slower than the command is willing to wait for a timer.
  child.stderr.once('data', () => (child.stderr.pause(), setTimeout(() => child.stderr.resume(), 2500)));
  const { code, stdout, stderr } = await ended;
  expect([code, stdout, stderr.match(/^x{999}$/gm).length]).toEqual([
    0,
    expect.stringContaining(printed),
    2000,
  ]);
  expect(readFileSync(join(folder, 'own.txt'))).toHaveLength(5e6);
});
