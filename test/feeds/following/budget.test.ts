import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DAY, following, HOUR } from './following.ts';

const RANGE = '2024-12-20..';

/** Each request takes the publisher's 31 seconds, on a clock that only jumps. */
async function slowPublisher() {
  const project = await following('2025-01-10T10:01Z');
  project.server.intercept = () => void project.wait(31_000);
  const asked = () =>
    project.server.requests
      .splice(0)
      .map(({ url }) => /^\/(?:public_power|cbpf)\?country=(\w+)/.exec(url)?.[1] ?? 'day ahead');
  async function expectFresh() {
    const fresh = { lake: join(project.folder, 'fresh') };
    project.server.intercept = undefined;
    await project.fetch([`IT:${RANGE}`], fresh);
    for (const table of ['electricity', 'generation', 'supply'])
      expect(await project.rows(table)).toEqual(await project.rows(table, fresh));
  }
  return { ...project, asked, expectFresh };
}

test('neighbours stop after two minutes, later runs go on, and the lake then equals a fresh one', async () => {
  const { fetch, rows, said, asked, expectFresh } = await slowPublisher();
  await fetch([`IT:${RANGE}`]);
  expect(asked()).toEqual(['it', 'it', 'it', 'it']);
  expect(said().match(/^Still to fetch.*/gm)).toEqual([expect.stringContaining('the neighbours AL, AT, CH')]);
  const hours = await rows();
  expect([hours.length, hours.filter((hour) => hour.cfe === null || !hour.estimated)]).toEqual([
    21 * 24 + 9,
    [],
  ]);

  let runs = 0;
  do {
    await fetch();
    expect(asked().length).toBeLessThanOrEqual(6);
  } while (said().includes('Still to fetch') && ++runs < 5);
  // One of them for the time that the day ahead takes.
  expect(runs).toBe(3);
  await expectFresh();
});

test.each([
  ['consumption:', `consumption:IT:${RANGE}`, {}],
  ['a schedule', `IT:${RANGE}`, { scheduled: true }],
])('%s goes on to the end', async (_, source, options) => {
  const { fetch, said, expectFresh } = await slowPublisher();
  while ((await fetch([source], options)).unfinished) expect(options.scheduled).toBe(true);
  expect(said()).not.toContain('Still to fetch');
  await expectFresh();
});

test("neighbours get a minute though the zones' own hours take all the time", async () => {
  const { fetch, asked, wait } = await slowPublisher();
  await fetch(['IT', 'SE', 'CY'].map((zone) => `${zone}:${RANGE}`));
  asked();
  wait(DAY + HOUR);
  await fetch();
  expect(asked().slice(6)).toEqual(['al', 'at', 'day ahead']);
});
