// The Now dashboard's forecast. A band needs fields of fixed names, so the chart is of one zone at a time.
import { AxisPlacement, GraphDrawStyle, LineInterpolation } from '@grafana/grafana-foundation-sdk/common';
import { DETAILED_ZONES } from '../services/report/browser/figures.js';
import { HOUR_MS } from '../services/base/durations.js';
import { type Field, intensity, price, share, timeAxis } from './fields.js';
import { overTime, table } from './panels.js';
import { BEST_TITLE, FORECAST_TITLE } from './replay.js';
import { chosen, IN_TIME_RANGE, type Source } from './source.js';
import { EVERY_ZONE, oneZoneVariable, ZONE } from './zones.js';

export const forecastVariable = () =>
  oneZoneVariable('forecast_zone', 'Forecast for', { 'forecast.hours': { $exists: true } });

const inBestWindow = {
  $and: [
    { $gt: [{ $add: ['$$this.date', HOUR_MS] }, '$forecast.best.start'] },
    { $lt: ['$$this.date', '$forecast.best.end'] },
  ],
};

const measured = {
  $map: { input: '$hours', in: { date: '$$this.date', measured: '$$this.carbon_intensity' } },
};
const ahead = {
  $map: {
    input: '$forecast.hours',
    in: { $mergeObjects: ['$$this', { best: { $cond: [inBestWindow, '$$this.carbon_intensity', null] } }] },
  },
};

// The plugin leaves out a field that no row has, so a zone without prices shows nothing of them.
const prices = { $ifNull: ['$prices.hours', []] };

const hours: Source = {
  collection: 'recent_hours',
  stages: [
    { $match: { zone: chosen('forecast_zone') } },
    { $project: { hour: { $concatArrays: [measured, ahead, prices] } } },
    { $unwind: '$hour' },
    { $group: { _id: '$hour.date', hour: { $mergeObjects: '$hour' } } },
    { $replaceWith: '$hour' },
    { $match: { date: IN_TIME_RANGE } },
    { $sort: { date: 1 } },
  ],
};

const painted = (fixedColor: string, custom: Record<string, unknown>) => [
  { id: 'color', value: { mode: 'fixed', fixedColor } },
  ...Object.entries(custom).map(([name, value]) => ({ id: `custom.${name}`, value })),
];

export const forecastChart = () =>
  overTime(FORECAST_TITLE, hours, [
    intensity('measured', 'Measured'),
    intensity('carbon_intensity', 'Forecast'),
    intensity('low', 'Low'),
    intensity('high', 'High'),
    intensity('best', 'Best window'),
    price('price_eur_mwh', 'Wholesale price'),
  ])
    .overrideByName('measured', painted('text', { lineWidth: 2 }))
    .overrideByName(
      'carbon_intensity',
      painted('blue', { lineWidth: 2, lineStyle: { fill: 'dash', dash: [10, 10] } }),
    )
    .overrideByName('low', painted('light-blue', { lineWidth: 0 }))
    .overrideByName('high', painted('light-blue', { lineWidth: 0, fillBelowTo: 'Low', fillOpacity: 20 }))
    .overrideByName(
      'best',
      painted('green', { drawStyle: GraphDrawStyle.Bars, barAlignment: 1, fillOpacity: 50, lineWidth: 0 }),
    )
    .overrideByName(
      'price_eur_mwh',
      painted('orange', {
        axisPlacement: AxisPlacement.Right,
        lineInterpolation: LineInterpolation.StepAfter,
      }),
    )
    .description('Eight hours in ten should fall between Low and High. Of average intensity, not marginal.')
    .noValue('No zone has a forecast for this time range. The table below says why')
    .span(24);

const hasPassed = {
  $cond: [
    '$forecast.best.start_now',
    { $gte: ['$$NOW', { $add: ['$forecast.made', HOUR_MS] }] },
    { $gte: ['$$NOW', '$forecast.best.end'] },
  ],
};

const advice = {
  $switch: {
    branches: [
      {
        case: { $not: '$forecast' },
        then: `No recent hours, or not among the ${DETAILED_ZONES} zones that are forecast`,
      },
      { case: '$forecast.refusal', then: '$forecast.refusal' },
      { case: hasPassed, then: 'Out of date: no run since' },
      { case: '$forecast.best.start_now', then: 'Start now' },
    ],
    default: 'Wait for the best start',
  },
};

const time = (name: string, label: string, path: string): Field => ({
  ...timeAxis(label, 'D MMM YYYY HH:mm'),
  name,
  value: { $toLong: path },
});

const saving = {
  $cond: [
    { $gt: ['$forecast.best.now', 0] },
    { $multiply: [100, { $subtract: [1, { $divide: ['$forecast.best.expected', '$forecast.best.now'] }] }] },
    null,
  ],
};

const thisHour = { $dateTrunc: { date: '$$NOW', unit: 'hour' } };
const priceNow = {
  $first: {
    $map: {
      input: { $filter: { input: prices, cond: { $eq: ['$$this.date', thisHour] } } },
      in: '$$this.price_eur_mwh',
    },
  },
};

export const bestTimes = () =>
  table(
    BEST_TITLE,
    {
      ...EVERY_ZONE,
      stages: [
        ...EVERY_ZONE.stages,
        { $set: { rank: { $ifNull: ['$forecast.rank', DETAILED_ZONES + 1] } } },
        { $sort: { rank: 1, zone_label: 1 } },
      ],
    },
    [
      ZONE,
      { name: 'advice', label: 'Advice', value: advice },
      time('start', 'Best start (UTC)', '$forecast.best.start'),
      { ...intensity('expected', 'Expected'), value: { $ifNull: ['$forecast.best.expected', null] } },
      { ...share('saving', 'Saving'), value: saving },
      { ...price('price', 'Price then'), value: { $ifNull: ['$prices.best_eur_mwh', null] } },
      { ...price('price_now', 'Price now'), value: { $ifNull: [priceNow, null] } },
      time('made', 'Forecast made (UTC)', '$forecast.made'),
    ],
  )
    .description(
      'Within a day of the forecast. The saving is against a start at the time when it was made. ' +
        'Prices, where a zone has them, are wholesale day-ahead prices, and no bill.',
    )
    .inspect(true)
    .span(24);
