import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { describeWithRealData, realData } from '../support/real-data.ts';
import { offersFor, read, sum } from './suggestions.ts';

describeWithRealData('the shared logs', () => {
  test('each is right, at once or with the flags that its refusal suggests', async () => {
    const refused = [];
    for (const log of JSON.parse(readFileSync(realData('cases/logs/index.json'), 'utf8'))) {
      const content = readFileSync(realData('cases/logs', log.file));
      const flags = log.args.map((word) => (word.includes(' ') ? `'${word}'` : word)).join(' ');
      const { readings } = await read(content, flags, log.tz).catch(async () => {
        refused.push(log.file);
        const offers = await offersFor(content, flags, log.tz);
        return (
          offers.find((offer) => Math.abs(sum(offer.readings.kwh) / log.energy_kwh - 1) < 1e-3) ?? offers[0]
        );
      });
      const near = (kwh) => expect.toSatisfy((value) => Math.abs(value - kwh) <= kwh * 1e-3);
      const second = (time) => Math.round(new Date(time) / 1000);
      expect(
        [
          sum(readings.kwh),
          sum(readings.exportedKwh),
          second(readings.start[0]),
          second(readings.end.at(-1)),
        ],
        log.file,
      ).toEqual([
        near(log.energy_kwh),
        near(log.exported_kwh),
        second(log.first_start_utc),
        second(log.last_end_utc),
      ]);
    }
    expect(refused).toEqual(['nvidia-smi-2-gpus.csv', 'eloverblik-with-quarters.csv', 'eiep13a.csv']);
  });
});
