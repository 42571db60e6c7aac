// Follows the README and the walks as a reader would, and compares what the commands print with what the pages show.
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { feedServer } from '../support/feed-servers.ts';
import { tempFolder } from '../support/folders.ts';
import { gridlake, MAIN, ROOT, start, succeeds } from '../support/gridlake.ts';
import { SOME_PLANTS } from '../support/inputs.ts';

const NOW = Date.parse('2026-01-15T06:00Z');
const SETS_UP_THE_CLONE = /^(git clone .*|cd gridlake|npm test|npm link)$/;

/** The files to save and the commands to run. In a `console` block, a command's output follows it. */
function stepsOf(page) {
  const text = readFileSync(join(ROOT, page), 'utf8').replaceAll('\r\n', '\n');
  const blocks = text.matchAll(/(?:ave\sthis\sas\s`(\S+)`:\n\n)?```(\w*)\n([^]*?)```/g);
  return [...blocks].flatMap(([, file, kind, body]) => {
    if (file) return [{ file, body }];
    expect(kind).toMatch(/^(sh|console)$/);
    return (kind === 'sh' ? body.trim().split('\n') : body.split(/^\$ /m).slice(1)).map((entry) => {
      const [line, ...shown] = entry.trimEnd().split('\n');
      const [command, comment] = line.split(/ +# /);
      return { command, comment, shown: shown.join('\n') };
    });
  });
}

/** `...` stands for any text. */
const patternOf = (shown) =>
  new RegExp(`^${shown.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&').replace(/(\\\.){3}/g, '[^]*')}\n?$`);

/** Someone at a terminal in a new folder. Gives the folder, and a function that runs a command and gives its output. */
function reader(env, onTestFinished) {
  const cwd = tempFolder();
  // A script in the clone can import gridlake by name.
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules/gridlake'), 'junction');
  env = { ...env, INIT_CWD: cwd, XDG_CACHE_HOME: tempFolder() };
  let url;
  async function run(command) {
    const [program, ...args] = command.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ''));
    if (program === 'curl') {
      const response = await fetch(args[0].replace('http://127.0.0.1:8420', url));
      expect(response.status, command).toBe(200);
      return (await response.text()).replaceAll('\r\n', '\n');
    }
    const script =
      command === 'npm start' ? [`${ROOT}dist/bundle/services/cli/start.js`] : program === 'node' && args;
    if (script) return (await succeeds(start(process.execPath, script, { cwd, env }).ended)).stdout;
    expect(program).toBe('gridlake');
    if (args[0] !== 'serve') return (await succeeds(gridlake(cwd, args, env))).stdout;
    const { child, output, ended } = start(process.execPath, [MAIN, ...args, '--port', '0'], { cwd, env });
    onTestFinished(async () => child.kill() && (await ended));
    url = await vi.waitUntil(() => /"url":"(.*?)"/.exec(output.stdout)?.[1], 60_000);
  }
  return { cwd, run };
}

async function follow({ cwd, run }, steps, compare = (printed, shown) => [printed, patternOf(shown)]) {
  for (const { file, body, command, shown } of steps) {
    if (file) mkdirSync(dirname(join(cwd, file)), { recursive: true });
    if (file) writeFileSync(join(cwd, file), body);
    if (file || SETS_UP_THE_CLONE.test(command)) continue;
    const printed = await run(command);
    if (!shown) continue;
    const [actual, expected] = compare(printed, shown);
    expect.soft(actual, command).toMatch(expected);
  }
}

test("offline, the README gives what it shows, and the tutorial and a company's year can be followed on the sample", async (context) => {
  const offline = reader({}, context.onTestFinished);
  await follow(offline, stepsOf('README.md'));
  expect(existsSync(join(offline.cwd, 'results-sample/report.html'))).toBe(true);

  await follow(offline, stepsOf('docs/company.md'));
  expect(readFileSync(join(offline.cwd, 'year.html'), 'utf8')).toContain('2 sites in 2 zones');
  expect(readFileSync(join(offline.cwd, 'hours.csv.provenance.json'), 'utf8')).toContain('meters/wind.csv');

  const steps = stepsOf('docs/tutorial.md')
    .filter(({ command, comment }) => comment !== 'online' && command !== 'npm start')
    .map((step) => ({
      ...step,
      command: step.command?.replace(/\bDE\b/, 'XA').replace(/^gridlake .*/, '$& --lake lake-sample'),
    }));
  // The page shows a feed's figures, so only the columns are the same.
  const columnsOf = (text) => text.split('\n')[0].replace(/ +/g, ' ');
  await follow(offline, steps, (printed, shown) => [columnsOf(printed), patternOf(columnsOf(shown))]);
  expect(readFileSync(join(offline.cwd, 'results/low_hours.csv'), 'utf8')).toContain('XA,2024,');
}, 300_000);

test('with a feed, the tutorial gives what it shows', async ({ onTestFinished }) => {
  const intercept = ({ url }, response) => url.includes('power_plant') && response.end(SOME_PLANTS);
  const feed = await feedServer({ now: NOW, intercept });
  onTestFinished(feed.close);
  const clock = new URL('../support/clock.js', import.meta.url);
  const env = { GRIDLAKE_MIRROR: feed.url, TEST_NOW: String(NOW), NODE_OPTIONS: `--import=${clock}` };
  const online = reader(env, onTestFinished);
  await follow(online, stepsOf('docs/tutorial.md'));
  expect(existsSync(join(online.cwd, 'results/report.html'))).toBe(true);
  expect(readFileSync(join(online.cwd, 'results/low_hours.csv'), 'utf8')).toContain('DE,2025,');
}, 300_000);
