import type { TextColumn } from '../../base/columns/batch.js';
import { badCell } from '../../table/refusals.js';
import { UNITS } from '../meter-options.js';
import { pick, rowsUpTo, type Series, withRows } from '../series.js';
import { isPowerUnit, kilosOf, unitCell, unitIn, unitOfText } from '../units.js';
import type { Topic } from '../vocabulary.js';
import { topicsOf } from '../words.js';
import { BLANK } from './cell-kinds.js';
import type { Column } from './columns.js';
import type { Layout } from './layout.js';
import { joinTopics } from './labels.js';
import { type Group, merged, RowGroups, splitBy } from './row-groups.js';
import type { Rows } from './rows.js';
import { sharedTimes } from './side-by-side.js';

function withGaps(whole: Series, { rows, between }: Group): Series {
  if (!between) return withRows(whole, rows);
  const values = whole.values.slice();
  for (const row of between) values[row] = NaN;
  return { ...withRows({ ...whole, values }, merged(rows, between)), rowsOfOthers: between.length };
}

/** A meter may change between Wh and kWh. Converts its values to its first unit, and gives the column that says so. */
function toOneUnit({ values, stamps }: Series, column: TextColumn, meters: number[][]): TextColumn {
  const codes = column.codes.slice();
  const units = column.values.map((text) => unitOfText(text ?? ''));
  const unitAt = (row: number) => units[column.codes[row]!]!;
  for (const rows of meters) {
    const parts = splitBy([rows], column, (text) => unitOfText(text) ?? '').filter(([row]) => unitAt(row!));
    const [first, ...others] = parts;
    for (const other of others) {
      const [from, to] = [unitAt(other[0]!), unitAt(first![0]!)];
      if (isPowerUnit(from) !== isPowerUnit(to)) continue;
      if (sharedTimes(pick(stamps.times, other), pick(stamps.times, first!)) > 0) continue;
      for (const row of other) {
        values[row]! *= kilosOf(from) / kilosOf(to);
        codes[row] = column.codes[first![0]!]!;
      }
    }
  }
  return { ...column, codes };
}

/** One column's series. Rows that are left out come as series of their own, with the reason. */
export function splitRows(
  whole: Series,
  layout: Layout,
  unitColumn: Column | undefined,
  { texts, reasons }: Pick<Rows, 'texts' | 'reasons'>,
  above: Topic[],
): Series[] {
  const groups = new RowGroups(whole, layout, texts);
  const stated = (text: string) => text !== '' && !BLANK.test(text);
  const usualUnit = (unitColumn && texts.get(unitColumn)!.values.find((text) => stated(text ?? ''))) ?? '';
  const unitText = (text: string) => unitCell(stated(text) ? text : usualUnit);

  let all = splitBy([rowsUpTo(whole.lines.length)], reasons);
  let units = unitColumn && texts.get(unitColumn)!;
  if (units) {
    const owners = [layout.meter ?? [], layout.labels.filter(({ topics }) => topics.has('sensor'))].flat();
    units = toOneUnit(
      whole,
      units,
      owners.reduce((each, column) => splitBy(each, texts.get(column)!), all),
    );
    all = splitBy(all, units, (text) => unitIn(unitText(text)) ?? unitText(text).toLowerCase());
  }
  const reasonOf = (rows: number[]) => reasons.values[reasons.codes[rows[0]!]!] ?? undefined;
  let used = all.filter((rows) => !reasonOf(rows));
  if (layout.meter) used = splitBy(used, texts.get(layout.meter)!);
  const leftOut = all.filter(reasonOf).map((rows): Group => ({ rows, cells: [], parting: [] }));

  const found = groups.split(used);
  return [...found, ...leftOut].map((group) => {
    const { rows, cells, parting } = group;
    const unit = unitText(units?.values[units.codes[rows[0]!]!] ?? '');
    const topics = new Set([...cells, unit].flatMap((text) => [...topicsOf(text)]));
    if (parting.some((column) => column.topics.has('tariff'))) topics.add('tariff');
    const series: Series = {
      ...withGaps(whole, group),
      labels: [...cells],
      word: (found.length > 1 && cells.at(-1)) || whole.word,
      meter: groups.meterOf(group) || whole.meter,
      where: parting.map((column) => groups.whereOf(column, rows[0]!)),
      countries: () => groups.countriesOf(rows),
      tellApart: (lines) => groups.tellApart(lines),
      leftOut: group.leftOut ?? reasonOf(rows),
      topics: joinTopics(whole.topics, topics, above),
      unitTexts: [...whole.unitTexts, ...cells, unit],
    };
    if (unit && !unitIn(unit)) {
      series.labels.push(unit);
      if (!series.topics.has('otherFuel')) series.topics.add('notEnergy');
      series.failure = badCell(
        unitColumn!.name,
        unit,
        `which is none of ${UNITS.join(', ')}`,
        whole.lines[rows[0]!]!,
        'give a file with readings of electricity',
      );
    }
    return series;
  });
}
