import type { Batch } from '../../base/columns/batch.js';
import { isoTime } from '../../base/columns/cell-text.js';
import { blankText, concat, countBefore, numbersOf } from '../../base/columns/reshape.js';
import { HOUR_MS, hourOf } from '../../base/durations.js';
import { GridlakeError } from '../../base/errors.js';
import { addToGroup } from '../../base/group-by.js';
import { counted } from '../../base/words.js';
import { refuseFuture } from '../../ingest/datasets/possible.js';
import type { FileOptions } from '../../ingest/file-options.js';
import type { Table } from '../../table/table.js';
import { AFTER_MS, BEFORE_MS } from '../following/evidence.js';
import { YearRows } from '../following/year-rows.js';
import type { Figures } from '../method/figures.js';
import { Hours, Steps } from '../method/hours.js';
import { tableProduction } from '../method/production.js';
import { chooseFuels } from './choose-fuels.js';
import { refuseCounters, withoutPlaceholders } from './possible.js';
import { readingsOf } from './readings.js';
import { stepsOf } from './steps.js';
import { addPlants } from './sums.js';
import { inMegawatts } from './units.js';

/** As for a feed, each UTC year is derived by itself, with the weeks around it. */
function yearsOf(times: Float64Array): Hours[] {
  const [first, end] = [hourOf(times[0]!), hourOf(times.at(-1)!) + HOUR_MS];
  return [...new Set(times.map((time) => new Date(time).getUTCFullYear()))].map((year) => {
    const from = Math.max(first, Date.UTC(year, 0) - BEFORE_MS);
    return new Hours([{ from, until: Math.min(end, Date.UTC(year + 1, 0) + AFTER_MS) }], year);
  });
}

function noticesOf(years: readonly Figures[]): string[] {
  const found = new Map<string, number[]>();
  for (const { hours, findings } of years.map(({ mix }) => mix))
    for (const [text, marked] of findings.hours)
      for (const hour of new Set(marked))
        if (hour >= hours.start && hour < hours.end) addToGroup(found, text, hours.timeAt(hour));
  return [
    ...years[0]!.caveats,
    ...[...found].map(
      ([text, times]) => `${counted(times.length, 'hour')} from ${isoTime(times[0]!)}: ${text}`,
    ),
  ];
}

function checkUnknownShare({ mix }: Figures, line: number): void {
  const share = mix.unknownExcess();
  if (!share) return;
  throw new GridlakeError(
    `${Math.round(100 * share)}% of its generation in ${mix.hours.year} is of unknown fuel, which is too much for a figure`,
    { line, fix: 'give those columns their main fuel, with --fuel COLUMN=FUEL' },
  );
}

/** A table of generation as the rows of `electricity` and of `generation`, by the feeds' method. */
export function hoursOfFuels(table: Table, fileName: string, options: FileOptions) {
  const { notices } = table;
  const { line } = table.cursor;
  const readings = readingsOf(table, options);
  const zone = options.as!;
  const { times, lines } = readings;
  const plants = withoutPlaceholders(inMegawatts(times, readings.series), line, notices);
  const fuels = chooseFuels(addPlants(plants, line, notices), line, options, notices);
  refuseCounters(times, fuels, line);
  const { table: steps, isInShares, isHourly } = stepsOf(readings, fuels, fileName, notices);
  const meanings = new Map(fuels.map(({ name, role }) => [name, role]));
  const figures = yearsOf(times).map((hours) => {
    const ofYear = new Steps(hours, steps);
    // In a feed, a lone row may be an hour's first quarter. A table with no shorter step has none.
    if (isHourly) ofYear.counts.set(ofYear.stamped);
    return { ...tableProduction(zone, ofYear, meanings), isInShares };
  });
  for (const year of figures) checkUnknownShare(year, line);
  notices.push(...noticesOf(figures));

  const request = {
    zone: { id: zone, name: zone, country: zone },
    storedAs: zone,
    recipe: { basisOf: () => figures[0]!.basis! },
  };
  const years = figures.map((year) => new YearRows(request, year));
  const rows: Batch = concat(years.map((year) => year.electricity()));
  const intensities = numbersOf(rows, 'carbon_intensity');
  if (!intensities.some(Number.isFinite))
    throw new GridlakeError('no hour of it has whole figures of generation', {
      line,
      fix: 'give a table that has every step of an hour, for each of its large fuels',
    });
  Object.assign(rows.columns, {
    country: blankText(rows.length),
    zone_name: blankText(rows.length),
    line: numbersOf(rows, 'datetime').map((hour) => lines[countBefore(times, hour)]!),
  });
  refuseFuture(rows, (row) => intensities[row]!);
  return { hours: new Map([[zone, rows]]), fuels: concat(years.map((year) => year.generation(-Infinity))) };
}
