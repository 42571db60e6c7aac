import { expect, test, vi } from 'vitest';
import { Pace } from '../../../dist/services/feeds/following/pace.js';
import { planOffer, stateAfter } from '../../../dist/services/feeds/following/plan.js';
import { parseFeed } from '../../../dist/services/feeds/following/request.js';
import { tempFolder } from '../../support/folders.ts';

const NOW = Date.parse('2025-06-15T10:20Z');
const [MINUTE, DAY] = [60_000, 86_400_000];
const shown = (steps) =>
  steps.map(({ period }) =>
    [period.from, period.until].map((time) => new Date(time).toISOString().slice(0, 13)).join(' '),
  );
function plan(name, state, more, zone) {
  const request = parseFeed(name);
  const had = { state, zone: state && { since: Date.UTC(2024, 0), covered: state.asked }, ...zone };
  return planOffer(request, request.recipe.feed.offerOf(request.zone), had, { now: NOW, ...more });
}
const after = (steps, state) =>
  steps.reduce(
    (before, step) => stateAfter(before, step, { askedAt: NOW, tables: [], settles: true }),
    state,
  );
const KNOWN = after(plan('production:IT'));

test('a new zone gets last year and this one, newest first, a local year a request', () => {
  expect(shown(plan('production:it'))).toEqual([
    '2024-12-31T23 2025-06-15T11',
    '2024-01-01T00 2024-12-31T23',
  ]);
});

test('a known zone gets the last days, and once a week the last quarter', () => {
  expect(shown(plan('production:IT', KNOWN, { now: NOW + DAY }))).toEqual(['2025-06-10T10 2025-06-16T11']);
  expect(shown(plan('production:IT', KNOWN, { now: NOW + 7 * DAY }))).toEqual([
    '2025-03-23T10 2025-06-22T11',
  ]);
});

test('holes are asked for with the last quarter, in one request a year, and a recheck that is cut off goes on', () => {
  const day = (text) => ({ from: Date.parse(text), until: Date.parse(text) + DAY });
  const zone = { holes: ['2024-02-01', '2024-09-01', '2025-01-20'].map(day) };
  expect(shown(plan('production:IT', KNOWN, { now: NOW + DAY }, zone))).toHaveLength(1);
  const steps = plan('production:IT', KNOWN, { now: NOW + 7 * DAY }, zone);
  expect(shown(steps)).toEqual(['2025-01-20T00 2025-06-22T11', '2024-02-01T00 2024-09-02T00']);
  expect(shown(plan('production:IT', after(steps.slice(0, 1), KNOWN), {}, zone))).toContain(shown(steps)[1]);
});

test('a fetch that was cut off goes on with what is missing', () => {
  const state = after(plan('production:IT').slice(0, 1));
  expect(shown(plan('production:IT', state))).toEqual([
    '2025-06-10T10 2025-06-15T11',
    '2024-01-01T00 2024-12-31T23',
  ]);
});

test('a schedule leaves a feed alone until it can have news, but still fills the past', () => {
  const at = (name, ms) => shown(plan(name, KNOWN, { now: NOW + ms, scheduled: true }));
  expect(at('production:IT', 5 * MINUTE)).toEqual([]);
  expect(at('production:IT', 60 * MINUTE)).toEqual(['2025-06-10T10 2025-06-15T12']);
  expect(at('production:IT:2023-07-01..', MINUTE)).toEqual([
    '2023-12-31T23 2024-01-01T00',
    '2023-07-01T00 2023-12-31T23',
  ]);
  expect(at('production:IT:2024-03-01', DAY)).toEqual([]);
});

test('a whole range that is named again is fetched again', () => {
  expect(shown(plan('production:IT:2024-03-01..2024-03-02', KNOWN))).toEqual(['2024-03-01T00 2024-03-03T00']);
});

test.each([
  ['entsoe:IT', 'no feed named "entsoe"'],
  ['energy-charts:GB', 'use GB, or neso:GB'],
  ['consumption:uk', 'use GB, or neso:GB'],
  ['production:GB', 'use GB, or neso:GB'],
  ['US-CAL', 'no open feed has the zone US-CAL'],
  ['AT:20', '"20" is not a year or a day'],
  ['neso:FR', 'use one of GB'],
  ['neso:GB:2024-02-30', '"2024-02-30" is not a year or a day'],
  ['neso:GB:2024..2023', 'ends before it starts'],
  ['neso:GB:..', 'is not a range'],
  ['neso:GB:2999', 'in the future'],
])('%s is refused', (name, message) => expect(() => parseFeed(name)).toThrow(message));

test('Energy-Charts gets a burst of 4 and then 2 requests a minute, across processes', () => {
  vi.stubEnv('XDG_CACHE_HOME', tempFolder());
  const book = (now) => new Pace('host', parseFeed('production:IT').recipe.feed.pace).book(now);
  const waits = [0, 0, 0, 0, 0, 0].map(() => book(NOW));
  expect(waits.slice(0, 4)).toEqual([0, 0, 0, 0]);
  expect(waits[4]).toBeGreaterThanOrEqual(30_000);
  expect(waits[5]).toBe(2 * waits[4]);
  expect(book(NOW + 10 * MINUTE)).toBe(0);
});

test('a clock that is set back lengthens no wait, and ends none', () => {
  vi.stubEnv('XDG_CACHE_HOME', tempFolder());
  const pace = () => new Pace('host', parseFeed('IT').recipe.feed.pace);
  pace().book(NOW);
  expect(pace().waitMs(1, NOW - 60 * MINUTE)).toBe(0);
  pace().pause(MINUTE, NOW);
  expect([60, 59.5, 59].map((minutes) => pace().waitMs(1, NOW - minutes * MINUTE))).toEqual([
    MINUTE,
    MINUTE / 2,
    0,
  ]);
});
