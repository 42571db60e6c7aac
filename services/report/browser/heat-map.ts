import type { DefaultLabelFormatterCallbackParams } from 'echarts';
import { type Doubt, doubtAbout, isWhole } from '../../base/doubt.js';
import { estimatedHours, marked } from './doubt.js';
import type { Figures, ZoneHours } from './figures.js';
import { categoryAxis, rowAxis } from './kit/axes.js';
import { type Chart, chart, type Drawing } from './kit/chart.js';
import { element, panels, section } from './kit/dom.js';
import { hourly, MONTHS } from './kit/format.js';
import { table, textColumn } from './kit/table.js';
import { color } from './kit/theme.js';
import { tipElement, tooltipLook } from './kit/tooltip.js';
import { clockHour, HOURS, timeZoneColumn } from './local-time.js';
import { CARBON, ZONE_COLUMN } from './metrics.js';
import type { OpenMonth } from './month-hours.js';
import { unpackFigures } from './packing.js';
import { NO_ZONE, type Selected, type View } from './selection.js';

interface Row {
  place: Selected;
  hours: ZoneHours;
  name: string;
  means: (number | null)[];
  doubt: Doubt | undefined;
}

/** A calendar month is thin if all its years together do not make one whole month. */
function monthsOf(figures: Figures, place: Selected): Row[] {
  const hours = figures.hoursOf(place.id)!;
  const means = unpackFigures(hours.heat);
  const monthly = figures.rows('query2_monthly', place.id);
  return MONTHS.map((name, index) => {
    const month = index + 1;
    const years = monthly.filter((row) => row.month === month);
    const held = years.reduce((sum, row) => sum + row.hours, 0);
    const whole = years.some((row) => isWhole({ ...row, hours: held }));
    const doubt = doubtAbout(held, whole, estimatedHours(figures, place.id, { month }));
    return { place, hours, name, means: means.slice(index * 24, month * 24), doubt };
  });
}

function drawing(months: Row[], onPick: (index: number) => void): Drawing | string {
  const cells = months.flatMap(({ means }, month) =>
    means.flatMap((mean, hour): [number, number, number][] => (mean === null ? [] : [[hour, month, mean]])),
  );
  if (cells.length === 0) return 'No hour has a value.';
  const [min, max] = [Math.min, Math.max].map((pick) => pick(...cells.map((cell) => cell[2]))) as [
    number,
    number,
  ];
  function tipOf(point: unknown): HTMLElement {
    const [hour, month, mean] = cells[(point as DefaultLabelFormatterCallbackParams).dataIndex]!;
    const { name, place, hours, doubt } = months[month]!;
    const line = { label: place.label, value: hourly(mean), detail: doubt?.reason };
    return tipElement({
      title: `${name}, ${clockHour(hours, hour)} ${hours.timeZone}`,
      unit: CARBON.unit,
      lines: [line],
    });
  }
  return {
    height: 300,
    pick: { along: 'y', onPick },
    option: () => ({
      grid: { left: 46, right: 0, top: 0, bottom: 58, outerBoundsMode: 'none' },
      xAxis: categoryAxis(HOURS, { interval: 2 }),
      yAxis: rowAxis(
        months.map(({ name, doubt }) => marked(name, doubt)),
        44,
      ),
      visualMap: {
        min,
        max: max > min ? max : min + 1,
        text: [hourly(max), hourly(min)],
        textStyle: { color: color('muted') },
        inRange: { color: ['low', 'middle', 'high'].map((step) => color(`heat-${step}`)) },
        orient: 'horizontal',
        left: 'center',
        bottom: 0,
        itemWidth: 10,
        hoverLink: false,
      },
      series: { type: 'heatmap', data: cells, emphasis: { disabled: true } },
      tooltip: { ...tooltipLook(), trigger: 'item', formatter: tipOf },
    }),
  };
}

/** The mean intensity by hour of the day and calendar month, for each selected zone. */
export function heatMap(figures: Figures, openMonth: OpenMonth): View {
  const charts = new Map<string, Chart>();
  const maps = panels();
  const numbers = table<Row>('hours by month', [
    ZONE_COLUMN,
    timeZoneColumn,
    textColumn('Month', ({ name, doubt }) => marked(name, doubt)),
    ...HOURS.map((title, hour) => ({ title, numeric: true, cell: (row: Row) => hourly(row.means[hour]!) })),
  ]);
  const lead =
    'The mean carbon intensity of each local hour in each month, over all years. Each zone has its own scale. ' +
    'Click a month to see its hours in the latest year.';
  function openLatest({ id }: Selected, month: number): void {
    const latest = figures.rows('query2_monthly', id).findLast((row) => row.month === month && row.hours > 0);
    if (latest) openMonth(latest, CARBON);
  }
  return {
    element: section('heat-map', 'Hour by month', lead, maps, numbers.element),
    show(selection) {
      const zones = selection
        .filter((place) => place.hourly)
        .map((place) => ({ place, months: monthsOf(figures, place) }));
      maps.replaceChildren(...(zones.length > 0 ? [] : [element('p', { class: 'empty' }, NO_ZONE)]));
      for (const { place, months } of zones) {
        const unit = `${CARBON.unit} · ${months[0]!.hours.timeZone} time`;
        if (!charts.has(place.id)) charts.set(place.id, chart(`${place.name} (${place.id})`, unit));
        maps.append(charts.get(place.id)!.element);
        charts.get(place.id)!.show(drawing(months, (index) => openLatest(place, index + 1)));
      }
      numbers.show(zones.flatMap(({ months }) => months));
    },
  };
}
