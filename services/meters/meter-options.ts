import { MINUTE_MS } from '../base/durations.js';
import { choice, number, option, type Options, text, toggle, type Values } from '../base/options.js';
import { lengthOf } from '../table/lengths.js';
import { column, oneOrMore, READING_OPTIONS, SHAPE_OPTIONS } from '../table/options.js';

/** The kW or kWh in each unit. */
// prettier-ignore
export const KILOS = {
  kWh: 1, Wh: 1e-3, MWh: 1e3, kW: 1, W: 1e-3, MW: 1e3, GWh: 1e6, GW: 1e6, mWh: 1e-6, mW: 1e-6, J: 1 / 3.6e6, kJ: 1 / 3.6e3,
};
type PlainUnit = keyof typeof KILOS;
export const UNITS = Object.keys(KILOS) as PlainUnit[];
/** With a factor if it has one, as in `10000 kW`. */
export type Unit = PlainUnit | `${number} ${PlainUnit}`;

export function isUnit(text: unknown): text is Unit {
  const [, factor = '1', plain = ''] =
    (typeof text === 'string' && /^(?:(\d[\d.e-]*) )?(\w+)$/.exec(text)) || [];
  return Number(factor) > 0 && Number(factor) < Infinity && Object.hasOwn(KILOS, plain);
}

/** How to read a meter's file. */
export const METER_OPTIONS = {
  tz: text(
    'zone',
    "The time zone of times without an offset, and of days and months. local is the grid zone's own.",
  ),
  ...READING_OPTIONS,
  ...SHAPE_OPTIONS,
  stamp: choice(
    'side',
    ['start', 'end'],
    'What a lone timestamp marks. By default what the file shows, or start.',
  ),
  interval: {
    ...number(
      'minutes',
      'The length of an interval, where the times leave doubt. The flag also takes 10s or 1d.',
      'minutes above 0',
      (minutes) => minutes > 0,
    ),
    needsTyped: 'minutes, or a length such as 10s or 1d',
    parse: (typed) => lengthOf(typed, MINUTE_MS) / MINUTE_MS,
    schema: { type: 'string' },
  },
  durationUnit: choice('unit', ['ms', 's', 'min', 'h', 'd'], 'The unit of durations that name none.'),
  unit: {
    ...option<Unit>(
      'unit',
      'Such as kWh, W, kJ or 10000 kW, where the file names none.',
      `one of ${UNITS.join(', ')}, or a multiple such as '1000 kWh'`,
      isUnit,
    ),
    parse: (typed) =>
      isUnit(typed) ? typed : UNITS.find((unit) => unit.toLowerCase() === typed.toLowerCase()),
  },
  endColumn: column('The end of each interval.'),
  energyColumn: oneOrMore(
    column(
      "The energy or power taken from the grid, by its column or its rows' label. Several are added up.",
    ),
  ),
  exportColumn: oneOrMore(column('The energy or power given to the grid, likewise.')),
  generationColumn: oneOrMore(
    column("The site's own generation, which is taken off its whole consumption in each interval."),
  ),
  maxKw: number(
    'power',
    'The most power that the site can draw. A reading above it is left out.',
    'kilowatts above 0',
    (kw) => kw > 0,
  ),
  meter: text('id', 'Which of several meters or devices, or all to add them up.'),
  values: choice(
    'kind',
    ['interval', 'total'],
    "Whether values are each interval's own or a running total, where they leave doubt.",
  ),
  gaps: choice(
    'kind',
    ['missing', 'hold'],
    'Whether a long time between samples is missing, or the power held, as in a log that is written on change.',
  ),
  explain: toggle("Also give each column's role, the evidence and the first intervals."),
} satisfies Options;

export type MeterOptions = Values<typeof METER_OPTIONS>;
