import type { Place } from '../figures.js';
import type { Drawing } from '../kit/plot.js';
import type { Column } from '../kit/table.js';
import { type Metric, METRICS } from '../metrics.js';
import { usePage } from '../page.js';
import { Figure } from '../parts/figure.js';
import { NO_ZONE } from '../selection.js';

interface Props<Row> {
  subject: string;
  rows: Row[];
  drawingOf: (rows: Row[], metric: Metric) => Drawing | string;
  columnsOf: (metric: Metric) => Column<Row>[];
  scrolls?: boolean;
}

/** The same chart for carbon intensity and for CFE, side by side. */
export function MetricPair<Row extends { place: Place }>({
  rows,
  drawingOf,
  columnsOf,
  ...shared
}: Props<Row>) {
  const credits = usePage().figures.creditsOf(rows.map(({ place }) => place.id));
  return (
    <div class="panels">
      {METRICS.map((metric) => (
        <Figure
          {...shared}
          title={metric.title}
          unit={metric.unit}
          drawing={rows.length > 0 ? drawingOf(rows, metric) : NO_ZONE}
          sheet={{ columns: columnsOf(metric), rows }}
          credits={credits}
        />
      ))}
    </div>
  );
}
