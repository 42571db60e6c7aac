import { statSync } from 'node:fs';
import { HOUR_MS } from '../base/durations.js';
import { GridlakeError, wrongCall } from '../base/errors.js';
import { withOffers } from '../base/offers.js';
import { argument, choice, list, option, type Options, path, toggle, whole } from '../base/options.js';
import { clockText } from '../base/time-zone.js';
import { GRID_OPTIONS, readGrid, timeZoneFor } from '../lake/grid.js';
import { amount } from '../meters/account.js';
import { METER_OPTIONS } from '../meters/meter-options.js';
import { readMeter } from '../meters/read-meter.js';
import { share } from './answer.js';
import { defineCommand, type OptionsOf, reportedRows, showAnswer, typedCall } from './command.js';
import { EVERY_PRICE } from './footprint/cost.js';
import { Footprint } from './footprint/match.js';
import { isMatched } from './footprint/slots.js';

const OPTIONS = {
  files: argument('<meter...>', list(path('meter', "The meter's files."))),
  ...GRID_OPTIONS,
  by: choice('period', ['month', 'day'], 'Give a row for each.'),
  shift: whole('percent', 1, 100, "Add the saving from moving this percentage of each day's energy."),
  partial: toggle('Answer for the rest, where over 5% of the energy falls in hours with no grid figure.'),
  html: {
    // The ending keeps a slip of the arguments from overwriting the meter's file.
    ...option<string>('file', 'Also draw it.', 'a file name that ends in .html', (file) =>
      /\.html?$/i.test(String(file)),
    ),
    only: 'command line',
  },
  ...METER_OPTIONS,
} satisfies Options;

type FootprintOptions = Omit<OptionsOf<typeof OPTIONS>, 'files'>;

const MOST_UNMATCHED = 0.05;
/** The choices of a question are each tried, on up to so many bytes in all. */
const TRIAL_BYTES = 300e6;

function checkMatched(footprint: Footprint, file: string): void {
  const { energy_kwh: energy, unmatched_kwh: unmatched } = footprint.rows()[0]!;
  if (!(unmatched > MOST_UNMATCHED * energy)) return;
  const { grid, zone, slots } = footprint;
  const local = (hour: number): string => clockText(zone.wallClock(hour * HOUR_MS));
  const [first, last] = [slots.find(isMatched), slots.findLast(isMatched)];
  const covered = first
    ? `It has figures for the meter's hours from ${local(first.hour)} to ${local(last!.hour + 1)}`
    : `Its hours are from ${local(grid.summary.first / HOUR_MS)} to ${local(grid.summary.last / HOUR_MS + 1)}`;
  throw new GridlakeError(
    `${amount(unmatched)} kWh (${share(unmatched, energy)}) fall in hours for which ${grid.zone} has no figure. ${covered} (${zone.name})`,
    {
      file,
      fix: 'ingest the hours that it lacks, or pass --partial for the emissions of the rest',
      choices: [{ label: 'only where the grid has figures', options: { partial: true } }],
    },
  );
}

async function matched(files: readonly string[], options: FootprintOptions): Promise<Footprint> {
  const zone = await timeZoneFor(options);
  const meter = await readMeter([...files], options.tz === undefined ? undefined : zone, options);
  const grid = await readGrid(
    { ...options, ...EVERY_PRICE },
    { from: meter.readings.start[0]!, until: meter.readings.end.at(-1)! },
  );
  const footprint = new Footprint(meter, grid, zone, options.shift);
  if (!options.partial) checkMatched(footprint, files[0]!);
  return footprint;
}

function describe(footprint: Footprint): string {
  const { energy_kwh, exported_kwh } = footprint.rows()[0]!;
  const exported = exported_kwh > 0 ? `, ${amount(exported_kwh)} kWh exported` : '';
  return `${amount(energy_kwh)} kWh, peak ${amount(footprint.peakKw)} kW${exported}`;
}

export async function footprintOf(
  given: string | readonly string[],
  options: FootprintOptions,
): Promise<Footprint> {
  const files = [given].flat();
  if (options.generationColumn && options.exportColumn)
    throw wrongCall(
      'the export follows from the generation',
      'give --generation-column or --export-column, and not both',
    );
  return matched(files, options).catch(async (error: unknown) => {
    const bytes = files.reduce(
      (sum, file) => sum + (statSync(file, { throwIfNoEntry: false })?.size ?? 0),
      0,
    );
    throw await withOffers(error, {
      attempt: (more) => matched(files, { ...options, ...more, reporter: undefined }),
      describe,
      command: (more) => typedCall('footprint', OPTIONS, { ...options, ...more, files }),
      attempts: Math.min(100, Math.max(4, TRIAL_BYTES / bytes)),
    });
  });
}

export default defineCommand({
  name: 'footprint',
  about: "Matches a meter's export with one zone's grid, hour by hour.",
  examples: ['footprint meter.csv --zone IT --tz Europe/Rome --by month --shift 20'],
  options: OPTIONS,
  printsRows: true,
  reads: ({ files }) => files,
  call: async (options) =>
    reportedRows((await footprintOf(options.files, options)).answer(options.by), options),
  async show(options, screen) {
    const { files, by, html } = options;
    const footprint = await footprintOf(files, options);
    await showAnswer(footprint.answer(by), screen);
    if (html === undefined) return;
    const { writeFootprintPage } = await import('./footprint/write-page.js');
    screen.notice(
      `Wrote ${await writeFootprintPage(html, footprint, await screen.provenance(footprint.answer(by)), by)}`,
    );
  },
});
