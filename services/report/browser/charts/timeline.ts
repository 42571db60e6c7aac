import type { LineSeriesOption } from 'echarts';
import { isoTime } from '../../../base/columns/cell-text.js';
import { HOUR_MS } from '../../../base/durations.js';
import type { Period } from '../../../base/periods.js';
import type { Drawing } from '../kit/plot.js';
import { textColumn } from '../kit/table.js';
import { color } from '../kit/theme.js';
import { tooltip } from '../kit/tooltip.js';
import { type Clock, UTC } from '../local-time.js';
import { CARBON } from '../metrics.js';
import type { Sheet } from '../parts/table.js';
import { type HourAhead, type Hours, type Step, stepAfter, stepsOf } from '../source/source.js';
import { faint } from './scale.js';
import type { Moment, Strip } from './strip.js';
import { timeAxis } from './time-axis.js';

/** In pixels. Margins that fitted each strip's labels would shift their hours apart. */
const ROOM = { left: 44, right: 8, above: 26, between: 38, below: 24 };
const MARKED_OPACITY = 0.22;

/** Every step from the first that has something to the last. A forecast stands only where no figure does. */
export function momentsOf({ step, rows }: Hours, forecast: HourAhead[] = []): Moment[] {
  const cells = new Map(rows.map((row) => [row.time, row.cells]));
  const ahead = new Map(forecast.map((hour) => [hour.datetime, hour]));
  const times = [...cells.keys(), ...ahead.keys()];
  return stepsOf({ from: Math.min(...times), until: Math.max(...times) + 1 }, step).map((time) => ({
    time,
    length: (stepAfter(time, step) - time) / HOUR_MS,
    cells: cells.get(time) ?? {},
    ahead: cells.get(time)?.present_hours ? undefined : ahead.get(time),
  }));
}

const nameOf = (time: number, step: Step, clock: Clock): string =>
  step === 'hour' ? clock.moment(time) : UTC.date(time).replace(step === 'month' ? /^1 / : '', '');

interface Timeline {
  moments: Moment[];
  step: Step;
  clock: Clock;
  strips: (Strip | undefined)[];
  /** A period to shade, such as the best start. */
  marked?: Period & { label: string };
  onPick?: (period: Period) => void;
}

/** Strips above one another, on one axis of time. */
export function timeline({ moments, step, marked, onPick, ...given }: Timeline): {
  drawing: Drawing;
  sheet: Sheet<Moment>;
} {
  const strips = given.strips.filter((strip) => strip !== undefined);
  const clock = step === 'hour' ? given.clock : UTC;
  const hasNames = strips.length > 1;
  let top = hasNames ? ROOM.above : 16;
  const grids = strips.map(({ height }) => {
    top += height + ROOM.between;
    return {
      left: ROOM.left,
      right: ROOM.right,
      top: top - height - ROOM.between,
      height,
      outerBoundsMode: 'none' as const,
    };
  });
  const times = moments.map(({ time }) => time);
  /** In steps from the first one's start. */
  function placeOf(time: number): number {
    const index = Math.max(
      0,
      times.findLastIndex((start) => start <= time),
    );
    return (
      index +
      Math.min(1, Math.max(0, (time - times[index]!) / (stepAfter(times[index]!, step) - times[index]!)))
    );
  }
  const now = Date.now();
  const showsNow = step === 'hour' && now >= times[0]! && now < times.at(-1)! + HOUR_MS;
  const marks = (isFirst: boolean): LineSeriesOption => ({
    type: 'line',
    markArea: marked && {
      silent: true,
      itemStyle: { color: color('good'), opacity: MARKED_OPACITY },
      data: [[{ xAxis: placeOf(marked.from) }, { xAxis: placeOf(marked.until) }]],
    },
    markLine: {
      silent: true,
      symbol: 'none',
      lineStyle: { color: color('muted'), type: 'solid' },
      label: {
        show: isFirst,
        formatter: 'now',
        color: color('muted'),
        ...(hasNames ? { position: 'insideEndTop', rotate: 0, distance: [2, -12] } : { distance: 2 }),
      },
      data: showsNow ? [{ xAxis: placeOf(now) }] : [],
    },
  });

  const drawing: Drawing = {
    height: top - ROOM.between + ROOM.below,
    legend: [
      ...strips.flatMap(({ legend }) => legend.map((key, index) => ({ ...key, startsLine: index === 0 }))),
      ...(marked ? [{ label: marked.label, color: faint('good', MARKED_OPACITY + 0.1) }] : []),
    ],
    pick: onPick && {
      along: 'x',
      count: times.length,
      onPick: (first, last) => onPick({ from: times[first]!, until: stepAfter(times[last]!, step) }),
    },
    option(width) {
      const axis = timeAxis(times, step, clock, width - ROOM.left - ROOM.right);
      const count = strips.length;
      return {
        grid: grids,
        axisPointer: { link: [{ xAxisIndex: [...strips.keys()] }] },
        xAxis: [
          ...strips.map((_, gridIndex) => ({
            ...axis,
            gridIndex,
            ...(gridIndex < count - 1 && { axisLabel: { show: false } }),
          })),
          // Shades and marks lie on a second axis, since they begin and end between the steps' middles.
          ...strips.map((_, gridIndex) => ({
            type: 'value' as const,
            gridIndex,
            min: 0,
            max: times.length,
            show: false,
            axisPointer: { show: false },
          })),
        ],
        yAxis: strips.map((strip, gridIndex) => ({
          ...strip.axis(),
          axisLine: { show: false },
          axisTick: { show: false },
          gridIndex,
          ...(hasNames && {
            name: strip.name,
            nameGap: 10,
            nameTextStyle: { color: color('text'), align: 'left' as const },
          }),
        })),
        series: strips.flatMap((strip, index) =>
          [...strip.series(), marks(index === 0)].map((series) => ({
            ...series,
            xAxisIndex: series.data ? index : count + index,
            yAxisIndex: index,
          })),
        ),
        tooltip: tooltip('line', (index) => ({
          title: nameOf(times[index]!, step, clock),
          unit: CARBON.unit,
          lines: strips.flatMap((strip) => strip.linesAt(moments[index]!)),
        })),
      };
    },
  };
  const columns = [
    textColumn<Moment>('Start (UTC)', ({ time }) => isoTime(time)),
    ...(step === 'hour'
      ? [textColumn<Moment>('Local time', ({ time }) => `${clock.isoDate(time)} ${clock.time(time)}`)]
      : []),
    ...strips.flatMap((strip) => strip.columns),
  ];
  return { drawing, sheet: { columns, rows: moments } };
}
