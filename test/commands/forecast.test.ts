import { once } from 'node:events';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { isRecent, readOutlook } from '../../dist/services/forecast/outlook.js';
import { col, forecast, ingest, when } from '../../dist/services/index.js';
import { zonesOf } from '../../dist/services/lake/manifest.js';
import { askLake } from '../../dist/services/lake/open.js';
import { feedServer } from '../support/feed-servers.ts';
import { tempFolder } from '../support/folders.ts';
import { gridlake, MAIN, start, succeeds } from '../support/gridlake.ts';
import { HOUR, solarGrid, START } from '../support/grids.ts';
import { hourlyCsv } from '../support/inputs.ts';
import { describeWithRealData, realHourlyFiles } from '../support/real-data.ts';

const rowsOf = (zone, values, first = START) =>
  Array.from(values, (value, hour) => [new Date(first + hour * HOUR).toISOString(), zone, value, 50]);

// 400 all day, but 100 from 12:00 to 14:00 UTC.
const steps = (hours) =>
  Array.from({ length: hours }, (_, hour) => ([12, 13].includes(hour % 24) ? 100 : 400));
const THIS_HOUR = Math.floor(Date.now() / HOUR) * HOUR;
const DE = solarGrid(100);
const AT = '2024-03-20T18:30Z';

const folder = tempFolder({
  'early.csv': hourlyCsv(rowsOf('DE', DE.slice(0, 79 * 24 + 18))),
  'own.csv': [
    'time,intensity',
    ...rowsOf('', steps(90 * 24)).map(([time, , value]) => `${time},${value / 2}`),
  ].join('\n'),
  'in/all.csv': hourlyCsv([
    ...rowsOf('DE', DE),
    ...rowsOf('IT', steps(320 * 24)),
    ...rowsOf('IT-NO', steps(5 * 24), Date.UTC(2024, 2, 16)),
    ...rowsOf('KE', steps(30 * 24).fill(0, -3)),
    ...rowsOf('AT', DE.slice(0, 79 * 24 + 18).with(-1, 1500)),
    ...rowsOf('BE', DE.slice(0, 79 * 24 + 18).fill(250, -96)),
    // Its clean hours are 12 and 13 hours from now.
    ...rowsOf('FR', steps(30 * 24), THIS_HOUR - 30 * 24 * HOUR),
  ]),
});
const lake = join(folder, 'lake');
const call = (line) => gridlake(folder, line.split(' '));

async function told(ask, options) {
  const lines = [];
  const rows = await ask({
    lake,
    ...options,
    reporter: { notice: (line) => lines.push(line), progress() {} },
  });
  return { rows, text: lines.join('\n') };
}

beforeAll(async () => {
  for (const source of ['early.csv', 'in']) await ingest({ lake, sources: [join(folder, source)] });
});

describe('forecast', () => {
  test('is the same before and after the lake has the hours from --at on', async () => {
    const { rows, text } = await told(forecast, { zone: 'Land DE', at: AT });
    expect([rows.length, rows[0].datetime]).toEqual([48, new Date('2024-03-20T18:00Z')]);
    expect(text).toMatch(/Newest hour: 2024-03-20 17:00, 30 min old[^]*Lake version 2/);
    expect(await forecast({ lake, zone: 'DE', at: new Date(AT), asOf: 1 })).toEqual(rows);
    const { stdout } = await succeeds(call(`forecast --zone DE --at ${AT} --output json`));
    expect(JSON.parse(stdout)).toEqual(JSON.parse(JSON.stringify(rows)));
  });

  test('reads and shows local times across a clock change, of either factor', async () => {
    const line =
      'forecast --zone IT --at 2024-10-27T01:00 --tz local --hours 3 --factor lifecycle --output csv';
    expect((await succeeds(call(line))).stdout).toBe(
      'datetime,carbon_intensity,low,high\n2024-10-27T01:00:00+02:00,460,460,460\n' +
        '2024-10-27T02:00:00+02:00,460,460,460\n2024-10-27T02:00:00+01:00,460,460,460\n',
    );
  });

  test('warns of a late feed, a short history and false zeros', async () => {
    const { text } = await told(forecast, { zone: 'KE', at: '2024-01-31T12:00' });
    expect(text).toMatch(
      /Warning: The newest hour is 15 h old[^]*only 2\d days[^]*3 recent hours of exactly 0/,
    );
  });

  test('a backtest gives each horizon and day, and counts the days that it leaves out', async () => {
    const { rows, text } = await told(forecast, { zone: 'DE', backtest: 2024, hours: 26, tz: '+06:00' });
    expect(rows.slice(-4).map(({ horizon }) => horizon)).toEqual(['25', '26', '1-24', '25-26']);
    expect(rows.at(-2).saving_share_pct).toBeGreaterThan(80);
    expect(text).toMatch(
      /79 midnights from 2024-01-23 to 2024-04-10[^]*265 with no hours, and 22 with stale/,
    );
  });
});

describe('when', () => {
  test('gives the start, the saving, and with --kw the energy and emissions', async () => {
    const options = { zone: 'IT', at: '2024-06-03 20:10', tz: 'Europe/Rome', hours: 2.5, kw: 10 };
    const { rows, text } = await told(when, options);
    // prettier-ignore
    expect(rows).toEqual([{
      start: new Date('2024-06-04T11:30Z'), end: new Date('2024-06-04T14:00Z'), start_now: false,
      carbon_intensity: 160, now_carbon_intensity: 400, saving_pct: 60, energy_kwh: 25, emissions_kg: 4, saving_kg: 6,
      price_eur_mwh: null, now_price_eur_mwh: null, cost_eur: null,
    }]);
    expect(text).toMatch(
      /^Start at 2024-06-04 13:30, in 17 h. That should save 240.00.*\n.*by 2024-06-04 20:10/,
    );
  });

  test.each([
    ['07:00', '2024-06-03T18:10Z', /^Start now[^]*by 2024-06-04 07:00/],
    ['14:30', '2024-06-04T11:30Z', /by 2024-06-04 14:30/],
    ['2024-07-01', '2024-06-04T12:00Z', /only starts that end by 2024-06-07 20:10/],
  ])('keeps to the deadline %s', async (before, best, notice) => {
    const { rows, text } = await told(when, { zone: 'IT', at: '2024-06-03T18:10Z', tz: 'local', before });
    expect(rows[0].start).toEqual(new Date(best));
    expect(text).toMatch(notice);
  });

  test('gives a row for each zone, cleanest first, as it gives for that zone alone', async () => {
    const options = { at: AT, hours: 2, kw: 3 };
    const { rows, text } = await told(when, { ...options, zone: ['AT', 'IT', 'Land AT'] });
    const alone = async (zone) => ({ ...(await when({ ...options, lake, zone }))[0], zone });
    expect(rows).toEqual([await alone('IT'), await alone('AT')]);
    expect(text).toMatch(/^IT: Start at .*\nAT: Start at [^]*Warning: AT: 1 recent hour far from .* 1500 g/);
    expect(text).not.toContain('different bases');
  });

  test('warns of zones with different bases, and puts last one without advice', async () => {
    const mixed = join(folder, 'mixed');
    await ingest({ lake: mixed, sources: [join(folder, 'early.csv')] });
    await ingest({
      lake: mixed,
      sources: [join(folder, 'own.csv')],
      as: 'IT',
      factor: 'direct',
      unit: 'g/kWh',
    });
    const { stdout, stderr } = await succeeds(
      call(`when --lake mixed --zone KE --zone DE --zone IT --at ${AT} --or-now --output csv`),
    );
    expect(stdout).toMatch(
      /^start,.*,saving_pct,zone,price_eur_mwh,now_price_eur_mwh\n.*,false,50,200,75,IT,,\n.*,DE,,\n.*,true,,,,KE,,\n$/,
    );
    expect(stderr).toMatch(
      /IT: Own table.*DE: Electricity Maps[^]*different bases[^]*KE: There is no advice/,
    );
  });

  test.each([
    [{ zone: 'KE' }, /newest hour of KE/],
    [{ zone: 'IT-NO' }, /too little history/],
    [{ zone: 'BE' }, /seems stuck/],
    [{ zone: 'SE', tz: 'local' }, /no zone "SE"/],
    [{ lake: join(folder, 'nowhere') }, /so the start is now/],
    [{ before: '20:00' }, /cannot end before/],
    [{ before: '2024-03-31T02:30', tz: 'local' }, /does not exist/],
  ])('with orNow and %o says why, and to start now', async (options, reason) => {
    const { rows, text } = await told(when, { zone: 'DE', at: AT, hours: 2, kw: 3, orNow: true, ...options });
    // prettier-ignore
    expect(rows).toEqual([{
      start: new Date(AT), end: new Date('2024-03-20T20:30Z'), start_now: true, carbon_intensity: null,
      now_carbon_intensity: null, saving_pct: null, energy_kwh: 6, emissions_kg: null, saving_kg: null,
      price_eur_mwh: null, now_price_eur_mwh: null, cost_eur: null,
    }]);
    expect(text.split('Warning: There is no advice')[1]).toMatch(reason);
  });

  test('--or-now ends with 0, with or without --wait, and changes no advice', async () => {
    for (const wait of ['', ' --wait']) {
      const { stdout, stderr } = await succeeds(call(`when --zone DE --or-now --output json${wait}`));
      expect(JSON.parse(stdout)).toMatchObject([{ start_now: true }]);
      expect(stderr).toMatch(/Warning: There is no advice.*days old/);
    }
    const options = { zone: 'DE', at: AT };
    expect(await told(when, { ...options, orNow: true })).toEqual(await told(when, options));
  });

  test('is still the DataFrame function', () =>
    expect(when(col('cfe').gt(1), 1).otherwise(0)).toBeInstanceOf(col('cfe').constructor));

  test('--wait prints first, ends with 0 at the start, and otherwise on Ctrl-C', async () => {
    const soon = new Date(Date.now() + 2500);
    const line = `when --zone FR --wait --output json --at ${soon.toISOString()} --before`;
    const { stdout } = await succeeds(call(`${line} ${new Date(soon.getTime() + HOUR).toISOString()}`));
    expect(JSON.parse(stdout)[0].start).toBe(soon.toISOString());
    expect(Date.now()).toBeGreaterThanOrEqual(soon.getTime());

    const { child, output, ended } = start(process.execPath, [MAIN, 'when', '--zone', 'FR', '--wait'], {
      cwd: folder,
    });
    onTestFinished(() => child.kill());
    while (!/Waiting|Error/.test(output.stderr)) await once(child.stderr, 'data');
    child.kill('SIGINT');
    expect(await ended).toMatchObject({
      signal: 'SIGINT',
      stdout: expect.stringMatching(/Start at .*, in 1[12] h/),
    });
  });
});

test.each(
  [
    [forecast, { at: '2024-06-01' }, /2024-04-09 23:00 UTC, is 52 days old[^]*--at 2024-04-10T00:00Z/],
    [forecast, { at: '2999-01-01' }, /days old.*\nFix: forecast from the end/],
    [forecast, { at: '2024-01-03' }, /48 hours before[^]*ingest DE:2023\.\.2024 --as DE-OPEN --lake/],
    [forecast, { zone: 'KE' }, /ingest FILE --lake .*` with newer hours of KE/],
    [forecast, { backtest: 2022 }, /no hours in 2022/],
    [forecast, { zone: 'IT-NO', backtest: 2024 }, /no day of 2024 can be forecast/],
    [forecast, { backtest: 2024, at: AT }, /takes no at in a backtest/],
    [forecast, { hours: 97 }, /from 1 to 96/],
    [forecast, { at: '2024-02-30' }, /is not a time/],
    [forecast, { at: new Date(NaN) }, /is not a time/],
    [forecast, { at: '2024-03-31T02:30', tz: 'local' }, /does not exist in Europe\/Berlin/],
    [when, { at: '2024-10-27T02:30', tz: 'local' }, /02:30\+02:00 or 2024-10-27T02:30\+01:00/],
    [when, { at: AT, hours: 3, before: '22:00' }, /3 hours cannot end before 2024-03-20 22:00/],
    [when, { at: AT, before: '' }, /is not a time/],
    [when, { hours: 0 }, /from 0.01 to 96/],
    [when, { kw: -1 }, /above 0/],
    [forecast, { zone: ['DE', 'IT'] }, /exactly one zone/],
    [when, { zone: 'BE', at: AT }, /is 4 days old.*96 recent hours of one repeated value/],
    [when, { zone: ['DE', 'KE'], at: AT }, /newest hour of KE/],
    [when, { zone: ['DE', 'IT'], tz: 'local' }, /could be Europe\/Berlin or Europe\/Rome/],
    [when, { zone: [], orNow: true }, /needs a zone/],
    [when, { before: 'soon', orNow: true }, /is not a time/],
    [when, { tz: 'Europe/Atlantis', orNow: true }, /Atlantis/],
  ].map(([ask, options, message]) => ({ ask, options, message })),
)('refuses $options', ({ ask, options, message }) =>
  expect(ask({ lake, zone: 'DE', ...options })).rejects.toThrow(message),
);

test.each(['forecast', 'when', 'cleanest'])('%s says that a lake is empty', async (command) => {
  expect(await call(`${command} --zone DE --lake nowhere`)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(
      /nowhere: the lake has no electricity data\nFix: run `gridlake ingest --lake nowhere/,
    ),
  });
});

test('the command in a refusal fetches what the forecast lacks', async () => {
  const server = await feedServer();
  onTestFinished(server.close);
  const cwd = tempFolder();
  const run = (line) => gridlake(cwd, line.split(' '), { GRIDLAKE_MIRROR: server.url, XDG_CACHE_HOME: cwd });
  const [first, last] = [30, 5].map((days) =>
    new Date(Date.now() - days * 24 * HOUR).toISOString().slice(0, 10),
  );
  await succeeds(run(`ingest DE:${first}..${last} --as DE-OPEN --lake mine`));
  const ask = 'when --zone DE-OPEN --lake mine';
  const { code, stderr } = await run(ask);
  const [, command] = /`gridlake (.*)`/.exec(stderr);
  expect([code, command]).toEqual([1, `ingest DE --as DE-OPEN --lake mine --mirror ${server.url}`]);
  await succeeds(run(command));
  expect((await succeeds(run(ask))).stdout).toContain('Newest hour');
});

test('outlooks have the figures of the commands, or say why there are none', async () => {
  const at = Date.parse(AT);
  const [zones, outlooks] = await askLake({ lake }, async (snapshot) => {
    const zones = zonesOf(snapshot.manifest).filter(({ zone }) => !['AT', 'BE', 'FR'].includes(zone));
    return [zones, await Promise.all(zones.map((zone) => readOutlook(snapshot, zone, at)))];
  });
  expect(zones.map((zone) => isRecent(zone, at))).toEqual([true, true, true, false]);
  for (const { zone, hours, best } of outlooks.slice(0, 2)) {
    const rows = await forecast({ lake, zone, at: AT });
    expect(hours).toEqual(rows.map((row) => ({ ...row, datetime: row.datetime.getTime() })));
    const [row] = await when({ lake, zone, at: AT, hours: 3 });
    expect([best.start, best.expected]).toEqual([row.start.getTime(), row.carbon_intensity]);
  }
  expect(outlooks.slice(2).map(({ refusal }) => refusal)).toEqual([
    expect.stringMatching(/^IT-NO has too little history/),
    expect.stringMatching(/^The newest hour of KE/),
  ]);
});

test('an outlook says that its history is short, and names the hours that it set aside', async () => {
  const [spiked, stuck] = await askLake({ lake }, (snapshot) =>
    Promise.all(
      zonesOf(snapshot.manifest)
        .slice(0, 2)
        .map((zone) => readOutlook(snapshot, zone, Date.parse(AT))),
    ),
  );
  expect(spiked.warnings).toEqual([
    'The fit has only 78 days. It is better with a year or more.',
    expect.stringMatching(/1500 g\/kWh at 2024-03-20 17:00 UTC\.$/),
  ]);
  expect(stuck.refusal).toMatch(/^The newest hour of BE.*seems stuck/);
});

describeWithRealData('on real hours', () =>
  test("Germany's 2023 is forecast far better than by yesterday, within an honest band", async () => {
    const real = join(tempFolder(), 'lake');
    await ingest({ lake: real, sources: realHourlyFiles('DE').slice(0, 3) });
    const day = (await forecast({ lake: real, zone: 'DE', backtest: 2023 })).at(-1);
    expect(day.hours).toBe(8760);
    expect(day.mae_ratio).toBeLessThan(0.6);
    expect(day.saving_share_pct).toBeGreaterThan(80);
    expect(Math.abs(day.coverage_pct - 80)).toBeLessThan(3);
  }),
);
