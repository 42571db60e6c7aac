import type { Row } from '../base/columns/schema.js';
import { asIdIfOne } from '../lake/zone-names.js';
import { lengthOf } from '../forecast/advice.js';
import { userFacing, wrongCall } from '../base/errors.js';
import { TimeZone } from '../base/time-zone.js';
import { readGrids, timeZoneFor } from '../lake/grid.js';
import { number, type Options, time, toggle } from '../base/options.js';
import { LEAST_LOAD_HOURS, MOST_HOURS } from '../forecast/history.js';
import { zonesOption } from '../lake/open.js';
import { defineCommand, type OptionsOf, reportedRows } from './command.js';
import { showTimedAnswer } from './forecast/local-time.js';
import { waitUntil } from './forecast/wait.js';
import { AHEAD_OPTIONS, pastOf, type TimedAnswer } from './forecast/ask.js';
import { deadlineOf, timeOfAsking } from './forecast/times.js';
import { deadlineFor, type Load, notesOnStarts, startIn, type ZoneStart } from './forecast/zone-start.js';

const OPTIONS = {
  ...AHEAD_OPTIONS,
  zones: {
    ...zonesOption('One or more zones, by id or name. Several give a row each, the cleanest first.'),
    config: true,
  },
  hours: number(
    'count',
    'How long the load runs, as in 3 or 1.5. 1 by default.',
    `a number from ${LEAST_LOAD_HOURS} to ${MOST_HOURS}`,
    (hours) => hours >= LEAST_LOAD_HOURS && hours <= MOST_HOURS,
  ),
  before: time('When the load must have ended, as in 07:00 or 2024-06-04T07:00. In 24 hours by default.'),
  kw: number(
    'power',
    "The load's power, which adds its energy and emissions.",
    'kilowatts above 0, as in 11 or 3.7',
    (kw) => kw > 0 && kw < 1e15,
  ),
  orNow: toggle('Where no advice can be given, warn and say to start now, with blank figures.'),
  wait: {
    ...toggle('Print the answer, and then sleep until the start of the first row.'),
    only: 'command line',
  },
} satisfies Options;

export type WhenOptions = OptionsOf<typeof OPTIONS>;

function columnsOf({ kw, orNow }: WhenOptions, isSeveral: boolean): TimedAnswer['columns'] {
  const figure = orNow ? 'double?' : 'double';
  // prettier-ignore
  return {
    start: 'timestamp', end: 'timestamp', start_now: 'boolean',
    carbon_intensity: figure, now_carbon_intensity: figure, saving_pct: figure,
    ...(kw !== undefined && { energy_kwh: 'double', emissions_kg: figure, saving_kg: figure }),
    ...(isSeveral && { zone: 'string' }),
  };
}

function rowOf({ advised }: ZoneStart, { hours, at }: Load, kw: number | undefined): Row {
  const { start = at, startNow = true, expected = NaN, now = NaN } = advised?.advice ?? {};
  const figure = (value: number): number | null => (advised ? value : null);
  return {
    start: new Date(start),
    end: new Date(start + lengthOf(hours)),
    start_now: startNow,
    carbon_intensity: figure(expected),
    now_carbon_intensity: figure(now),
    saving_pct: figure(now > 0 ? (100 * (now - expected)) / now : 0),
    ...(kw !== undefined && {
      energy_kwh: kw * hours,
      emissions_kg: figure((kw * hours * expected) / 1000),
      saving_kg: figure((kw * hours * (now - expected)) / 1000),
    }),
  };
}

/** The one time zone of the answer. With `orNow`, a zone whose local time cannot be found gets no advice. */
async function clockOf(options: WhenOptions, zones: readonly string[]) {
  const failures = new Map<string, unknown>();
  const found = new Map<string, TimeZone>();
  for (const zone of zones) {
    try {
      const timeZone = await timeZoneFor({ ...options, zones: [zone] });
      found.set(timeZone.name, timeZone);
    } catch (error) {
      if (!options.orNow || options.tz?.toLowerCase() !== 'local') throw error;
      failures.set(zone, error);
    }
  }
  const names = [...found.keys()];
  if (names.length > 1)
    throw wrongCall(`--tz local could be ${names.join(' or ')}`, `name one, as in --tz ${names[0]}`);
  return { timeZone: [...found.values()][0] ?? new TimeZone(), failures };
}

function startAnyway(zone: string, error: unknown): ZoneStart {
  const warning = `There is no advice, so the start is now: ${userFacing(error).message}`;
  return { zone, verdict: 'Start now, for lack of advice', warnings: [warning] };
}

/** The best start for a load, as a row for each zone. `start` is that of the first, which is the cleanest. */
export async function bestStart(options: WhenOptions): Promise<TimedAnswer & { start: number }> {
  const { hours = 1, before, kw, orNow } = options;
  const zones = [...new Set(options.zones?.map(asIdIfOne))];
  if (zones.length === 0)
    throw wrongCall(
      'this question needs a zone',
      'name one or more, as in --zone IT. `gridlake status` lists the zones',
    );
  // Text that is no time on any day is a wrong call, which orNow must not hide.
  if (before !== undefined) deadlineOf(before, 0, new TimeZone());
  const { timeZone, failures } = await clockOf(options, zones);
  const load = { hours, before, timeZone, at: timeOfAsking(options.at, timeZone) };

  const byId = new Map<string, ZoneStart>();
  for (const [index, read] of (await readGrids(options, zones, pastOf(load.at))).entries()) {
    const zone = read.status === 'fulfilled' ? read.value.zone : zones[index]!;
    try {
      if (failures.has(zones[index]!)) throw failures.get(zones[index]!);
      const deadline = deadlineFor(load);
      if (read.status === 'rejected') throw read.reason;
      byId.set(zone, await startIn(read.value, options, load, deadline));
    } catch (error) {
      if (!orNow) throw error;
      byId.set(zone, startAnyway(zone, error));
    }
  }
  const intensityOf = ({ advised }: ZoneStart): number => advised?.advice.expected ?? Number.MAX_VALUE;
  const starts = [...byId.values()].sort((a, b) => intensityOf(a) - intensityOf(b));
  const isSeveral = zones.length > 1;
  return {
    columns: columnsOf(options, isSeveral),
    rows: starts.map((start) => ({ ...rowOf(start, load, kw), ...(isSeveral && { zone: start.zone }) })),
    ...notesOnStarts(starts, load, isSeveral),
    timeZone,
    start: starts[0]!.advised?.advice.start ?? load.at,
  };
}

export default defineCommand({
  name: 'when',
  about: 'Finds the cleanest start for a load before its deadline, in one zone or in each of several.',
  examples: [
    'when --zone DE --hours 3 --before 07:00 --tz local --kw 11',
    'when --zone DE --hours 3 --wait --or-now && make train',
    'when --zone DE --zone FR --zone SE --hours 3',
  ],
  options: OPTIONS,
  printsRows: true,
  call: async (options) => reportedRows(await bestStart(options), options),
  async show(options, screen) {
    const answer = await bestStart(options);
    // A closed pipe would otherwise end it with 0, and so start the load.
    if (options.wait) screen.outliveReader();
    await showTimedAnswer(answer, screen);
    if (options.wait) await waitUntil(answer.start, screen);
  },
});
