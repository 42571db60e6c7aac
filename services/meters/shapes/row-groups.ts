import type { TextColumn } from '../../columns/batch.js';
import { UNITS } from '../meter-options.js';
import { badCell } from '../../table/refusals.js';
import { type Series, withRows } from '../series.js';
import { unitIn } from '../units.js';
import type { Topic } from '../vocabulary.js';
import { hasAny, topicsOf } from '../words.js';
import { BLANK } from './cell-kinds.js';
import type { Column, Layout } from './columns.js';
import type { Rows } from './rows.js';

const MOST_LABELS = 200;
const FLOWS: Topic[] = ['import', 'export', 'consumption', 'generation', 'onSite', 'net', 'grid'];
const TELLING: Topic[] = [...FLOWS, 'otherFuel', 'notEnergy'];

/** Splits each group by what its rows' cells mean. */
function splitBy(
  groups: number[][],
  { codes, values }: TextColumn,
  meaning: (text: string) => string,
): number[][] {
  const meanings = values.map((text) => meaning(text ?? ''));
  if (new Set(meanings.slice(codes.includes(0) ? 0 : 1)).size < 2) return groups;
  return groups.flatMap((rows) => {
    const parts = new Map<string, number[]>();
    for (const row of rows) {
      const key = meanings[codes[row]!]!;
      if (!parts.get(key)?.push(row)) parts.set(key, [row]);
    }
    return [...parts.values()];
  });
}

/** Whether most times come more than once, which no clock change explains. */
function repeatsTimes({ stamps, ordinals }: Series, rows: number[]): boolean {
  const times = new Set(rows.map((row) => stamps.times[row]! + (ordinals?.[row] ?? 0)));
  return times.size < rows.length * 0.7;
}

const meaningOf = (text: string): string => {
  const topics = topicsOf(text);
  return [...TELLING.filter((topic) => topics.has(topic)), unitIn(text) ?? []].flat().join();
};

/** A cell's direction beats a column's "usage", but not its "import" or "export". Lines above come last. */
function joinTopics(column: Set<Topic>, cells: Set<Topic>, above: Topic[]): Set<Topic> {
  const without = (topics: Set<Topic>) => [...topics].filter((topic) => !FLOWS.includes(topic));
  if (hasAny(column, 'import', 'export', 'generation', 'onSite'))
    return new Set([...column, ...without(cells)]);
  if (hasAny(cells, ...FLOWS)) {
    // A meter's rows of "solar" are what it gave to the grid.
    const solar: Topic[] = cells.has('onSite') && !cells.has('sensor') ? ['generation'] : [];
    return new Set(
      [...without(column), ...cells, ...solar].filter((topic) => topic !== 'onSite' || !solar[0]),
    );
  }
  return new Set([
    ...column,
    ...cells,
    ...above.filter((topic) => topic === 'otherFuel' || !hasAny(column, ...FLOWS)),
  ]);
}

/** One column's series: its rows, set apart by meter, direction, unit and whatever else shares their times. */
export function splitRows(
  whole: Series,
  layout: Layout,
  unitColumn: Column | undefined,
  { texts, totals }: Rows,
  above: Topic[],
): Series[] {
  const all: number[] = [];
  for (let row = 0; row < whole.lines.length; row++) if (totals.size === 0 || !totals.has(row)) all.push(row);
  const labels = layout.labels.filter((column) => texts.get(column)!.values.length <= MOST_LABELS);
  const cellOf = (column: Column | undefined, row: number): string => {
    const text = column && texts.get(column)!;
    return text?.values[text.codes[row]!] ?? '';
  };
  const stated = (text: string) => text !== '' && !BLANK.test(text);
  const usualUnit = (unitColumn && texts.get(unitColumn)!.values.find((text) => stated(text ?? ''))) ?? '';
  const unitText = (text: string) => (stated(text) ? text : usualUnit);

  let groups = all.length > 0 ? [all] : [];
  if (layout.meter) groups = splitBy(groups, texts.get(layout.meter)!, (text) => text);
  if (unitColumn) groups = splitBy(groups, texts.get(unitColumn)!, (text) => unitText(text).toLowerCase());
  for (const column of labels)
    groups = splitBy(groups, texts.get(column)!, column.topics.has('sensor') ? (text) => text : meaningOf);
  const parting = new Set<Column>();
  for (const column of labels) {
    groups = groups.flatMap((rows) => {
      const parts = splitBy([rows], texts.get(column)!, (text) => text);
      if (parts.length < 2 || !repeatsTimes(whole, rows) || parts.some((part) => repeatsTimes(whole, part)))
        return [rows];
      parting.add(column);
      return parts;
    });
  }

  return groups.map((rows) => {
    const row = rows[0]!;
    const telling = labels.filter(
      (column) => parting.has(column) || column.topics.has('sensor') || meaningOf(cellOf(column, row)),
    );
    const cells = telling.map((column) => cellOf(column, row));
    const unit = unitText(cellOf(unitColumn, row));
    const topics = new Set([...cells, unit].flatMap((text) => [...topicsOf(text)]));
    if ([...parting].some((column) => column.topics.has('tariff'))) topics.add('tariff');
    const series: Series = {
      ...withRows(whole, rows),
      labels: cells,
      meter: cellOf(layout.meter, row).replace(/^['=]+|"/g, '') || whole.meter,
      topics: joinTopics(whole.topics, topics, above),
      units: [...whole.units, ...[...cells, unit].flatMap((text) => unitIn(text) ?? [])],
    };
    if (unit && !unitIn(unit)) {
      series.labels.push(unit);
      if (!series.topics.has('otherFuel')) series.topics.add('notEnergy');
      series.failure = badCell(
        unitColumn!.name,
        unit,
        `which is none of ${UNITS.join(', ')}`,
        whole.lines[row]!,
        'give a file with readings of electricity',
      );
    }
    return series;
  });
}
