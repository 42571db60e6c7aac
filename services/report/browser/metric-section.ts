import { chart, type Drawing } from './kit/chart.js';
import { panels, section } from './kit/dom.js';
import { type Column, table } from './kit/table.js';
import { type Metric, METRICS } from './metrics.js';
import { NO_ZONE, type Selected, type View } from './selection.js';

interface MetricSection<Row> {
  id: string;
  title: string;
  lead: string;
  rowsOf: (selection: Selected[]) => Row[];
  drawing: (rows: Row[], metric: Metric) => Drawing;
  tableTitle: string;
  columns: Column<Row>[];
}

/** The same chart for carbon intensity and for CFE, side by side, above one table. */
export function metricSection<Row>(parts: MetricSection<Row>): View {
  const charts = METRICS.map((metric) => ({ metric, ...chart(metric.title, metric.unit) }));
  const numbers = table(parts.tableTitle, parts.columns);
  const pair = panels(...charts.map(({ element }) => element));
  return {
    element: section(parts.id, parts.title, parts.lead, pair, numbers.element),
    show(selection) {
      const rows = parts.rowsOf(selection);
      for (const { metric, show } of charts) show(rows.length > 0 ? parts.drawing(rows, metric) : NO_ZONE);
      numbers.show(rows);
    },
  };
}
