import { cellChosen, cellsChosen, type ColumnChoice } from '../../table/chosen-columns.js';
import { lengthOf } from '../../table/lengths.js';
import type { MeterOptions } from '../meter-options.js';
import { unitIn } from '../units.js';
import { hasAny, isNamed } from '../words.js';
import { BLANK, intervalIn, isDated, isNumber } from './cell-kinds.js';
import { jobLogOf } from './job-logs.js';
import { type Column, flagsOf, namesAmount, UnknownColumns } from './columns.js';
import { areSpans, countsUp, hasTimeOfDay, placeTimes, type TimeColumns, varies } from './time-columns.js';

export interface Layout {
  /** The start of an interval, or the only timestamp. */
  first: TimeColumns;
  end?: TimeColumns;
  amounts: Column[];
  units: Column[];
  durations: Column[];
  meter?: Column;
  multiplier?: number;
  /** Text that may tell one series of rows from another. */
  labels: Column[];
}

const MULTIPLIER = /multipli|wandlerfaktor|\bct.?ratio/i;

/** The columns that a flag means, by name or else by number. */
function chosen(columns: Column[], header: string[], choice: ColumnChoice): Column[] {
  const cells = cellsChosen(header, choice);
  return columns.filter(({ cell, name }) =>
    cells.length > 0 ? cells.includes(cell) : isNamed(name, choice),
  );
}

/** Gives each column its role, by its name and its first cells. */
export function layoutOf(columns: Column[], header: string[], line: number, options: MeterOptions): Layout {
  const [date, time, endColumn, duration] = (['date', 'time', 'end', 'duration'] as const).map((flag) => {
    const choice = options[`${flag}Column`];
    if (choice === undefined) return undefined;
    const [column, other] = chosen(columns, header, choice);
    if (!column || other) cellChosen(header, choice, `--${flag}-column`, line);
    return column;
  });
  const named = flagsOf(options).flatMap((choice) => chosen(columns, header, choice));
  const free = columns.filter((column) => ![date, time, endColumn, duration, ...named].includes(column));
  const { first, end } = placeTimes(free, { date, time, end: endColumn, duration }, line);
  if (
    !end &&
    !time &&
    !duration &&
    free.some(
      (column) =>
        column !== first.time &&
        column.kind === 'stamp' &&
        column.sample.every(isDated) &&
        hasTimeOfDay(column) &&
        areSpans(first.time, column),
    )
  )
    throw new UnknownColumns('another column has times too', {
      line,
      fix: 'name the start with --time-column, and the end with --end-column',
    });
  let rest = columns.filter(
    (column) => ![first.date, first.time, end?.date, end?.time, duration].includes(column),
  );
  function take(test: (column: Column) => boolean): Column[] {
    const taken = rest.filter(test);
    rest = rest.filter((column) => !taken.includes(column));
    return taken;
  }
  const flagged = take((column) => named.includes(column));
  const units = take(
    ({ topics, sample }) => topics.has('unit') && !sample.some((text) => isNumber(text) && !unitIn(text)),
  );
  const meters = take(({ name, topics }) => topics.has('meter') && !namesAmount(name, topics));
  const amounts = take(
    ({ name, unit, topics, sample }) =>
      (sample.some(isNumber) || sample.every((text) => BLANK.test(text))) &&
      // A device's index is no register.
      !(
        topics.has('device') &&
        sample.every((text) => /^\d{1,2}$/.test(text)) &&
        rest.some((other) => other.name !== name && namesAmount(other.name, other.topics))
      ) &&
      (namesAmount(name, topics) ||
        [name, unit].some(unitIn) ||
        sample.some((text) => isNumber(text) && /[JW]/i.test(text)) ||
        (topics.has('substitute') && !sample.some((text) => /^[01]$/.test(text))) ||
        (hasAny(topics, 'tariff', 'otherFuel', 'total') &&
          !topics.has('notEnergy') &&
          sample.some((text) => /\d[.,]\d/.test(text)))),
  );
  const durations = duration
    ? [duration]
    : take((column) =>
        column.topics.has('elapsed') && !end && (jobLogOf(header) || !countsUp(column, first.time))
          ? column.sample.some((text) => lengthOf(text, 1000) > 0)
          : column.topics.has('duration') &&
            !varies(column) &&
            column.sample.some((text) => intervalIn(text) > 0),
      );
  const labels = rest.filter(
    ({ topics, kind, name, sample }) =>
      (kind !== 'stamp' || !sample.some(isDated) || /id(raw)?$/i.test(name)) &&
      !hasAny(topics, 'remark', 'notEnergy'),
  );
  return {
    first,
    end,
    amounts: [...flagged, ...amounts].sort((a, b) => a.cell - b.cell),
    units,
    durations,
    meter: meters[0],
    multiplier: Number(rest.find(({ name }) => MULTIPLIER.test(name))?.sample[0]) || undefined,
    labels,
  };
}
