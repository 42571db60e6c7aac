// Choosing zones, and naming them. `recent_hours` has a document for each zone.
import { DETAILED_ZONES } from '../services/report/browser/figures.js';
import type { Field } from './fields.js';
import { choicesOf, chosen, type Source, variable } from './source.js';

const ZONES = 'recent_hours';
const FEW = 5;
const FIRST_FEW = { value: 'first', text: `First ${FEW} zones` };

/** With its id, since two zones can have one name. */
export const zoneLabel = (name: unknown) => ({ $ifNull: [{ $concat: [name, ' (', '$zone', ')'] }, '$zone'] });

export const ZONE: Field = { name: 'zone', label: 'Zone', value: '$zone_label' };

export const zoneVariable = () =>
  variable('zones', 'Zone', FIRST_FEW, {
    collection: ZONES,
    stages: [
      { $project: { value: '$zone', text: zoneLabel('$name') } },
      { $sort: { text: 1 } },
      { $group: { _id: null, choices: { $push: '$$ROOT' } } },
      { $project: { choices: { $concatArrays: [[FIRST_FEW], '$choices'] } } },
      { $unwind: '$choices' },
      { $replaceWith: '$choices' },
    ],
  });

/** One of the zones whose document matches. Grafana falls back on the first, which is of most interest. */
export const oneZoneVariable = (name: string, label: string, match: object) =>
  variable(
    name,
    label,
    { value: '', text: '' },
    {
      collection: ZONES,
      stages: [
        { $match: match },
        { $set: { rank: { $ifNull: ['$forecast.rank', DETAILED_ZONES + 1] } } },
        { $sort: { rank: 1, zone: 1 } },
        { $project: { value: '$zone', text: zoneLabel('$name') } },
      ],
    },
  )
    .multi(false)
    .includeAll(false);

const firstFew = [
  { $match: { $expr: { $in: [FIRST_FEW.value, choicesOf('zones')] } } },
  { $project: { text: zoneLabel('$name') } },
  { $sort: { text: 1 } },
  { $limit: FEW },
];

/** A result's rows for the chosen zones, each with a `zone_label`. `_id` is a row's place in its result. */
export const ofZones = (collection: string, ...more: object[]): Source => ({
  collection,
  stages: [
    { $lookup: { from: ZONES, pipeline: firstFew, as: 'few' } },
    { $match: { $or: [{ zone: chosen('zones') }, { $expr: { $in: ['$zone', '$few._id'] } }] } },
    {
      $lookup: {
        from: ZONES,
        localField: 'zone',
        foreignField: '_id',
        pipeline: [{ $project: { name: 1 } }],
        as: 'about',
      },
    },
    { $set: { zone_label: zoneLabel({ $first: '$about.name' }) } },
    { $sort: { _id: 1 } },
    ...more,
  ],
});

export const EVERY_ZONE: Source = {
  collection: ZONES,
  stages: [{ $set: { zone_label: zoneLabel('$name') } }, { $sort: { zone_label: 1 } }],
};
