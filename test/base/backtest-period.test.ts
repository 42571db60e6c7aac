import { expect, test } from 'vitest';
import { backtestPeriod, daysToReplay } from '../../dist/services/base/backtest-period.js';

const HELD = { first: Date.parse('2024-01-10T05:00Z'), last: Date.parse('2024-03-20T12:00Z') };

test.each([
  [2024, '01-10', '03-21', 366],
  ['2024-02', '02-01', '02-29', 29],
  ['2024-02-03', '02-03', '02-03', 1],
  ['2024-01-30..2024-02', '01-30', '02-29', 31],
  ['2024-03..', '03-01', '03-20', 20],
  ['..2024-01', '01-10', '01-31', 22],
])(
  "a backtest of %s replays the days near a zone's hours, and counts them all",
  (given, first, last, all) => {
    const { days, count } = daysToReplay(backtestPeriod(given), HELD);
    const shown = [days[0], days.at(-1)].map((day) => new Date(day).toISOString().slice(5, 10));
    expect([...shown, count]).toEqual([first, last, all]);
  },
);

test.each(['', '..', 24, '2024-13', '2024-06-03T14:00', '2022..2023..2024', 'june'])(
  '"%s" is no period',
  (given) => expect(() => backtestPeriod(given)).toThrow(/is not a period\nFix: write it as 2024/),
);

test('a period cannot end before it starts', () =>
  expect(() => backtestPeriod('2024-03..2024-02')).toThrow(/ends before it starts/));
