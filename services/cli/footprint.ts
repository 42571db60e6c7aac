import { type Command, InvalidArgumentError, Option } from 'commander';
import type { FootprintOptions } from '../commands/footprint.js';
import { DURATION_UNITS, isUnit, type Unit, UNITS } from '../meters/meter-options.js';
import { MINUTE_MS } from '../base/durations.js';
import { lengthOf } from '../table/lengths.js';
import { factorOption, printAnswer } from './answer.js';
import { addCommand, READING_FLAGS, repeated, SHAPE_FLAGS, wholeNumber } from './flags.js';
import { type Flags, settingsOf } from './settings.js';
import { terminal } from './terminal.js';

function unitNamed(text: string): Unit {
  const unit = isUnit(text) ? text : UNITS.find((each) => each.toLowerCase() === text.toLowerCase());
  if (unit) return unit;
  throw new InvalidArgumentError(`Give one of ${UNITS.join(', ')}, or a multiple such as '1000 kWh'.`);
}

function minutesIn(text: string): number {
  const length = lengthOf(text, MINUTE_MS);
  if (length > 0) return length / MINUTE_MS;
  throw new InvalidArgumentError('Give minutes, or a length such as 10s or 1d.');
}

function pageNamed(path: string): string {
  // So that a slip of the arguments cannot overwrite the meter's file.
  if (/\.html?$/i.test(path)) return path;
  throw new InvalidArgumentError('Give a file name that ends in .html.');
}

export function addFootprint(program: Command): void {
  addCommand(
    program,
    'footprint <meter...>',
    "match a meter's export with one zone's grid, hour by hour",
    ['lake', 'oneZone', 'asOf', 'output', ...READING_FLAGS, ...SHAPE_FLAGS],
    ['footprint meter.csv --zone IT --tz Europe/Rome --by month --shift 20'],
  )
    .option(
      '--tz <zone>',
      "the time zone of times without an offset, and of days and months; local is the zone's own",
    )
    .addOption(factorOption())
    .addOption(new Option('--by <period>', 'one row for each').choices(['month', 'day']))
    .option(
      '--shift <percent>',
      "add the saving from moving this much of each day's energy",
      wholeNumber(1, 100),
    )
    .option('--html <file>', 'also draw it', pageNamed)
    .addOption(
      new Option(
        '--stamp <side>',
        'what a lone timestamp marks (default: what the file shows, or start)',
      ).choices(['start', 'end']),
    )
    .option(
      '--interval <minutes>',
      'the length of an interval, where the times leave doubt; also 10s or 1d',
      minutesIn,
    )
    .addOption(
      new Option('--duration-unit <unit>', 'the unit of durations that name none').choices(DURATION_UNITS),
    )
    .option('--unit <unit>', `${UNITS.join(', ')}, where the file names none`, unitNamed)
    .option('--end-column <column>', 'the end of each interval')
    .option(
      '--energy-column <column>',
      'the energy or power taken from the grid (repeat to add up)',
      repeated,
    )
    .option('--export-column <column>', 'the energy or power given to the grid (repeat to add up)', repeated)
    .option('--meter <id>', 'which of several meters or devices, or all to add them up')
    .addOption(
      new Option('--values <kind>', "each interval's own or a running total, where they leave doubt").choices(
        ['interval', 'total'],
      ),
    )
    .option('--explain', "show each column's role, the evidence and the first intervals")
    .action(async (files: string[], flags: Flags & FootprintOptions & { html?: string }) => {
      const settings = await settingsOf(flags, undefined, files);
      const footprint = await (await import('../commands/footprint.js')).footprintOf(files, settings);
      await printAnswer(footprint.answer(settings.by), settings.output);
      if (settings.html === undefined) return;
      const { writeFootprintPage } = await import('../commands/footprint/write-page.js');
      terminal.notice(`Wrote ${await writeFootprintPage(settings.html, footprint, settings.by)}`);
    });
}
