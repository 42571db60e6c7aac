import type { BarSeriesOption } from 'echarts';
import type { Figure } from './figures.js';
import { valueAxis } from './kit/axes.js';
import { type Chart, chart, type Drawing } from './kit/chart.js';
import { element, panels, section } from './kit/dom.js';
import { monthName, percent } from './kit/format.js';
import { type Column, table, textColumn } from './kit/table.js';
import { color, keyOf } from './kit/theme.js';
import { tooltip } from './kit/tooltip.js';
import { ZONE_COLUMN } from './metrics.js';
import { monthAxis, monthsSpanning, serial, type YearMonth } from './month-axis.js';
import type { Selected, View } from './selection.js';

interface Measure<Row> {
  unit: string;
  shareOf: (row: Row) => Figure;
  detailOf?: (row: Row) => string | undefined;
}

interface Shares<Row> {
  id: string;
  title: string;
  lead: string;
  /** What to say before the names of the selected zones that have no rows. */
  lacking: string;
  /** A row for each month and band. */
  rowsOf: (zone: string) => Row[];
  bandOf: (row: Row) => string;
  /** The bands that a zone's rows may have, from the bottom up. */
  bandsOf: (rows: Row[]) => { id: string; label: string; tone: string }[];
  /** Each zone gets a chart of each. */
  measures: Measure<Row>[];
  tableTitle: string;
  columns: Column<Row>[];
}

function drawing<Row extends YearMonth>(rows: Row[], shares: Shares<Row>, measure: Measure<Row>): Drawing {
  const months = monthsSpanning(rows);
  const bands = shares.bandsOf(rows).flatMap((band) => {
    const own = rows.filter((row) => shares.bandOf(row) === band.id);
    const byMonth = new Map(own.map((row) => [serial(row), row]));
    return own.some(measure.shareOf)
      ? { ...band, cells: months.map((each) => byMonth.get(serial(each))) }
      : [];
  });
  return {
    height: 230,
    legend: bands.map(keyOf),
    option: () => ({
      grid: { left: 0, right: 8, top: 14, bottom: 3, outerBoundsMode: 'same' },
      xAxis: { ...monthAxis(months), boundaryGap: true },
      yAxis: valueAxis('%', 100),
      series: bands.map(({ tone, cells }): BarSeriesOption => ({
        type: 'bar',
        stack: 'shares',
        barCategoryGap: '12%',
        barMaxWidth: 72,
        color: color(tone),
        emphasis: { disabled: true },
        data: cells.map((row) => (row && measure.shareOf(row)) ?? NaN),
      })),
      tooltip: tooltip('shadow', (index) => ({
        title: monthName(months[index]!),
        unit: measure.unit,
        lines: bands.toReversed().map((band) => {
          const row = band.cells[index];
          const value = percent(row ? measure.shareOf(row) : null);
          return { ...keyOf(band), value, detail: row && measure.detailOf?.(row) };
        }),
      })),
    }),
  };
}

/** A section with each selected zone's months as bars, split into shares, above one table. */
export function monthlyShares<Row extends YearMonth>(shares: Shares<Row>): View {
  const charts = new Map<string, Chart[]>();
  const all = panels();
  const missing = element('p', { class: 'note caveat' });
  const numbers = table<Row & { place: Selected }>(shares.tableTitle, [
    ZONE_COLUMN,
    textColumn<Row>('Month', monthName),
    ...shares.columns,
  ]);
  const whole = section(shares.id, shares.title, shares.lead, all, missing, numbers.element);
  whole.classList.add('by-zone');
  return {
    element: whole,
    show(selection) {
      const zones = selection.map((place) => ({ place, rows: shares.rowsOf(place.id) }));
      all.replaceChildren();
      for (const { place, rows } of zones.filter(({ rows }) => rows.length > 0)) {
        const own =
          charts.get(place.id) ??
          shares.measures.map(({ unit }) => chart(`${place.name} (${place.id})`, unit));
        charts.set(place.id, own);
        all.append(...own.map((each) => each.element));
        own.forEach((each, index) => each.show(drawing(rows, shares, shares.measures[index]!)));
      }
      const others = zones.filter(({ rows }) => rows.length === 0).map(({ place }) => place.label);
      missing.textContent = others.length > 0 ? `${shares.lacking} ${others.join(', ')}.` : '';
      numbers.show(zones.flatMap(({ place, rows }) => rows.map((row) => ({ ...row, place }))));
    },
  };
}
