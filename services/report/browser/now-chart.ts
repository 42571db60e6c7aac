import type { LineSeriesOption } from 'echarts';
import type { Advice, ForecastHour } from '../../forecast/outlook.js';
import { HOUR_MS } from '../../runtime/durations.js';
import type { Figure, Forecast, ZoneHours } from './figures.js';
import { dayAxis, figuresAt, hourLine, hoursBetween } from './hour-lines.js';
import { valueAxis } from './kit/axes.js';
import type { Drawing } from './kit/chart.js';
import { hourly } from './kit/format.js';
import { color } from './kit/theme.js';
import { type Tip, tooltip } from './kit/tooltip.js';
import { Clock } from './local-time.js';
import { CARBON } from './metrics.js';
import { paint, type Selected } from './selection.js';

const WEEK_HOURS = 168;
const BAND_OPACITY = 0.2;
const WINDOW_OPACITY = 0.25;

export interface Hour {
  place: Selected;
  clock: Clock;
  time: number;
  measured: Figure;
  ahead: ForecastHour | undefined;
}

/** From a week before the newest hour to the forecast's end. */
export function hoursShown(place: Selected, hours: ZoneHours, forecast: Forecast): Hour[] {
  const ahead = 'refusal' in forecast ? [] : forecast.hours;
  const last = Math.max(forecast.newest, ahead.at(-1)?.datetime ?? 0);
  const times = hoursBetween(forecast.newest - (WEEK_HOURS - 1) * HOUR_MS, last + HOUR_MS);
  const measured = figuresAt(hours, CARBON, times);
  const clock = new Clock(hours.timeZone);
  return times.map((time, index) => ({
    place,
    clock,
    time,
    measured: measured[index]!,
    ahead: ahead.find(({ datetime }) => datetime === time),
  }));
}

function tipOf({ place, clock, time, measured, ahead }: Hour): Tip {
  const lines: Tip['lines'] = [];
  if (measured !== null || !ahead) lines.push({ label: place.label, value: hourly(measured) });
  if (ahead) {
    const detail = `(${hourly(ahead.low)}–${hourly(ahead.high)})`;
    lines.push({ label: `${place.label}, forecast`, value: hourly(ahead.carbon_intensity), detail });
  }
  return { title: clock.moment(time), unit: CARBON.unit, lines };
}

function forecastSeries(hours: Hour[], best: Advice): LineSeriesOption[] {
  const { place, time: first } = hours[0]!;
  const line = (figureOf: (hour: ForecastHour) => number) =>
    hourLine(
      hours.map(({ ahead }) => (ahead ? figureOf(ahead) : null)),
      place.tone,
    );
  const indexOf = (time: number) => Math.round((time - first) / HOUR_MS);
  const edge = { stack: 'band', stackStrategy: 'all', lineStyle: { opacity: 0 } } as const;
  return [
    { ...line(({ low }) => low), ...edge },
    { ...line(({ low, high }) => high - low), ...edge, areaStyle: { opacity: BAND_OPACITY } },
    {
      ...line((hour) => hour.carbon_intensity),
      lineStyle: { width: 2, type: [4, 2] },
      markArea: {
        silent: true,
        itemStyle: { color: color('good'), opacity: WINDOW_OPACITY },
        data: [[{ xAxis: indexOf(best.start) }, { xAxis: indexOf(best.start) + best.hours }]],
      },
    },
  ];
}

const faint = (paint: string, opacity: number): string =>
  `color-mix(in srgb, ${paint} ${opacity * 100}%, transparent)`;

/** The last week, the forecast in its band, the best window, and a line at the reader's own time. */
export function nowChart(hours: Hour[], forecast: Forecast, now: number): Drawing {
  const { place, clock, time: first } = hours[0]!;
  const best = 'refusal' in forecast ? undefined : forecast.best;
  const present = Math.floor((now - first) / HOUR_MS);
  const markLine = {
    silent: true,
    symbol: 'none',
    lineStyle: { color: color('muted'), type: 'solid' as const },
    label: { formatter: 'now', color: color('muted'), distance: 2 },
    data: present in hours ? [{ xAxis: present }] : [],
  };
  return {
    height: 230,
    legend: [
      { label: 'Last week', color: paint(place) },
      ...(best
        ? [
            { label: 'Forecast, 80% band', color: faint(paint(place), BAND_OPACITY) },
            {
              label: best.startNow ? `First ${best.hours} hours` : 'Best window',
              color: faint('var(--good)', WINDOW_OPACITY),
            },
          ]
        : []),
    ],
    option: (width) => ({
      xAxis: dayAxis(
        hours.map(({ time }) => time),
        clock,
        width,
      ),
      yAxis: valueAxis(),
      series: [
        {
          ...hourLine(
            hours.map(({ measured }) => measured),
            place.tone,
          ),
          markLine,
        },
        ...(best ? forecastSeries(hours, best) : []),
      ],
      tooltip: tooltip('line', (index) => tipOf(hours[index]!)),
    }),
  };
}
