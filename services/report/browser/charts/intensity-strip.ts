import type { LineSeriesOption } from 'echarts';
import { valueAxis } from '../kit/axes.js';
import { hourly, percent } from '../kit/format.js';
import { numberColumn } from '../kit/table.js';
import { color } from '../kit/theme.js';
import { CARBON, CFE } from '../metrics.js';
import type { HourAhead } from '../source/source.js';
import { line } from './line.js';
import { faint } from './scale.js';
import { cell, doubtAt, type Moment, type Strip } from './strip.js';

const SHADES = [
  {
    label: 'Estimated',
    tone: 'series-1',
    opacity: 0.2,
    holds: (at: Moment) => doubtAt(at)?.mark.includes('*'),
  },
  {
    label: 'Hours missing',
    tone: 'muted',
    opacity: 0.12,
    holds: (at: Moment) => doubtAt(at)?.mark.includes('†'),
  },
  {
    label: 'Blank',
    tone: 'muted',
    opacity: 0.3,
    holds: (at: Moment) => at.cells.present_hours === 0 && at.cells.hours && !at.ahead,
  },
];

/** A wash over the whole height of each step for which `holds`. */
const shade = (holds: unknown[], tone: string, opacity: number): LineSeriesOption => ({
  type: 'line',
  markArea: {
    silent: true,
    itemStyle: { color: color(tone), opacity },
    // On the strip's second axis, whose step n runs from n to n + 1.
    data: holds.flatMap((is, index) =>
      is && !holds[index - 1]
        ? [[{ xAxis: index }, { xAxis: [...holds, false].findIndex((each, at) => at > index && !each) }]]
        : [],
    ),
  },
});

const BAND_OPACITY = 0.2;

function forecastSeries(moments: Moment[]): LineSeriesOption[] {
  const of = (figureOf: (hour: HourAhead) => number | undefined) =>
    line(
      moments.map(({ ahead }) => (ahead && figureOf(ahead)) ?? null),
      'text',
    );
  const edge = { stack: 'band', stackStrategy: 'all', lineStyle: { opacity: 0 } } as const;
  return [
    { ...of(({ low }) => low), ...edge },
    { ...of(({ low, high }) => high && high - low!), ...edge, areaStyle: { opacity: BAND_OPACITY / 2 } },
    { ...of((hour) => hour.carbon_intensity), lineStyle: { width: 1.5, type: [4, 2] } },
  ];
}

export function intensityStrip(moments: Moment[], height: number): Strip {
  const shades = SHADES.filter(({ holds }) => moments.some(holds));
  const hasForecast = moments.some(({ ahead }) => ahead);
  const hasBand = moments.some(({ ahead }) => ahead?.high);
  const aheadColumn = (title: string, key: 'carbon_intensity' | 'low' | 'high') =>
    numberColumn<Moment>(title, CARBON.unit, 1, ({ ahead }) => ahead?.[key] ?? null);
  return {
    name: `${CARBON.title}, ${CARBON.unit}`,
    height,
    axis: () => ({ ...valueAxis(), splitNumber: height < 120 ? 2 : 4 }),
    series: () => [
      line(moments.map(cell('intensity_g_kwh')), 'text'),
      ...(hasForecast ? forecastSeries(moments) : []),
      ...shades.map(({ holds, tone, opacity }) => shade(moments.map(holds), tone, opacity)),
    ],
    legend: [
      ...(hasForecast
        ? [{ label: hasBand ? 'Forecast, 80% band' : 'Forecast, dashed', color: faint('text', BAND_OPACITY) }]
        : []),
      ...shades.map(({ label, tone, opacity }) => ({ label, color: faint(tone, opacity + 0.1) })),
    ],
    linesAt(moment) {
      const { ahead, cells } = moment;
      const band = ahead?.high === undefined ? undefined : `(${hourly(ahead.low!)}–${hourly(ahead.high)})`;
      if (ahead) return [{ label: 'Forecast', value: hourly(ahead.carbon_intensity), detail: band }];
      const detail = cells.present_hours === 0 ? 'blank' : doubtAt(moment)?.reason;
      return [
        { label: 'Intensity', value: hourly(cells.intensity_g_kwh ?? null), detail },
        { label: 'Carbon-free', value: percent(cells.cfe_pct ?? null) },
      ];
    },
    columns: [
      numberColumn(CARBON.title, CARBON.unit, 1, cell('intensity_g_kwh')),
      numberColumn(CFE.title, '%', 1, cell('cfe_pct')),
      numberColumn('Hours', undefined, 0, cell('present_hours')),
      numberColumn('Estimated hours', undefined, 0, cell('estimated_hours')),
      ...(hasForecast
        ? [
            aheadColumn('Forecast', 'carbon_intensity'),
            aheadColumn('Low', 'low'),
            aheadColumn('High', 'high'),
          ]
        : []),
    ],
  };
}
