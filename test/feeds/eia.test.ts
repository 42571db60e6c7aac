import { describe, expect, it } from 'vitest';
import { eia } from '../../dist/services/feeds/publishers/eia.js';
import { eiaFile } from '../support/feeds/eia.js';
import { describeWithRealData } from '../support/real-data.js';
import { answering, at, blanksOf, during, fetched } from './fetching.js';

const DAY = during('2025-01-10', '2025-01-11');
const NOON = at('2025-01-10T12:00');
const SETTINGS = { now: at('2025-01-20'), authorities: ['CISO', 'ERCO', 'PJM'] };

const get = (zone, period, options = {}) => fetched(eia, zone, period, { ...SETTINGS, ...options });
const texas = (options, period = DAY) => get('US-TEX-ERCO', period, options);
const only =
  (fuels) =>
  ({ series }) =>
    fuels[series] ?? 0;

function edited(edit) {
  const { body } = eiaFile('EIA930_BALANCE_2025_Jan_Jun.csv', { ...SETTINGS, newest: SETTINGS.now });
  return { intercept: answering(edit(body)) };
}

describe('an authority', () => {
  it('reads both headers, with their separators and typos, across two files', async () => {
    const megawatts = only({
      Coal: 2000,
      Solar: 2000,
      'Solar with Integrated Battery Storage': 2000,
      'Pumped Storage': 900,
      Nuclear: -5,
    });
    const { hours, requests } = await texas(
      { megawatts, authorities: ['ERCO'] },
      during('2024-07-01', '2024-07-02'),
    );
    expect(requests).toEqual(['/EIA930_BALANCE_2024_Jan_Jun.csv', '/EIA930_BALANCE_2024_Jul_Dec.csv']);
    expect(hours.map((hour) => [hour.carbon_intensity, hour.cfe])).toEqual(Array(24).fill([1062 / 2, 50]));
  });

  it('takes the stamp for the end of the hour', async () => {
    const megawatts = ({ series, time }) => (series === 'Coal' && time === NOON ? null : undefined);
    expect(blanksOf(await texas({ megawatts }))).toEqual([NOON]);
  });

  it('does without a file that is missing', async () => {
    const intercept = answering('', 404, '/EIA930_BALANCE_2025');
    const { hours, notices } = await texas({ intercept }, during('2025-01-01', '2025-01-02'));
    expect([hours.length, notices]).toEqual([6, 'EIA has no file EIA930_BALANCE_2025_Jan_Jun.csv.']);
  });

  it('gives no hours for forecasts, and no notice of fuels that it lacks', async () => {
    const { hours, notices } = await texas({}, during('2025-01-19', '2025-01-21'));
    expect([hours.length, notices]).toEqual([23, '']);
  });

  it("leaves out California's other fuels, and no one else's", async () => {
    const megawatts = only({ Nuclear: 8500, 'Other Fuel Sources': 1500 });
    expect((await get('US-CAL-CISO', DAY, { megawatts })).hours[0].cfe).toBe(100);
    expect((await texas({ megawatts })).hours[0].cfe).toBe(85);
  });

  it('blanks hours whose fuels fall far short of the total', async () => {
    const answer = await texas({ megawatts: ({ series }) => (series === 'Natural Gas' ? null : undefined) });
    expect(blanksOf(answer)).toHaveLength(24);
  });

  it.each([
    ['US-NW-SWPW', 'US-NW-SWPW'],
    ['BHBA', 'US-NW-BHBA'],
    ['US-SE-NEWBA', 'US-SE-NEWBA'],
    ['US-NEWBA', 'US-NEWBA'],
  ])('takes %s, as any that the files hold, with the national factors', async (name, zone) => {
    const options = { authorities: ['SWPW', 'BHBA', 'NEWBA'], megawatts: only({ Coal: 500, Nuclear: 500 }) };
    const { hours } = await get(name, DAY, options);
    expect(hours.map((hour) => [hour.zone, hour.carbon_intensity])).toEqual(Array(24).fill([zone, 495]));
  });

  it('refuses a code that neither gridlake nor the files know', () =>
    expect(get('US-CAL-CSIO', DAY)).rejects.toThrow('the publisher has no such zone'));

  it('names an unknown fuel', async () => {
    const { notices } = await texas(edited((text) => text.replaceAll('Geothermal', 'Fusion')));
    expect(notices).toContain('"Fusion"');
  });

  it('blanks an hour with two different rows', async () => {
    const twice = edited((text) => text.replace(/(ERCO,01\/10\/2025,8,[^,]+,01\/10\/2025) 2:/, '$1 1:'));
    expect(blanksOf(await texas(twice))).toEqual([NOON]);
  });

  it.each([
    ['cut in a row of another authority', (text) => text.slice(0, -30), 'cut short'],
    ['with only a header', (text) => text.split('\n')[0], 'cut short'],
    ['without a fuel', (text) => text.replaceAll('Natural Gas', 'Methane'), 'no column for "Natural Gas"'],
    ['with other stamps', (text) => text.replaceAll(':00:00 PM', 'h'), 'not the end of an hour'],
    ['with text for a number', (text) => text.replaceAll(',3000,', ',n/a,'), 'not a number'],
    ['that is no table', () => 'busy', 'changed shape'],
  ])('refuses a file %s', (_, edit, reason) => expect(texas(edited(edit))).rejects.toThrow(reason));
});

describe('the sum', () => {
  it('weighs the authorities by their generation', async () => {
    const megawatts = (cell) => only(cell.zone === 'PJM' ? { Coal: 30_000 } : { Nuclear: 15_000 })(cell);
    const { hours, notices } = await get('US', DAY, { megawatts });
    expect(hours[0]).toMatchObject({ carbon_intensity: 495, cfe: 50 });
    expect(notices).toContain('US lacks MISO, SOCO, SWPP');
  });

  it.each([
    ['that has not reported yet', NOON, 12],
    ['that has not reported at all', 0, 24],
  ])('is blank without a large authority %s', async (_, since, blanks) => {
    const megawatts = ({ zone, time }) => (zone === 'PJM' && time >= since ? null : undefined);
    expect(blanksOf(await get('US', DAY, { megawatts }))).toHaveLength(blanks);
  });

  it('does without a small authority', async () => {
    const megawatts = ({ zone, time, series }) => {
      if (zone === 'CISO') return time === NOON ? null : only({ Coal: 900 })({ series });
      return only({ Nuclear: 40_000 })({ series });
    };
    const { hours } = await get('US', DAY, { megawatts });
    expect(hours.map((hour) => hour.cfe === 100).indexOf(true)).toBe(12);
  });

  it('joins the hours that straddle two files, and blanks them without one', async () => {
    const newYear = during('2025-01-01', '2025-01-02');
    const whole = await get('US', newYear);
    expect([whole.hours.length, blanksOf(whole)]).toEqual([24, []]);
    const half = await get('US', newYear, { intercept: answering('', 404, '/EIA930_BALANCE_2024') });
    expect(blanksOf(half).map((time) => new Date(time).getUTCHours())).toEqual([5, 6, 7]);
  });

  it("names an authority's spike, and blanks its hour, though its totals rise too", async () => {
    const megawatts = ({ zone, series, time }) =>
      zone === 'ERCO' && series === 'Coal' && time === NOON ? 3_589_445 : undefined;
    const answer = await get('US', DAY, { megawatts });
    expect(blanksOf(answer)).toEqual([NOON]);
    expect(answer.notices).toMatch(/ERCO left blank, as its supply is far above/);
  });
});

describeWithRealData('recorded rows of EIA', () => {
  it("gives California's hours", async () => {
    const answer = await get('US-CAL-CISO', during('2026-01-01', '2026-12-01'), { recordings: true });
    expect([answer.hours.length, answer.hours[0].datetime, blanksOf(answer)]).toEqual([
      6,
      at('2026-11-24T23:00'),
      [],
    ]);
    expect(answer.hours[0].carbon_intensity).toBeCloseTo(
      (2 * 518 + 8995 * 396 + 43 * 945 + 692 * 39) / 20_699,
      9,
    );
  });

  it('reads the older header', async () => {
    const { hours } = await get('US', during('2020-07-01', '2020-07-02'), { recordings: true });
    expect([hours.length, hours[0].datetime]).toEqual([9, at('2020-07-01T05:00')]);
  });
});
