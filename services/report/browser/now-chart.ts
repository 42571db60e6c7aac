import type { LineSeriesOption } from 'echarts';
import type { BestWindow, ForecastHour } from '../../forecast/outlook.js';
import { HOUR_MS } from '../../base/durations.js';
import { type Figure, type Forecast, type FuelWeek, WEEK_HOURS, type ZoneHours } from './figures.js';
import { dayAxis, figuresAt, hourLine, hoursBetween } from './hour-lines.js';
import { valueAxis } from './kit/axes.js';
import type { Drawing } from './kit/chart.js';
import { hourly } from './kit/format.js';
import { color } from './kit/theme.js';
import { type Tip, tooltip } from './kit/tooltip.js';
import { Clock } from './local-time.js';
import { CARBON } from './metrics.js';
import type { Selected } from './selection.js';
import { type Fuels, fuelsByTime, fuelStack } from './week-fuels.js';

const BAND_OPACITY = 0.2;
const WINDOW_OPACITY = 0.25;

/** The intensity above the fuels. Margins that fitted each one's labels would shift their hours apart. */
const TWO_GRIDS = [
  { top: 18, height: 140 },
  { top: 194, bottom: 22 },
].map((rows) => ({ ...rows, left: 44, right: 8, outerBoundsMode: 'none' as const }));

/** A zone has one of these, or both. */
export interface Week {
  forecast: Forecast | undefined;
  fuelWeek: FuelWeek | undefined;
}

export interface Hour {
  place: Selected;
  clock: Clock;
  time: number;
  measured: Figure;
  ahead: ForecastHour | undefined;
  fuels: Fuels | undefined;
}

/** From a week before the newest hour to the forecast's end. */
export function hoursShown(place: Selected, hours: ZoneHours, { forecast, fuelWeek }: Week): Hour[] {
  const ahead = forecast && 'hours' in forecast ? forecast.hours : [];
  const first = fuelWeek?.start ?? forecast!.newest - (WEEK_HOURS - 1) * HOUR_MS;
  const weekEnd = first + (fuelWeek?.hours ?? WEEK_HOURS) * HOUR_MS;
  const times = hoursBetween(first, Math.max(weekEnd, (ahead.at(-1)?.datetime ?? 0) + HOUR_MS));
  const fuelsAt = fuelsByTime(fuelWeek);
  const measured = figuresAt(hours, CARBON, times);
  const clock = new Clock(hours.timeZone);
  return times.map((time, index) => ({
    place,
    clock,
    time,
    measured: measured[index]!,
    ahead: ahead.find(({ datetime }) => datetime === time),
    fuels: fuelsAt(time),
  }));
}

function tipOf({ place, clock, time, measured, ahead }: Hour, fuels: Tip['lines'] = []): Tip {
  const lines: Tip['lines'] = [];
  if (measured !== null || !ahead) lines.push({ label: place.label, value: hourly(measured) });
  if (ahead) {
    const detail = `(${hourly(ahead.low)}–${hourly(ahead.high)})`;
    lines.push({ label: `${place.label}, forecast`, value: hourly(ahead.carbon_intensity), detail });
  }
  return { title: clock.moment(time), unit: CARBON.unit, lines: [...lines, ...fuels] };
}

function forecastSeries(hours: Hour[], best: BestWindow, tone: string): LineSeriesOption[] {
  const first = hours[0]!.time;
  const line = (figureOf: (hour: ForecastHour) => number) =>
    hourLine(
      hours.map(({ ahead }) => (ahead ? figureOf(ahead) : null)),
      tone,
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

const faint = (tone: string, opacity: number): string =>
  `color-mix(in srgb, var(--${tone}) ${opacity * 100}%, transparent)`;

/** The last week, the forecast in its band, the best window, a line at the reader's own time, and any fuels. */
export function nowChart(hours: Hour[], { forecast, fuelWeek }: Week, now: number): Drawing {
  const { place, clock, time: first } = hours[0]!;
  const best = forecast && 'best' in forecast ? forecast.best : undefined;
  const stack =
    fuelWeek &&
    fuelStack(
      fuelWeek,
      hours.map(({ fuels }) => fuels),
    );
  // Beside the fuels, a zone's own colour would pass for one of theirs.
  const tone = stack ? 'text' : place.tone;
  const present = Math.floor((now - first) / HOUR_MS);
  const markLine = {
    silent: true,
    symbol: 'none',
    lineStyle: { color: color('muted'), type: 'solid' as const },
    label: { formatter: 'now', color: color('muted'), distance: 2 },
    data: present in hours ? [{ xAxis: present }] : [],
  };
  return {
    height: stack ? 380 : 230,
    legend: [
      { label: stack ? 'Intensity' : 'Last week', color: `var(--${tone})` },
      ...(best
        ? [
            { label: 'Forecast, 80% band', color: faint(tone, BAND_OPACITY) },
            {
              label: best.startNow ? `First ${best.hours} hours` : 'Best window',
              color: faint('good', WINDOW_OPACITY),
            },
          ]
        : []),
      ...(stack?.legend ?? []),
    ],
    option(width) {
      const xAxis = dayAxis(
        hours.map(({ time }) => time),
        clock,
        width,
      );
      const series = [
        {
          ...hourLine(
            hours.map(({ measured }) => measured),
            tone,
          ),
          markLine,
        },
        ...(best ? forecastSeries(hours, best, tone) : []),
        ...(stack?.series() ?? []),
      ];
      const shared = {
        series,
        tooltip: tooltip('line', (index) => tipOf(hours[index]!, stack?.linesAt(index))),
      };
      if (!stack) return { ...shared, xAxis, yAxis: valueAxis() };
      return {
        ...shared,
        grid: TWO_GRIDS,
        axisPointer: { link: [{ xAxisIndex: 'all' }] },
        xAxis: [
          { ...xAxis, axisLabel: { show: false } },
          { ...xAxis, gridIndex: 1 },
        ],
        yAxis: [valueAxis(), stack.yAxis()],
      };
    },
  };
}
