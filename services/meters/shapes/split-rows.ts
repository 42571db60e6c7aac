import { badCell } from '../../table/refusals.js';
import { UNITS } from '../meter-options.js';
import { type Series, withRows } from '../series.js';
import { unitCell, unitIn } from '../units.js';
import type { Topic } from '../vocabulary.js';
import { topicsOf } from '../words.js';
import { BLANK } from './cell-kinds.js';
import type { Column, Layout } from './columns.js';
import { joinTopics } from './labels.js';
import { type Group, merged, RowGroups, splitBy } from './row-groups.js';
import type { Rows } from './rows.js';

function withGaps(whole: Series, { rows, between }: Group): Series {
  if (!between) return withRows(whole, rows);
  const values = whole.values.slice();
  for (const row of between) values[row] = NaN;
  return { ...withRows({ ...whole, values }, merged(rows, between)), rowsOfOthers: between.length };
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

  const everyRow: number[] = [];
  for (let row = 0; row < whole.lines.length; row++) everyRow.push(row);
  let all = splitBy([everyRow], reasons);
  if (unitColumn)
    all = splitBy(
      all,
      texts.get(unitColumn)!,
      (text) => unitIn(unitText(text)) ?? unitText(text).toLowerCase(),
    );
  const reasonOf = (rows: number[]) => reasons.values[reasons.codes[rows[0]!]!] ?? undefined;
  let used = all.filter((rows) => !reasonOf(rows));
  if (layout.meter) used = splitBy(used, texts.get(layout.meter)!);
  const leftOut = all.filter(reasonOf).map((rows): Group => ({ rows, cells: [], parting: [] }));

  return [...groups.split(used), ...leftOut].map((group) => {
    const { rows, cells, parting } = group;
    const unit = unitText(groups.cellOf(unitColumn, rows[0]!));
    const topics = new Set([...cells, unit].flatMap((text) => [...topicsOf(text)]));
    if (parting.some((column) => column.topics.has('tariff'))) topics.add('tariff');
    const series: Series = {
      ...withGaps(whole, group),
      labels: [...cells],
      meter: groups.meterOf(group) || whole.meter,
      where: parting.map((column) => groups.whereOf(column, rows[0]!)).join(' '),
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
