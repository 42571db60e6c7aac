import { VizOrientation } from '@grafana/grafana-foundation-sdk/common';
import { board } from '../board.js';
import { count, type Field } from '../fields.js';
import { banner, bars, groupedBars, lines, table } from '../panels.js';
import { IN_TIME_RANGE } from '../source.js';
import { EVERY_ZONE, ZONE } from '../zones.js';

const runs = { collection: 'runs', stages: [{ $match: { date: IN_TIME_RANGE } }, { $sort: { date: 1 } }] };
const lastRuns = (limit: number) => ({
  collection: 'runs',
  stages: [{ $sort: { date: -1 } }, { $limit: limit }],
});

const state = { $cond: ['$late_at', { $cond: [{ $gte: ['$$NOW', '$late_at'] }, 'Late', 'Current'] }, ''] };
const ages = {
  ...EVERY_ZONE,
  stages: [...EVERY_ZONE.stages, { $set: { state } }, { $sort: { state: -1, zone_label: 1 } }],
};

const timings = { collection: 'bench_timings', stages: [{ $sort: { _id: 1 } }] };
const sizes = {
  collection: 'bench_timings',
  stages: [
    { $group: { _id: '$format', size_bytes: { $max: '$size_bytes' } } },
    { $sort: { size_bytes: -1 } },
  ],
};

const OUTCOME: Field = { name: 'outcome', label: 'Outcome' };
const DURATION: Field = { name: 'seconds', label: 'Duration', unit: 's', decimals: 1 };
const FORMAT: Field = { name: 'format', label: 'Format' };
const CASE: Field = {
  name: 'case',
  label: 'Case',
  value: { $concat: ['$engine', ', ', '$query', ', ', '$api'] },
};
const median = (phase: string, label: string): Field => ({ name: `${phase}_median_ms`, label, unit: 'ms' });

const NO_TIMINGS = 'Not measured on this data yet. It fills by itself after the first run';

export const pipeline = board(
  'pipeline',
  'Pipeline health and formats',
  [
    banner(
      lastRuns(1),
      {
        ...OUTCOME,
        label: 'Last run',
        value: { $cond: [{ $and: [{ $eq: ['$outcome', 'ok'] }, '$leftOut'] }, 'partial', '$outcome'] },
      },
      {
        ok: { text: 'Succeeded', color: 'green' },
        partial: { text: 'Succeeded, but left something out: see below', color: 'orange' },
        failed: { text: 'Failed: see the error below', color: 'red' },
      },
    ),
    table('Age of every zone', ages, [
      ZONE,
      { name: 'feed', label: 'Feed', value: { $ifNull: ['$feed', ''] } },
      {
        name: 'age',
        label: 'Age of the newest figure',
        unit: 's',
        decimals: 1,
        value: { $divide: [{ $subtract: ['$$NOW', '$newest'] }, 1000] },
      },
      { name: 'state', label: 'State' },
    ])
      .description('A run can succeed while a feed brings nothing new. Late feeds come first.')
      .span(24),
    table('Last 50 runs', lastRuns(50), [
      { name: 'date', label: 'Start', unit: 'dateTimeAsIso' },
      OUTCOME,
      DURATION,
      count('rows', 'Rows ingested'),
      { name: 'error', label: 'Error', value: { $ifNull: ['$error', ''] } },
      { name: 'leftOut', label: 'Left out', value: { $ifNull: ['$leftOut', ''] } },
    ])
      .inspect(true)
      .span(24),
    lines('Duration of runs', runs, OUTCOME, DURATION).span(24),
    groupedBars('Median time by format', timings, CASE, FORMAT, median('total', 'Total'))
      .orientation(VizOrientation.Horizontal)
      .noValue(NO_TIMINGS)
      .height(12),
    bars(
      'Size by format',
      sizes,
      { ...FORMAT, value: '$_id' },
      { name: 'size_bytes', label: 'Size', unit: 'decbytes' },
    )
      .noValue(NO_TIMINGS)
      .height(12),
    table('Load and execution', timings, [
      CASE,
      FORMAT,
      median('load', 'Load'),
      median('execution', 'Execution'),
      median('total', 'Total'),
      count('runs', 'Timed runs'),
    ]).span(24),
  ],
  'now-24h',
);
