import type { LineSeriesOption } from 'echarts';
import type { BestWindow, ForecastHour } from '../../forecast/outlook.js';
import { HOUR_MS } from '../../base/durations.js';
import {
  type Figure,
  type Forecast,
  type FuelWeek,
  type Prices,
  WEEK_HOURS,
  type ZoneHours,
} from './figures.js';
import { dayAxis, figuresAt, hourLine, hoursBetween } from './hour-lines.js';
import { valueAxis } from './kit/axes.js';
import type { Drawing } from './kit/chart.js';
import { fixed, hourly } from './kit/format.js';
import { color } from './kit/theme.js';
import { type Tip, tooltip } from './kit/tooltip.js';
import { Clock } from './local-time.js';
import { CARBON } from './metrics.js';
import { PRICE, priceAt, priceStrip } from './prices.js';
import type { Selected } from './selection.js';
import { type Fuels, fuelsByTime, fuelStack } from './week-fuels.js';

const BAND_OPACITY = 0.2;
const WINDOW_OPACITY = 0.25;

/** In pixels: a chart's parts from the top down, and the room above, between and below them. */
const HEIGHTS = { intensity: 140, prices: 84, fuels: 164, above: 18, between: 36, below: 22 };

/** Margins that fitted each part's labels would shift their hours apart. */
const gridsOf = (heights: number[]) =>
  heights.map((height, part) => ({
    top: heights.slice(0, part).reduce((top, each) => top + each + HEIGHTS.between, HEIGHTS.above),
    height,
    left: 44,
    right: 8,
    outerBoundsMode: 'none' as const,
  }));

/** A zone has a forecast, fuels or both. */
export interface Week {
  forecast: Forecast | undefined;
  fuelWeek: FuelWeek | undefined;
  prices: Prices | undefined;
}

export interface Hour {
  place: Selected;
  clock: Clock;
  time: number;
  measured: Figure;
  ahead: ForecastHour | undefined;
  price: Figure;
  fuels: Fuels | undefined;
}

/** From a week before the newest hour to the end of the forecast and the prices. */
export function hoursShown(place: Selected, hours: ZoneHours, { forecast, fuelWeek, prices }: Week): Hour[] {
  const ahead = forecast && 'hours' in forecast ? forecast.hours : [];
  const first = fuelWeek?.start ?? forecast!.newest - (WEEK_HOURS - 1) * HOUR_MS;
  const weekEnd = first + (fuelWeek?.hours ?? WEEK_HOURS) * HOUR_MS;
  const pricesEnd = prices ? prices.start + prices.hours.length * HOUR_MS : 0;
  const times = hoursBetween(first, Math.max(weekEnd, pricesEnd, (ahead.at(-1)?.datetime ?? 0) + HOUR_MS));
  const fuelsAt = fuelsByTime(fuelWeek);
  const measured = figuresAt(hours, CARBON, times);
  const clock = new Clock(hours.timeZone);
  return times.map((time, index) => ({
    place,
    clock,
    time,
    measured: measured[index]!,
    ahead: ahead.find(({ datetime }) => datetime === time),
    price: priceAt(prices, time),
    fuels: fuelsAt(time),
  }));
}

function tipOf({ place, clock, time, measured, ahead, price }: Hour, fuels: Tip['lines'] = []): Tip {
  const lines: Tip['lines'] = [];
  if (measured !== null || !ahead) lines.push({ label: place.label, value: hourly(measured) });
  if (ahead) {
    const detail = `(${hourly(ahead.low)}–${hourly(ahead.high)})`;
    lines.push({ label: `${place.label}, forecast`, value: hourly(ahead.carbon_intensity), detail });
  }
  if (price !== null) lines.push({ label: PRICE.label, value: fixed(price, 2), detail: PRICE.unit });
  return { title: clock.moment(time), unit: CARBON.unit, lines: [...lines, ...fuels] };
}

function windowArea(hours: Hour[], best: BestWindow): LineSeriesOption['markArea'] {
  const start = Math.round((best.start - hours[0]!.time) / HOUR_MS);
  return {
    silent: true,
    itemStyle: { color: color('good'), opacity: WINDOW_OPACITY },
    data: [[{ xAxis: start }, { xAxis: start + best.hours }]],
  };
}

function forecastSeries(hours: Hour[], best: BestWindow, tone: string): LineSeriesOption[] {
  const line = (figureOf: (hour: ForecastHour) => number) =>
    hourLine(
      hours.map(({ ahead }) => (ahead ? figureOf(ahead) : null)),
      tone,
    );
  const edge = { stack: 'band', stackStrategy: 'all', lineStyle: { opacity: 0 } } as const;
  return [
    { ...line(({ low }) => low), ...edge },
    { ...line(({ low, high }) => high - low), ...edge, areaStyle: { opacity: BAND_OPACITY } },
    {
      ...line((hour) => hour.carbon_intensity),
      lineStyle: { width: 2, type: [4, 2] },
      markArea: windowArea(hours, best),
    },
  ];
}

const faint = (tone: string, opacity: number): string =>
  `color-mix(in srgb, var(--${tone}) ${opacity * 100}%, transparent)`;

/** The last week, the forecast in its band, the best window, a line at the reader's own time, and any prices and fuels. */
export function nowChart(hours: Hour[], { forecast, fuelWeek, prices }: Week, now: number): Drawing {
  const { place, clock, time: first } = hours[0]!;
  const best = forecast && 'best' in forecast ? forecast.best : undefined;
  const strip =
    prices &&
    priceStrip(
      hours.map(({ price }) => price),
      1,
    );
  const stack =
    fuelWeek &&
    fuelStack(
      fuelWeek,
      hours.map(({ fuels }) => fuels),
      strip ? 2 : 1,
    );
  const grids = gridsOf([
    HEIGHTS.intensity,
    ...(strip ? [HEIGHTS.prices] : []),
    ...(stack ? [HEIGHTS.fuels] : []),
  ]);
  const lowest = grids.at(-1)!;
  const hasParts = grids.length > 1;
  // Beside prices or fuels, a zone's own colour would pass for one of theirs.
  const tone = hasParts ? 'text' : place.tone;
  const present = Math.floor((now - first) / HOUR_MS);
  const markLine = {
    silent: true,
    symbol: 'none',
    lineStyle: { color: color('muted'), type: 'solid' as const },
    label: { formatter: 'now', color: color('muted'), distance: 2 },
    data: present in hours ? [{ xAxis: present }] : [],
  };
  return {
    height: hasParts ? lowest.top + lowest.height + HEIGHTS.below : 230,
    legend: [
      { label: hasParts ? 'Intensity' : 'Last week', color: `var(--${tone})` },
      ...(best
        ? [
            { label: 'Forecast, 80% band', color: faint(tone, BAND_OPACITY) },
            {
              label: best.startNow ? `First ${best.hours} hours` : 'Best window',
              color: faint('good', WINDOW_OPACITY),
            },
          ]
        : []),
      ...(strip ? [strip.legend] : []),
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
        ...(strip
          ? [
              {
                ...strip.series(),
                markLine: { ...markLine, label: { show: false } },
                markArea: best && windowArea(hours, best),
              },
            ]
          : []),
        ...(stack?.series() ?? []),
      ];
      const shared = {
        series,
        tooltip: tooltip('line', (index) => tipOf(hours[index]!, stack?.linesAt(index))),
      };
      if (!hasParts) return { ...shared, xAxis, yAxis: valueAxis() };
      return {
        ...shared,
        grid: grids,
        axisPointer: { link: [{ xAxisIndex: 'all' }] },
        xAxis: grids.map((grid, gridIndex) => ({
          ...xAxis,
          gridIndex,
          ...(grid !== lowest && { axisLabel: { show: false } }),
        })),
        yAxis: [valueAxis(), ...[strip, stack].flatMap((part) => part?.yAxis() ?? [])],
      };
    },
  };
}
