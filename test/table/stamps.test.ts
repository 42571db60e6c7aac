import { expect, test } from 'vitest';
import { Cursor } from '../../dist/services/table/cursor.js';
import { StampReader } from '../../dist/services/table/stamps.js';

function outcomeOf(read) {
  const reader = new StampReader('Time');
  reader.resize(1);
  try {
    read(reader);
    return reader.finish({});
  } catch (error) {
    return error.message;
  }
}

test('an ISO time means the same from its bytes as from its text, and is refused alike', () => {
  const clocks = ['00:00', '23:59:59', '10:15:00.000', '10:15:00.250', '24:00', '10:60', '10:15:6', '10:15:'];
  const offsets = [
    '',
    'Z',
    '+01',
    '+05:45',
    '-03:30',
    '-00:00',
    '+0200',
    '+15:00',
    '+01:60',
    '+1',
    ' CET',
    'x',
  ];
  for (const date of ['2024-02-29T', '2024-12-31 ', '2023-02-29T'])
    for (const text of clocks.flatMap((clock) => offsets.map((offset) => date + clock + offset))) {
      const cursor = new Cursor(Buffer.from(`${text},1\n`), 44);
      cursor.next();
      expect(
        outcomeOf((reader) => reader.read(cursor, 0, 0)),
        text,
      ).toEqual(outcomeOf((reader) => reader.readText(text, undefined, 1, 0)));
    }
});
