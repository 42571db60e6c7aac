import { expect, test } from 'vitest';
import { cleanest, status, when } from '../../../dist/services/index.js';
import { following, within } from '../following/following.ts';
import { inventedMix } from '../../support/feeds/invented.ts';

const NOW = '2025-01-30T10:20Z';

/** Of the invented solar only a fortieth has its name, of the wind two thirds, and 3,900 MW of gas are with the rest. */
function hidden({ zone, series, time, value }) {
  const { solar, wind, other } = inventedMix(zone, time);
  return {
    Solar: solar / 40,
    'Wind onshore': (2 * wind) / 3 - 10,
    'Fossil gas': value - 3900 + other,
    Others: (39 * solar) / 40 + wind / 3 + 3900,
  }[series];
}

test.each([
  ['sound', () => false, 0, 0],
  ['ten times too high for an hour', within('2025-01-10T12:00Z', '2025-01-10T13:00Z'), 10, 1],
  ['0 for three days', within('2025-01-10', '2025-01-13'), 0, 3 * 16],
])(
  "the Netherlands' Others are split into what they hold, where its named solar is %s",
  async (_, isThen, factor, blanks) => {
    const megawatts = (cell) =>
      cell.series === 'Solar' && isThen(cell.time) ? factor * hidden(cell) : hidden(cell);
    const { fetch, rows } = await following(NOW, { megawatts });
    await fetch(['production:NL:2025-01-01..2025-01-20']);
    const hours = (await rows()).filter(({ cfe }) => cfe !== null);
    const truth = hours.map(({ datetime }) => {
      const mix = inventedMix('NL', Number(datetime));
      const emissions = 757 * mix.coal + 363 * (mix.gas + mix.other) + 926 * mix.oil;
      return expect.closeTo(emissions / Object.values(mix).reduce((sum, mw) => sum + mw), 6);
    });
    expect([hours.length, hours.map((hour) => hour.carbon_intensity)]).toEqual([480 - blanks, truth]);
    expect((await rows('generation')).filter(({ fuel }) => fuel === 'unknown')).toEqual([]);
  },
);

test('elsewhere a year with over a fifth of unknown fuel has no intensity, and every answer says why', async () => {
  const megawatts = (cell) =>
    cell.zone === 'AT' && cell.time >= Date.parse('2025') ? hidden(cell) : undefined;
  const { fetch, rows, lake, said } = await following(NOW, { megawatts });
  await fetch(['AT:2024-12-01..', 'CH:2025..']);
  const hours = await rows('electricity', { zone: 'AT' });
  expect(hours.length).toBeGreaterThan(1400);
  expect(hours.filter(({ cfe, datetime }) => (cfe === null) !== datetime >= new Date('2025'))).toEqual([]);
  const why = /AT has no intensity for 2025 \(\d\d%\), as over a fifth of its generation is of unknown fuel/;
  expect(said()).toMatch(why);
  expect((await status({ lake })).warnings.join()).toMatch(why);
  await expect(cleanest({ lake, zone: 'AT', hours: 2, from: 2025 })).rejects.toThrow(why);
  await expect(when({ lake, zone: 'AT', hours: 2 })).rejects.toThrow(why);
  expect((await rows('electricity', { zone: 'CH' }))[100]).toMatchObject({
    cfe: expect.any(Number),
    estimation_method: "a neighbour's yearly mean",
  });
});
