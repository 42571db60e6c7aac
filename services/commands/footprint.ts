import { argument, choice, list, option, type Options, path, whole } from '../base/options.js';
import { GRID_OPTIONS, readGrid, timeZoneFor } from '../lake/grid.js';
import { METER_OPTIONS } from '../meters/meter-options.js';
import { readMeter } from '../meters/read-meter.js';
import { defineCommand, type OptionsOf, reportedRows, showAnswer } from './command.js';
import { Footprint } from './footprint/match.js';

const OPTIONS = {
  ...GRID_OPTIONS,
  by: choice('period', ['month', 'day'], 'Give a row for each.'),
  shift: whole('percent', 1, 100, "Add the saving from moving this percentage of each day's energy."),
  html: {
    // The ending keeps a slip of the arguments from overwriting the meter's file.
    ...option<string>('file', 'Also draw it.', 'a file name that ends in .html', (file) =>
      /\.html?$/i.test(String(file)),
    ),
    only: 'command line',
  },
  ...METER_OPTIONS,
} satisfies Options;

export async function footprintOf(
  files: readonly string[],
  options: OptionsOf<typeof OPTIONS>,
): Promise<Footprint> {
  const zone = await timeZoneFor(options);
  const meter = await readMeter([files].flat(), options.tz === undefined ? undefined : zone, options);
  const grid = await readGrid(options, { from: meter.readings.start[0]!, until: meter.readings.end.at(-1)! });
  return new Footprint(meter, grid, zone, options.shift);
}

export default defineCommand({
  name: 'footprint',
  about: "Matches a meter's export with one zone's grid, hour by hour.",
  examples: ['footprint meter.csv --zone IT --tz Europe/Rome --by month --shift 20'],
  options: { files: argument('<meter...>', list(path('meter', "The meter's files."))), ...OPTIONS },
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
    screen.notice(`Wrote ${await writeFootprintPage(html, footprint, by)}`);
  },
});
