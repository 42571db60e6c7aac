import type { DefaultLabelFormatterCallbackParams as Item, EChartsOption } from 'echarts';
import { countryOfZone } from '../../../lake/datasets.js';
import { colorAt, MAP_STOPS, scaleLegend } from '../charts/scale.js';
import { countryName } from '../countries.js';
import { hourly } from '../kit/format.js';
import type { Drawing } from '../kit/plot.js';
import { color } from '../kit/theme.js';
import { tipElement, tooltipLook } from '../kit/tooltip.js';
import { CARBON } from '../metrics.js';
import type { Entry } from './entries.js';
import { type Box, boxAround, liesIn, loadOutlines, MAP_NAME, type Outline, type Point } from './outlines.js';

const DOT_PX = 9;
/** Their map is lower, which brings their cards into sight. */
const FEW_ZONES = 9;
const MOST_PARTS_IN_A_TIP = 8;
/** Enough to show a small country among its neighbours. */
const LEAST_SPAN = 420;

const fillOf = ({ value }: Entry): string => (value === null ? color('map-lake') : colorAt(MAP_STOPS, value));

function tipOf(title: string, entries: Entry[]): HTMLElement {
  const lines = entries
    .slice(0, MOST_PARTS_IN_A_TIP)
    .map(({ place, value, remark }) => ({ label: place.name, value: hourly(value), detail: remark }));
  return tipElement({ title, unit: entries.length > lines.length ? 'more in the list' : CARBON.unit, lines });
}

/** The box around these countries, widened to the chart's shape. */
function viewOf(
  shown: Outline[],
  width: number,
  height: number,
): { corners: [Point, Point]; unitsPerPixel: number } {
  const [west, south, east, north] = boxAround(
    shown.flatMap(({ box }): Point[] => [
      [box[0], box[1]],
      [box[2], box[3]],
    ]),
  );
  const unitsPerPixel = 1.08 * Math.max((east - west) / width, Math.max(north - south, LEAST_SPAN) / height);
  const corner = (sign: number): Point => [
    (west + east + sign * width * unitsPerPixel) / 2,
    (south + north - sign * height * unitsPerPixel) / 2,
  ];
  return { corners: [corner(-1), corner(1)], unitsPerPixel };
}

function countries(entries: Entry[], shown: Outline[], height: number, width: number): EChartsOption {
  const { corners, unitsPerPixel } = viewOf(shown, width, height);
  const within = (code: string) => entries.filter(({ place }) => countryOfZone(place.id) === code);
  const held = [...loadOutlines().values()].flatMap((outline) => {
    if (within(outline.code).length === 0) return [];
    const whole = entries.find(({ place }) => place.id === outline.code);
    return { ...outline, fill: whole ? fillOf(whole) : color('map-lake'), opacity: whole?.isOld ? 0.5 : 1 };
  });
  const isTiny = ({ box }: Outline) => Math.max(box[2] - box[0], box[3] - box[1]) < DOT_PX * unitsPerPixel;
  const border = { borderColor: color('panel'), borderWidth: 0.6 };
  const tooltip = {
    show: true,
    formatter: ({ name }: { name: string }) => tipOf(countryName(name), within(name)),
  };
  return {
    tooltip: { ...tooltipLook(), trigger: 'item' },
    geo: {
      map: MAP_NAME,
      ...{ left: 0, right: 0, top: 0, bottom: 0, aspectScale: 1, boundingCoords: corners },
      itemStyle: { ...border, areaColor: color('map-land') },
      emphasis: { disabled: true },
      regions: [...loadOutlines().keys()].map((name) => {
        const own = held.find(({ code }) => code === name);
        return own
          ? { name, itemStyle: { areaColor: own.fill, opacity: own.opacity }, tooltip }
          : { name, silent: true };
      }),
    },
    series: {
      type: 'scatter',
      coordinateSystem: 'geo',
      symbolSize: DOT_PX,
      tooltip,
      data: held.filter(isTiny).map(({ code, centre, fill, opacity }) => ({
        name: code,
        value: centre,
        itemStyle: { ...border, color: fill, opacity },
      })),
    },
  };
}

/** For zones that are nowhere, such as the sample's. */
function tiles(entries: Entry[], height: number, width: number): EChartsOption {
  const sorted = entries.toSorted((a, b) => (a.place.id < b.place.id ? -1 : 1));
  const across = Math.min(sorted.length, Math.ceil(Math.sqrt((sorted.length * width) / height)));
  const axis = (length: number) => ({
    type: 'category' as const,
    show: false,
    data: [...Array(length).keys()],
  });
  return {
    grid: { left: 0, right: 0, top: 0, bottom: 0, outerBoundsMode: 'none' },
    xAxis: axis(across),
    yAxis: { ...axis(Math.ceil(sorted.length / across)), inverse: true },
    tooltip: {
      ...tooltipLook(),
      trigger: 'item',
      formatter: (item) => tipOf((item as Item).name, [sorted[(item as Item).dataIndex]!]),
    },
    series: {
      type: 'scatter',
      symbol: 'roundRect',
      symbolSize: [width / across - 3, height / Math.ceil(sorted.length / across) - 3],
      emphasis: { disabled: true },
      label: { show: width / across > 44, formatter: '{b}' },
      data: sorted.map((entry, index) => ({
        name: entry.place.id,
        value: [index % across, Math.floor(index / across)],
        itemStyle: { color: fillOf(entry), opacity: entry.isOld ? 0.5 : 1 },
      })),
    },
  };
}

/** `outlines` are those of the entries' countries. A country that the lake has only in parts is grey, and lists them. */
export function mapChart(
  entries: Entry[],
  outlines: Outline[],
  area: Box | undefined,
  open: (id: string) => void,
): Drawing {
  const shown = outlines.filter((outline) => !area || liesIn(outline, area));
  const height = Math.min(
    innerWidth < 760 || entries.length < FEW_ZONES ? 290 : 420,
    outlines.length > 0 ? Infinity : 80 + 12 * entries.length,
  );
  return {
    height,
    legend: [
      ...scaleLegend(MAP_STOPS),
      ...(entries.some(({ value }) => value === null)
        ? [{ label: 'No figure', color: 'var(--map-lake)' }]
        : []),
      ...(entries.some(({ value, isOld }) => isOld && value !== null)
        ? [{ label: 'Pale: an earlier hour', color: 'transparent' }]
        : []),
    ],
    open,
    option: (width) =>
      outlines.length > 0 ? countries(entries, shown, height, width) : tiles(entries, height, width),
  };
}
