import { expect, test } from 'vitest';
import { fileWith, lakeOf, refusalOf, TestLake } from './lake.js';

const PT = { as: 'PT', tz: 'UTC' };
const timeOf = (hour) => new Date(Date.UTC(2024, 5, 13, hour)).toISOString();
/** Each hour has the rows that `rowsOf` gives for its level, which rises and falls. */
const table = (names, rowsOf, hours = 8) =>
  `time,${names}\n${Array.from({ length: hours }, (_, hour) =>
    rowsOf(100 + ((7 * hour) % 11), hour)
      .map((row) => `${timeOf(hour)},${row}\n`)
      .join(''),
  ).join('')}`;
const sharesOf = async (content, more = {}) =>
  (await (await lakeOf(content, { ...PT, ...more })).column('cfe')).map((cfe) => cfe && Math.round(cfe));
const all = (share, hours = 8) => Array(hours).fill(share);
const offersOf = async (content, more = {}) =>
  (await new TestLake().refusal(fileWith(content), { ...PT, ...more })).details.choices?.map(
    ({ options }) => options,
  ) ?? [];

const withCapacity = (names) => table(`fuel,${names}`, (mw) => [`Gas,${mw},500`, `Wind,${3 * mw},500`]);

test.each([
  'Generation,Installed capacity (MW)',
  'Output,Capacity (MW)',
  'MW,Available (MW)',
  'MW,Capacity (MW)',
  'MW,Year',
])('of %s, the first is the generation', async (names) =>
  expect(await sharesOf(withCapacity(names))).toEqual(all(75)),
);

test.each(['Erzeugung,Leistung (MW)', 'Output,Rated (MW)', 'value,Capacity (MW)'])(
  'of %s, only the one that changes is offered',
  async (names) => {
    const [content, fuel] = [withCapacity(names), [`${names.split(',')[1]}=none`]];
    expect(await offersOf(content)).toEqual([{ fuel }]);
    expect(await sharesOf(content, { fuel })).toEqual(all(75));
  },
);

test('a capacity alone is refused, by its figures or by its name', async () => {
  expect(await refusalOf(withCapacity('Erzeugung,MW'), PT)).toContain('"MW" never changes for any fuel');
  const named = table('fuel,Available capacity (MW)', (mw) => [`Gas,${mw}`, `Wind,${mw}`]);
  expect(await refusalOf(named, PT)).toContain('no column seems to have the generation');
});

/** Two equal rows of gas make 40%. */
const twins = (name, [one, two, wind]) =>
  table(`fuel,MW,${name}`, (mw) => [`Gas,${mw},${one}`, `Gas,${mw},${two}`, `Wind,${3 * mw},${wind}`]);

test.each([
  ['Plant', ['A', 'B', 'C']],
  ['unit_id', [1, 2, 3]],
  ['Station,Capacity (MW)', ['A,500', 'B,200', 'C,500']],
])('rows that differ in %s are added, whatever --keep says', async (name, labels) => {
  expect(await sharesOf(twins(name, labels))).toEqual(all(60));
  expect(await sharesOf(twins(name, labels), { keep: 'last' })).toEqual(all(60));
});

test.each([
  ['Unit', ['U1', 'U2', 'U1'], ['Unit']],
  ['Kraftwerk', ['A', 'B', 'C'], ['Kraftwerk']],
  ['ID', [1, 2, 3], ['ID']],
  ['Plant,Owner', ['A,X', 'B,Y', 'C,X'], ['Plant']],
])('adding up by %s is offered', async (name, labels, sum) => {
  expect(await offersOf(twins(name, labels))).toEqual([{ sum }]);
  expect(await sharesOf(twins(name, labels), { sum })).toEqual(all(60));
});

test.each([
  ['Country', ['Spain', 'Portugal', 'Portugal']],
  ['Version', ['first', 'final', 'final']],
  ['Plant status', ['first', 'final', 'final']],
  ['Type', ['Forecast', 'Actual', 'Actual']],
  ['Plant,Land', ['A,ES', 'B,PT', 'C,PT']],
  ['Plant,Area', ['A,BZN|ES', 'B,BZN|PT', 'C,BZN|PT']],
])('adding up by %s is not offered', async (name, labels) => {
  const offers = await offersOf(twins(name, labels));
  expect(offers.filter(({ sum }) => sum)).toEqual([]);
  expect(
    await sharesOf(
      twins(name, labels),
      offers.findLast(({ where }) => where),
    ),
  ).toEqual(all(75));
});

test('--sum adds regions, and no countries', async () => {
  const regions = twins('Region', ['North', 'South', 'South']);
  expect(await refusalOf(regions, PT)).toContain('--sum Region');
  expect(await sharesOf(regions, { sum: 'Region' })).toEqual(all(60));
  expect(await refusalOf(twins('Land', ['ES', 'PT', 'PT']), { ...PT, sum: 'Land' })).toContain('one grid');
});

test('a copy of a row counts once, and so does the revised row of a plant', async () => {
  const copies = table('fuel,MW,row', (mw, hour) => [
    `Gas,${mw},a${hour}`,
    `Gas,${mw},b${hour}`,
    `Wind,${3 * mw},c${hour}`,
  ]);
  expect(await sharesOf(copies)).toEqual(all(75));
  const revised = table('fuel,MW,Plant,Revision', (mw) => [
    'Gas,7,A,1',
    `Gas,${mw},A,2`,
    `Gas,${mw},B,1`,
    `Wind,${3 * mw},C,1`,
  ]);
  expect(await offersOf(revised)).toEqual([{ keep: 'last' }]);
  expect(await sharesOf(revised, { keep: 'last' })).toEqual(all(60));
});

test.each([
  (mw) => [`Gas,${mw},A`, 'Gas,50,B', `Gas,${mw + 50},Fleet`, 'Wind,300,C'],
  (mw) => [`Gas,${mw},A`, `Gas,${mw},All gas`, 'Wind,300,C'],
])('a total among the plants is refused %#', async (rowsOf) => {
  expect(await refusalOf(table('fuel,MW,Plant', rowsOf), PT)).toContain('would count them twice');
});

test('an hour is blank without a large plant, and can do without a small one', async () => {
  const content = table('fuel,MW,Plant', (mw, hour) => [
    `Gas,${mw},A`,
    ...(hour === 2 ? [] : [`Gas,${mw},B`]),
    ...(hour === 5 ? [] : ['Gas,1,C']),
    `Wind,${3 * mw},D`,
  ]);
  expect(await sharesOf(content)).toEqual(all(60).with(2, null));
});

test('each plant has its own turn through a repeated hour', async () => {
  const rows = [
    ['00', 300],
    ['01', 200],
    ['01', 800],
    ['02', 300],
  ].flatMap(([hour, wind]) =>
    ['Gas,100,A', 'Gas,100,B', `Wind,${wind},C`].map((row) => `2024-10-27 ${hour}:00,${row}\n`),
  );
  expect(await sharesOf(`time,fuel,MW,Plant\n${rows.join('')}`, { tz: 'Europe/Lisbon' })).toEqual([
    60, 50, 80, 60,
  ]);
});

test.each([-9999, -99])('%i in place of a large fuel blanks each of its hours', async (placeholder) => {
  const content = table('Gas,Wind', (mw, hour) => [`${hour > 2 && hour < 7 ? placeholder : mw},${3 * mw}`]);
  expect(await sharesOf(content)).toEqual(all(75).fill(null, 3, 7));
});

test('a fuel of nothing but placeholders is refused, and pumping and own use count as 0', async () => {
  expect(
    await refusalOf(
      table('Gas,Wind', (mw) => [`-9999,${mw}`]),
      PT,
    ),
  ).toContain('"Gas" never generates');
  const content = table('Gas,Wind,Hydro,Solar', (mw, hour) => [
    `${mw},${3 * mw},${hour === 0 ? mw : -5 * hour},-1`,
  ]);
  expect(await sharesOf(content)).toEqual(all(75).with(0, 80));
});

test('a copy of a column is asked about', async () => {
  const content = table('Gas,Solar,PV', (mw) => [`${2 * mw},${mw},${mw}`]);
  expect(await offersOf(content)).toEqual([{ fuel: ['PV=none'] }]);
  expect(await sharesOf(content, { fuel: 'PV=none' })).toEqual(all(33));
  expect(await sharesOf(content, { fuel: ['PV=solar', 'Solar=solar'] })).toEqual(all(50));
  expect(
    await refusalOf(
      table('Gas,Solar,PV', (mw) => [`200,${mw},${mw - 9}`]),
      PT,
    ),
  ).toContain('Solar=FUEL');
});

test.each([
  ['each day', (_, hour) => [`${100 * ((hour % 24) + 1)},${300 * ((hour % 24) + 1)}`]],
  ['ever', (_, hour) => [`${9000 + 100 * hour},${7000 + 300 * hour}`]],
  ['in one small column', (mw, hour) => [`${(hour % 24) + 1},${mw}`]],
])('totals that run %s are refused', async (_, rowsOf) => {
  expect(await refusalOf(table('Gas (MWh),Wind (MWh)', rowsOf, 72), PT)).toContain(
    'running totals: "Gas (MWh)"',
  );
});

test('the main fuel may ramp up all day, but not every fuel', async () => {
  const totals = table('Gas,Wind', (_, hour) => [`${100 * (hour + 1)},${300 * (hour + 1)}`], 24);
  expect(await refusalOf(totals, PT)).toContain('running totals');
  const content = table('Gas,Wind', (mw, hour) => [`${500 + hour},${3 * mw}`], 24);
  expect(await sharesOf(content)).toEqual(all(expect.any(Number), 24));
});

test.each([
  ['Type', 'Actual', 'Day-ahead forecast'],
  ['is_forecast', '0', '1'],
])('rows that %s marks as forecasts are refused, however late they come', async (name, actual, forecast) => {
  const content = table(
    `Gas,Wind,${name}`,
    (mw, hour) => [`${mw},${3 * mw},${hour < 250 ? actual : forecast}`],
    260,
  );
  expect(await refusalOf(content, PT)).toContain('line 252: the row is a forecast');
  const [offer] = await offersOf(content);
  expect(await sharesOf(content, offer)).toEqual(all(75, 250));
});

test.each([
  ['Load,Wind,Solar', (mw) => [`${9 * mw},${mw},${2 * mw + 7}`], 'only wind or sun'],
  ['fuel,Outage MW', (mw) => [`Gas,${mw}`, `Nuclear,${2 * mw}`], 'no column seems to have the generation'],
  ['fuel,value,unit', (mw) => [`Gas,${mw},tCO2`, `Coal,${2 * mw},tCO2`], 'its unit is "tCO2"'],
  ['Gas,Wind,Imported Coal', (mw) => [`${mw},300,${2 * mw + 7}`], "'Imported Coal=FUEL'"],
])('a table of %s is refused, and gets no offer', async (names, rowsOf, cause) => {
  expect(await refusalOf(table(names, rowsOf), PT)).toContain(cause);
  expect(await offersOf(table(names, rowsOf))).toEqual([]);
});

test('of a category and its rollup, the category is the fuel', async () => {
  const rowsOf = (mw) => [`Gas,Gas,${mw}`, `Renewables,Wind,${2 * mw}`, `Renewables,Hydro,${mw}`];
  expect(await sharesOf(table('Fuel rollup,Fuel,MW', rowsOf))).toEqual(all(75));
});

test('times that reach 24:00 may be ends, also in a table that stops at noon', async () => {
  const rows = ['13 22', '13 23', '13 24', '14 01'].map((time, at) => `2024-06-${time}:00,${100 + at},300\n`);
  expect(await offersOf(`time,Gas,Wind\n${rows.join('')}`)).toContainEqual({ stamp: 'end' });
});
