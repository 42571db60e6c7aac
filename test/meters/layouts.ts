// Writes one load as a utility might. It shares no code and no vocabulary with the reader.
import fc from 'fast-check';

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];

// prettier-ignore
const WORDS = [
  'Date|Time|Start|End|Hour|Consumption|Export|Meter reading|Tariff|Total|Direction|Value|Customer',
  'Datum|Uhrzeit|Beginn|Ende|Stunde|Verbrauch|Einspeisung|Zählerstand|Tarif|Summe|Richtung|Wert|Kunde',
  'Datum|Tijd|Van|Tot|Uur|Verbruik|Teruglevering|Meterstand|Tarief|Totaal|Richting|Waarde|Klant',
  'Date|Heure|Début|Fin|Heure|Consommation|Injection|Index|Tarif|Total|Sens|Valeur|Client',
  'Fecha|Hora|Inicio|Fin|Hora|Consumo|Excedentes|Lectura|Tarifa|Total|Sentido|Valor|Titular',
  'Data|Hora|Início|Fim|Hora|Consumo|Injeção|Leitura|Tarifa|Total|Sentido|Valor|Cliente',
  'Data|Ora|Inizio|Fine|Ora|Prelievo|Immissione|Lettura|Fascia|Totale|Direzione|Valore|Cliente',
  'Datum|Tid|Från|Till|Timme|Förbrukning|Inmatning|Mätarställning|Tariff|Summa|Riktning|Värde|Kund',
  'Dato|Tid|Fra|Til|Time|Forbruk|Innmating|Målerstand|Tariff|Sum|Retning|Verdi|Kunde',
  'Päivämäärä|Aika|Alkuaika|Loppuaika|Tunti|Kulutus|Myynti|Mittarilukema|Tariffi|Yhteensä|Suunta|Arvo|Asiakas',
  'Datum|Čas|Od|Do|Hodina|Spotřeba|Přetok|Stav elektroměru|Tarif|Celkem|Směr|Hodnota|Zákazník',
  'Datum|Čas|Začetek|Konec|Ura|Poraba|Oddaja|Stanje števca|Tarifa|Skupaj|Smer|Vrednost|Stranka',
  'Data|Czas|Początek|Koniec|Godzina|Pobór|Oddanie|Stan licznika|Taryfa|Suma|Kierunek|Wartość|Klient',
].map((line) => {
  const [date, time, start, end, hour, taken, given, register, tariff, total, direction, value, customer] = line.split('|');
  return { date, time, start, end, hour, taken, given, register, tariff, total, direction, value, customer };
});

/** Columns of numbers that are no energy, by their names, and each row's cell. */
const DECOYS = {
  index: (row) => row,
  T1: (row) => 18 + (row % 7),
  Value: (row) => (row * 37) % 101,
  'Forecast (kWh)': (row) => 1 + (row % 3),
};

/** Whole local days, over a clock change or not. */
export const loads = fc.record({
  tz: fc.constantFrom('Europe/Berlin', 'Europe/Helsinki', 'Europe/Lisbon'),
  day: fc.constantFrom('2024-01-20', '2024-03-30', '2024-06-29', '2024-10-26'),
  days: fc.integer({ min: 2, max: 3 }),
  minutes: fc.constantFrom(5, 15, 15, 30, 60, 60),
  seed: fc.nat(),
  idles: fc.boolean(),
});

export const layouts = fc.record({
  words: fc.constantFrom(...WORDS),
  codes: fc.constantFrom(undefined, undefined, undefined, ['A+', 'A-'], ['1.8.0', '2.8.0']),
  times: fc.constantFrom(
    'bare start',
    'named start',
    'named end',
    'bare end',
    '24:00',
    'both',
    'both apart',
    'offset',
    'numbered',
    'wide',
    'date rows',
  ),
  values: fc.constantFrom('plain', 'plain', 'tariffs', 'register', 'rows'),
  decoy: fc.constantFrom(undefined, undefined, ...Object.keys(DECOYS)),
  placeholder: fc.constantFrom(undefined, undefined, undefined, '999999', '-99999', '4294967295'),
  unit: fc.constantFrom('kWh', 'kWh', 'Wh', 'kW'),
  dates: fc.constantFrom('iso', 'dotted', 'slashed'),
  dialect: fc.constantFrom([',', '.'], [';', ','], ['\t', '.'], [';', '.']),
  ...Object.fromEntries(
    ['apart', 'withExport', 'metadata', 'totals', 'reversed', 'quoted', 'reset'].map((name) => [
      name,
      fc.boolean(),
    ]),
  ),
});

function intervalsOf({ tz, day, days, minutes, seed, idles }) {
  const format = new Intl.DateTimeFormat('sv', { timeZone: tz, dateStyle: 'short', timeStyle: 'short' });
  const wall = (time) => Date.parse(`${format.format(time).replace(' ', 'T')}Z`);
  const midnight = (local) => local - (wall(local) - local);
  let state = seed % 2147483646 || 1;
  const random = (most) => (state = (state * 48271) % 2147483647) % most;
  const intervals = [];
  for (
    let start = midnight(Date.parse(day));
    start < midnight(Date.parse(day) + days * DAY);
    start += minutes * MINUTE
  ) {
    const given = random(4) === 0 ? random(900) : 0;
    intervals.push({
      start,
      from: wall(start),
      until: wall(start + minutes * MINUTE),
      // As a wallbox does: next to nothing for most of the time, and 11 kW now and then.
      taken: given ? 0 : idles ? (random(30) === 0 ? 180 * minutes : 1) : random(1500),
      given,
    });
  }
  return intervals;
}

export function writeLoad(load, layout) {
  const {
    words,
    times,
    dates,
    dialect: [separator, mark],
  } = layout;
  const intervals = intervalsOf(load);
  const isTable = times !== 'wide' && times !== 'date rows';
  const isRegister = layout.values === 'register' && ['bare start', 'offset'].includes(times);
  const values = isRegister ? 'register' : !isTable || layout.values === 'register' ? 'plain' : layout.values;
  const unit = layout.unit === 'kW' && isRegister ? 'kWh' : layout.unit;
  const hasExport = layout.withExport && times !== 'wide';
  const number = (wh) =>
    unit === 'Wh'
      ? String(wh)
      : ((unit === 'kW' ? (wh * 60) / load.minutes : wh) / 1000).toFixed(4).replace('.', mark);
  const date = (wall) => {
    const [year, month, day] = new Date(wall).toISOString().slice(0, 10).split('-');
    return dates === 'iso'
      ? `${year}-${month}-${day}`
      : [day, month, year].join(dates === 'dotted' ? '.' : '/');
  };
  const clock = (wall) => new Date(wall).toISOString().slice(11, 16);
  const offset = ({ start, from }) =>
    `${new Date(from).toISOString().slice(0, 19)}+0${(from - start) / HOUR}:00`;
  const late = (wall) => (wall % DAY === 0 ? [date(wall - DAY), '24:00'] : [date(wall), clock(wall)]);
  const one = (name, parts) =>
    layout.apart ? [[words.date, name], parts] : [[name], (each) => [parts(each).join(' ')]];
  const startOf = ({ from }) => [date(from), clock(from)];
  const endOf = ({ until }) => [date(until), clock(until)];
  const dayOf = ({ from }) => Math.floor(from / DAY);
  const numbered = (each) => [
    date(each.from),
    intervals.filter((other) => dayOf(other) === dayOf(each) && other.start <= each.start).length,
  ];
  const [timeNames, timeCells] = {
    'bare start': one(words.time, startOf),
    'named start': one(words.start, startOf),
    'named end': [[words.end], (each) => [endOf(each).join(' ')]],
    'bare end': one(words.time, endOf),
    '24:00': one(words.time, ({ until }) => late(until)),
    both: [[words.start, words.end], (each) => [startOf(each).join(' '), endOf(each).join(' ')]],
    'both apart': [
      [
        `${words.date} ${words.start}`,
        `${words.time} ${words.start}`,
        `${words.date} ${words.end}`,
        `${words.time} ${words.end}`,
      ],
      (each) => [...startOf(each), ...endOf(each)],
    ],
    offset: [[words.time], (each) => [offset(each)]],
    numbered: load.minutes === 60 ? [[words.date, words.hour], numbered] : one(words.start, startOf),
    'date rows': [[words.start], ({ from }) => [clock(from)]],
    wide: [],
  }[times];

  const [takenName, givenName] = layout.codes ?? [words.taken, words.given];
  const directions = [['taken', takenName], ...(hasExport ? [['given', givenName]] : [])];
  let header, rows;
  let written = intervals;
  if (times === 'wide') {
    // A column for each time of day cannot hold a day with a clock change.
    const slots = (24 * 60) / load.minutes;
    const days = [...new Set(intervals.map(dayOf))]
      .map((day) => intervals.filter((each) => dayOf(each) === day))
      .filter(({ length }) => length === slots);
    written = days.flat();
    header = [words.date, ...days[0].map(({ from, until }) => `${clock(from)}-${clock(until)}`)];
    rows = days.map((day) => [date(day[0].from), ...day.map(({ taken }) => number(taken))]);
  } else if (values === 'rows') {
    header = [...timeNames, words.direction, `${words.value} (${unit})`];
    rows = directions.flatMap(([key, name]) =>
      intervals.map((each) => [...timeCells(each), name, number(each[key])]),
    );
  } else if (values === 'register') {
    header = [...timeNames, ...directions.map(([, name]) => `${words.register} ${name} (${unit})`)];
    const totals = { taken: 7_654_321, given: 123_456 };
    rows = intervals.map((each, index) => {
      const row = [...timeCells(each), ...directions.map(([key]) => number(totals[key]))];
      for (const [key] of directions) totals[key] += each[key];
      // A new meter starts from nothing, in an interval in which nothing was taken.
      if (layout.reset && index > 20 && each.taken === 0 && totals.taken > 7e6) totals.taken = 0;
      return row;
    });
    written = intervals.slice(0, -1);
  } else {
    const tariffs = values === 'tariffs' ? [1, 2] : [0];
    const columns = directions.flatMap(([key, name]) =>
      tariffs.map((tariff) => ({
        key,
        tariff,
        name: `${name}${tariff ? ` ${words.tariff} ${tariff}` : ''} (${unit})`,
      })),
    );
    const cell = (each, { key, tariff }) =>
      tariff === 0 || tariff === (each.from % DAY < 7 * HOUR ? 1 : 2) ? each[key] : 0;
    header = [...timeNames, ...columns.map(({ name }) => name)];
    rows = intervals.flatMap((each) => [
      ...(times === 'date rows' && each.from % DAY === 0
        ? [[date(each.from), ...columns.map(() => '')]]
        : []),
      [...timeCells(each), ...columns.map((column) => number(cell(each, column)))],
    ]);
    if (layout.placeholder && values === 'plain' && times !== 'date rows' && !layout.totals) {
      rows[9][timeNames.length] = layout.placeholder;
      written = intervals.with(9, { ...intervals[9], taken: 0 });
    }
    if (layout.reversed && times === 'offset') rows.reverse();
    if (layout.totals && unit !== 'kW')
      rows.push([
        words.total,
        ...timeNames.slice(1).map(() => ''),
        ...columns.map((column) => number(intervals.reduce((sum, each) => sum + cell(each, column), 0))),
      ]);
  }
  if (layout.decoy && isTable) {
    header.push(layout.decoy);
    rows.forEach((row, at) => row.push(row[0] === words.total ? '' : DECOYS[layout.decoy](at)));
  }
  const above = [
    ...(layout.metadata ? [[words.customer, '4711'], []] : []),
    ...(times === 'wide' ? [[`${takenName} (${unit})`]] : []),
  ];
  const line = (cells) => cells.map((cell) => (layout.quoted ? `"${cell}"` : cell)).join(separator);
  return { text: `${[...above, header, ...rows].map(line).join('\r\n')}\r\n`, written, hasExport };
}
