// Grafana makes one alert of each row: its texts are the labels, and it fires if its one number is above 0.
import { HOUR_MS } from '../services/base/durations.js';
import { BASES } from '../services/lake/bases.js';
import { DATASOURCE, queryOf, type Source } from './source.js';

const STALE_HOURS = 12;
/** EIA publishes once a day. The alert and the scheduler's log call its feed late at the same age. */
const EIA_STALE_HOURS = BASES.eia.lateAfterHours;

const rule = (
  uid: string,
  title: string,
  summary: string,
  source: Source,
  fields: Record<string, unknown>,
) => ({
  uid: `gridlake-${uid}`,
  title,
  condition: 'B',
  data: [
    {
      refId: 'A',
      datasourceUid: DATASOURCE.uid,
      relativeTimeRange: { from: 600, to: 0 },
      model: queryOf(source, fields),
    },
    {
      refId: 'B',
      datasourceUid: '__expr__',
      relativeTimeRange: { from: 0, to: 0 },
      model: {
        refId: 'B',
        type: 'math',
        expression: '$A > 0',
      },
    },
  ],
  for: '0s',
  // No run yet, or no feed.
  noDataState: 'OK',
  execErrState: 'Error',
  annotations: { summary },
});

const failedRun = rule(
  'failed-run',
  'The last run failed',
  'The pipeline dashboard has its error.',
  { collection: 'runs', stages: [{ $sort: { date: -1 } }, { $limit: 1 }] },
  { failed: { $toInt: { $eq: ['$outcome', 'failed'] } } },
);

const age = { $subtract: ['$$NOW', '$latest.date'] };
const limit = { $cond: [{ $regexMatch: { input: '$feed', regex: '^eia:' } }, EIA_STALE_HOURS, STALE_HOURS] };

// A week of blanks has no latest value, and is stale too.
const staleFeed = rule(
  'stale-feed',
  'A feed is stale',
  'The Now dashboard has the age of its latest figure.',
  { collection: 'recent_hours', stages: [{ $match: { feed: { $ne: null } } }, { $sort: { _id: 1 } }] },
  {
    zone: 1,
    feed: 1,
    stale: { $toInt: { $or: [{ $not: '$latest' }, { $gt: [age, { $multiply: [limit, HOUR_MS] }] }] } },
  },
);

export const alerts = {
  apiVersion: 1,
  groups: [{ orgId: 1, name: 'gridlake', folder: 'gridlake', interval: '1m', rules: [failedRun, staleFeed] }],
};
