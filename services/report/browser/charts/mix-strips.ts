import type { Figure } from '../figures.js';
import { FUEL_BANDS } from '../fuels.js';
import { valueAxis } from '../kit/axes.js';
import { fixed, hourly, percent } from '../kit/format.js';
import { numberColumn } from '../kit/table.js';
import { color, keyOf } from '../kit/theme.js';
import { PRICE } from '../prices.js';
import { line } from './line.js';
import { cell, type Moment, type Strip } from './strip.js';

export interface Band {
  label: string;
  tone: string;
}

type Layer = Band & { figureAt: (moment: Moment) => Figure };

/** An area between so few steps would be a few slopes, or nothing. */
const MOST_BARS = 62;

/** A layer that a step lacks takes no room, or it would tear those above it. */
function stackOf(moments: Moment[], layers: Layer[]): ReturnType<Strip['series']> {
  const stack = layers[0]!.tone;
  if (moments.length <= MOST_BARS)
    return layers.map(({ figureAt, tone }) => ({
      type: 'bar',
      stack,
      color: color(tone),
      barCategoryGap: '6%',
      emphasis: { disabled: true },
      data: moments.map((moment) => figureAt(moment) ?? NaN),
    }));
  const isKnown = moments.map((moment) => layers.some(({ figureAt }) => figureAt(moment) !== null));
  return layers.map(({ figureAt, tone }) => ({
    ...line(
      moments.map((moment, index) => (isKnown[index] ? (figureAt(moment) ?? 0) : null)),
      tone,
      0,
    ),
    stack,
    stackStrategy: 'all',
    areaStyle: { opacity: 1 },
  }));
}

export function fuelStrip(moments: Moment[]): Strip | undefined {
  const isShare = !moments.some(({ cells }) => FUEL_BANDS.some(({ id }) => cells[`${id}_mw`]));
  const unit = isShare ? '%' : 'MW';
  const layers = FUEL_BANDS.map((band) => ({
    ...band,
    figureAt: cell(`${band.id}_${isShare ? 'pct' : 'mw'}`),
  })).filter(({ figureAt }) => moments.some(figureAt));
  if (layers.length === 0) return undefined;
  // The margin is fixed, and a large zone's megawatts would not fit there.
  const inGigawatts = (axis = valueAxis()) => ({
    ...axis,
    axisLabel: { ...axis.axisLabel, formatter: (mw: number) => (mw / 1000).toLocaleString('en') },
  });
  return {
    name: isShare ? 'Share of generation' : 'Generation, GW',
    height: 170,
    axis: () => (isShare ? valueAxis('%', 100) : inGigawatts()),
    series: () => stackOf(moments, layers),
    legend: layers.map(keyOf),
    linesAt: (moment) =>
      layers
        .filter(({ figureAt }) => figureAt(moment))
        .reverse()
        .map((layer) => ({ ...keyOf(layer), value: hourly(layer.figureAt(moment)), detail: unit })),
    columns: layers.map(({ label, figureAt }) => numberColumn(label, unit, 1, figureAt)),
  };
}

/** In percent of the supply, on the mean. Tracing finds a trace of every country. */
const LEAST_ORIGIN = 0.3;
const ORIGINS_IN_A_TIP = 4;

/** The zone's own share would dwarf the others, so it is the room above them. */
export function originStrip(
  moments: Moment[],
  home: string,
  bandOf: (code: string) => Band,
): Strip | undefined {
  const codes = [...new Set(moments.flatMap(({ cells }) => Object.keys(cells)))].flatMap(
    (name) => /^from_(\w+)_mw$/.exec(name)?.[1] ?? [],
  );
  const megawatts = (moment: Moment, of: string[]): number =>
    of.reduce((sum, code) => sum + (moment.cells[`from_${code}_mw`] ?? 0), 0);
  const shareOf =
    (of: string[]) =>
    (moment: Moment): Figure =>
      megawatts(moment, codes) > 0 ? (100 * megawatts(moment, of)) / megawatts(moment, codes) : null;
  const totalOf = (of: string[]): number => moments.reduce((sum, moment) => sum + megawatts(moment, of), 0);
  const totals = new Map(codes.map((code) => [code, totalOf([code])]));
  const sorted = codes
    .filter((code) => totals.get(code)! > 0)
    .sort((a, b) => totals.get(b)! - totals.get(a)!);
  const abroad = sorted.filter((code) => code !== home);
  if (abroad.length === 0) return undefined;
  const least = (totalOf(codes) * LEAST_ORIGIN) / 100;
  const small = abroad.filter((code) => totals.get(code)! < least);
  const layers = [
    ...abroad
      .filter((code) => !small.includes(code))
      .map((code) => ({ ...bandOf(code), figureAt: shareOf([code]) })),
    ...(small.length > 0
      ? [{ label: 'Other countries', tone: 'fuel-unknown', figureAt: shareOf(small) }]
      : []),
  ];
  return {
    name: 'Imports by origin, share of supply',
    height: 110,
    axis: () => ({ ...valueAxis('%'), splitNumber: 3 }),
    series: () => stackOf(moments, layers),
    legend: layers.map(keyOf),
    linesAt: (moment) =>
      layers
        .filter(({ figureAt }) => figureAt(moment))
        .sort((a, b) => b.figureAt(moment)! - a.figureAt(moment)!)
        .slice(0, ORIGINS_IN_A_TIP)
        .map((layer) => ({ ...keyOf(layer), value: percent(layer.figureAt(moment)) })),
    columns: sorted.map((code) =>
      numberColumn(`From ${bandOf(code).label}`, 'MW', 1, cell(`from_${code}_mw`)),
    ),
  };
}

export function priceStrip(moments: Moment[]): Strip | undefined {
  const priceAt = cell('price_eur_mwh');
  if (moments.every((moment) => priceAt(moment) === null)) return undefined;
  return {
    name: `Wholesale price, ${PRICE.unit}`,
    height: 84,
    // A price can be negative.
    axis: () => ({ ...valueAxis(), min: undefined, splitNumber: 2 }),
    series: () => [line(moments.map(priceAt), 'accent')],
    legend: [],
    linesAt: (moment) =>
      priceAt(moment) === null
        ? []
        : [{ label: PRICE.label, value: fixed(priceAt(moment), 2), detail: PRICE.unit }],
    columns: [numberColumn(PRICE.label, PRICE.unit, 2, priceAt)],
  };
}
