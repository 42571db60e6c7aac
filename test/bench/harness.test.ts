import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { requireSameAnswers } from '../../dist/bench/answers.js';
import { PINS } from '../../dist/bench/peers.js';
import { race } from '../../dist/bench/race.js';
import { atMostPercent, compare, fasterBy, within } from '../../dist/bench/table.js';
import { Workspace } from '../../dist/bench/workspace.js';
import { tempFolder } from '../support/folders.js';
import { ROOT } from '../support/gridlake.js';

vi.spyOn(console, 'error').mockImplementation(() => {});

const newWorkspace = () => new Workspace(tempFolder(), tempFolder());

/** Adds its name to the file `turns`, and answers with the value of a JavaScript expression. */
const contender = (name, expression, more) => ({
  name,
  commands: [
    { program: process.execPath, args: ['-p', `fs.appendFileSync('turns', '${name}'), ${expression}`] },
  ],
  answers: ([printed]) => ({ result: `value\n${printed}` }),
  ...more,
});

test('contenders take turns after a warm-up, and a slow one runs once', async () => {
  const workspace = newWorkspace();
  const contenders = [contender('a', 1), contender('b', 1), contender('c', 1, { onceAboveSeconds: 0 })];
  const timings = await race({ workspace, repeats: 2 }, contenders);
  expect(readFileSync(workspace.path('turns'), 'utf8')).toBe('abcabab');
  expect(timings.map(({ runs }) => runs)).toEqual([2, 2, 1]);
});

test.each([
  [`fs.statSync('turns').size`, 'a and its round 1 disagree on result: in row 1, value is 1 against 2'],
  ['process.exit(3)', 'ended with 3'],
  [`''`, 'a gave no rows for result'],
])('a race fails on %s', (expression, message) =>
  expect(race({ workspace: newWorkspace(), repeats: 1 }, [contender('a', expression)])).rejects.toThrow(
    message,
  ),
);

test('answers are compared by value, however they are spelt', () => {
  const answered = (name, line) => ({ name, answers: { yearly: `country,low,mean\n${line}\n` } });
  const ours = answered('ours', '"Korea, South",,5');
  expect(() => requireSameAnswers(ours, answered('peer', '"Korea, South","",5.0000000001'))).not.toThrow();
  expect(() => requireSameAnswers(ours, answered('peer', '"Korea, South",0,5'))).toThrow(
    'low is null against 0',
  );
  expect(() => requireSameAnswers(ours, { name: 'peer', answers: {} })).toThrow('peer gave no rows');
});

test.each([
  [fasterBy(8), [16], '8.0x faster', 'met'],
  [fasterBy(8), [15], '7.5x faster', 'missed'],
  [within(1.15), [1.8], '1.11x', 'met'],
  [within(1.15), [4, 1.6], '1.25x', 'missed'],
  [atMostPercent(3), [100], '2.0%', 'met'],
  [atMostPercent(3), [50], '4.0%', 'missed'],
  [fasterBy(8), [], '', 'not run'],
])('2 s with the target $0.text, against $1', (target, others, ratio, verdict) => {
  const timing = (median) => ({ name: 'peer', runs: 1, seconds: { median, min: median, max: median } });
  expect(compare('work', timing(2), others.map(timing), target)).toMatchObject({ ratio, verdict });
});

test('the cache is kept until its recipe changes, and never when half made', async () => {
  const workspace = newWorkspace();
  const make = vi.fn(async () => {});
  for (const recipe of ['old', 'old', 'new']) await workspace.cached('world', recipe, make);
  expect(make).toHaveBeenCalledTimes(2);
  await expect(workspace.cached('world', 'newer', () => Promise.reject(new Error('cut')))).rejects.toThrow(
    'cut',
  );
  await workspace.cached('world', 'new', make);
  expect(make).toHaveBeenCalledTimes(3);
});

test('the peer is the DuckDB that gridlake embeds', () => {
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  expect(dependencies['@duckdb/node-bindings'].split('-')[0]).toBe(PINS.duckdb);
});
