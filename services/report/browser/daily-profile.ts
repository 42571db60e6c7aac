import type { Figure, Figures, ZoneHours } from './figures.js';
import { hourLine } from './hour-lines.js';
import { categoryAxis, valueAxis } from './kit/axes.js';
import type { Drawing } from './kit/chart.js';
import { hourly } from './kit/format.js';
import { textColumn } from './kit/table.js';
import { tooltip } from './kit/tooltip.js';
import { clockHour, HOURS, timeZoneColumn } from './local-time.js';
import { metricSection } from './metric-section.js';
import { type Metric, METRICS, ZONE_COLUMN } from './metrics.js';
import { unpackFigures } from './packing.js';
import { paint, type Selected, type View } from './selection.js';

interface Row {
  place: Selected;
  hours: ZoneHours;
  metric: Metric;
  means: Figure[];
}

function drawing(all: Row[], metric: Metric): Drawing {
  const rows = all.filter((row) => row.metric === metric);
  return {
    height: 260,
    legend: rows.map(({ place, hours }) => ({
      label: `${place.label} · ${hours.timeZone}`,
      color: paint(place),
    })),
    option: () => ({
      xAxis: { ...categoryAxis(HOURS, { interval: 2 }), boundaryGap: false },
      yAxis: valueAxis(metric.suffix, metric.max),
      series: rows.map(({ place, means }) => hourLine(means, place.tone, 2)),
      tooltip: tooltip('line', (hour) => ({
        title: 'Local time',
        unit: metric.unit,
        lines: rows.map(({ place, hours, means }) => ({
          label: place.label,
          color: paint(place),
          value: hourly(means[hour]!),
          detail: clockHour(hours, hour),
        })),
      })),
    }),
  };
}

export const dailyProfile = (figures: Figures): View =>
  metricSection<Row>({
    id: 'daily',
    title: 'Through the day',
    lead: 'The mean of each hour of the day over all years, each zone by its own clock.',
    rowsOf: (selection) =>
      selection.flatMap((place) => {
        const hours = figures.hoursOf(place.id);
        return hours
          ? METRICS.map((metric) => ({
              place,
              hours,
              metric,
              means: unpackFigures(hours.profile[metric.key]),
            }))
          : [];
      }),
    drawing,
    tableTitle: 'daily profile',
    columns: [
      ZONE_COLUMN,
      timeZoneColumn,
      textColumn('Measure', ({ metric }) => `${metric.title}, ${metric.suffix || metric.unit}`),
      ...HOURS.map((title, hour) => ({ title, numeric: true, cell: (row: Row) => hourly(row.means[hour]!) })),
    ],
  });
