import { line } from '../charts/line.js';
import type { Figure, ZoneHours } from '../figures.js';
import { categoryAxis, valueAxis } from '../kit/axes.js';
import { hourly } from '../kit/format.js';
import type { Drawing } from '../kit/plot.js';
import { numberColumn, textColumn } from '../kit/table.js';
import { tooltip } from '../kit/tooltip.js';
import { clockHour, HOURS } from '../local-time.js';
import { type Metric, ZONE_COLUMN } from '../metrics.js';
import { unpackFigures } from '../packing.js';
import { usePage } from '../page.js';
import { Section } from '../parts/controls.js';
import { paint, type Selected } from '../selection.js';
import { MetricPair } from './metric-pair.js';

interface Row {
  place: Selected;
  zone: ZoneHours;
  hour: number;
}

const meansOf = ({ zone }: Row, { key }: Metric): Figure[] => unpackFigures(zone.profile[key]);

function drawingOf(rows: Row[], metric: Metric): Drawing {
  const zones = rows.filter(({ hour }) => hour === 0);
  return {
    height: 290,
    legend: zones.map(({ place, zone }) => ({
      label: `${place.label} · ${zone.timeZone}`,
      color: paint(place),
    })),
    option: () => ({
      xAxis: { ...categoryAxis(HOURS, { interval: 2 }), boundaryGap: false },
      yAxis: valueAxis(metric.suffix, metric.max),
      series: zones.map((row) => line(meansOf(row, metric), row.place.tone, 2)),
      tooltip: tooltip('line', (hour) => ({
        title: 'Local time',
        unit: metric.unit,
        lines: zones.map((row) => ({
          label: row.place.label,
          color: paint(row.place),
          value: hourly(meansOf(row, metric)[hour]!),
          detail: clockHour(row.zone, hour),
        })),
      })),
    }),
  };
}

const columnsOf = (metric: Metric) => [
  ZONE_COLUMN,
  textColumn<Row>('Time zone', ({ zone }) => zone.timeZone),
  textColumn<Row>('Hour', ({ zone, hour }) => clockHour(zone, hour)),
  numberColumn<Row>(metric.title, metric.unit, 1, (row) => meansOf(row, metric)[row.hour]!),
];

export function Day() {
  const { figures, selection } = usePage();
  const rows = selection.flatMap((place) => {
    const zone = figures.hoursOf(place.id);
    return zone ? HOURS.map((_, hour) => ({ place, zone, hour })) : [];
  });
  return (
    <Section
      id="daily"
      title="Through the day"
      lead="The mean of each hour of the day over all years, each zone by its own clock."
    >
      <MetricPair subject="through the day" rows={rows} drawingOf={drawingOf} columnsOf={columnsOf} />
    </Section>
  );
}
