import { expect, onTestFinished, test, vi } from 'vitest';
import { startTicks } from '../../../dist/services/server/scheduler/ticks.js';

const [MINUTE, HOUR] = [60_000, 3_600_000];

/** The minutes from a clock change at which the schedule ticks, in the three hours on each side of it. */
function ticksAround(change, cron, tz) {
  vi.useFakeTimers({ now: Date.parse(change) - 3 * HOUR + 500 });
  onTestFinished(() => void vi.useRealTimers());
  const minutes = [];
  const ticks = startTicks(cron, tz, () => minutes.push((Date.now() - Date.parse(change)) / MINUTE));
  vi.advanceTimersByTime(6 * HOUR);
  ticks.stop();
  return minutes;
}

const every = (step, first) => Array.from({ length: 360 / step }, (_, index) => first + index * step);

test.each([
  ['Europe/Rome', '2025-10-26T01:00Z'],
  ['America/New_York', '2025-11-02T06:00Z'],
  ['America/Santiago', '2025-04-06T03:00Z'],
  ['Australia/Lord_Howe', '2025-04-05T15:00Z'],
  ['Europe/Rome', '2025-03-30T01:00Z'],
])('no tick is lost or doubled when the clocks of %s change at %s', (tz, change) => {
  expect(ticksAround(change, '*/10 * * * *', tz)).toEqual(every(10, -170));
});

test.each([
  ['Europe/Rome', '2025-10-26T01:00Z', 2],
  ['America/New_York', '2025-11-02T06:00Z', 1],
])('in %s, an hourly run comes in both passes of an hour, and a daily one in one', (tz, change, hour) => {
  expect(ticksAround(change, '15 * * * *', tz)).toEqual(every(60, -165));
  expect(ticksAround(change, `0,30 ${hour} * * *`, tz)).toEqual([-60, -30, 0, 30]);
  for (const minute of [0, 30]) expect(ticksAround(change, `${minute} ${hour} * * *`, tz)).toHaveLength(1);
});

test('the ticks that the machine sleeps through count as one', () => {
  vi.useFakeTimers({ now: Date.parse('2025-01-01T00:30Z') });
  onTestFinished(() => void vi.useRealTimers());
  const onTick = vi.fn();
  const ticks = startTicks('0 * * * *', 'UTC', onTick);
  vi.setSystemTime(Date.parse('2025-01-01T05:30Z'));
  vi.advanceTimersByTime(5 * MINUTE);
  expect([onTick.mock.calls.length, ticks.next()]).toEqual([1, new Date('2025-01-01T06:00Z')]);
});
