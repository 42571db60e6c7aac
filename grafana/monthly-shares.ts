import { VisibilityMode } from '@grafana/grafana-foundation-sdk/common';
import { type Field, MONTH } from './fields.js';
import { groupedBars, stacked } from './panels.js';
import { chosen } from './source.js';

interface Shares {
  /** A built-in result with a row for each zone, month and band. */
  result: string;
  /** The variable that chooses one zone. */
  variable: string;
  band: Field;
  /** An expression that sorts the bands from the bottom up. */
  order: unknown;
  value: Field;
}

/** One zone's months as bars, split into shares. */
export function monthlyShares(title: string, { result, variable, band, order, value }: Shares) {
  const stages = [
    { $match: { zone: chosen(variable) } },
    { $set: { order } },
    { $sort: { date: 1, order: 1 } },
  ];
  return stacked(groupedBars(title, { collection: result, stages }, MONTH, band, value))
    .max(100)
    .showValue(VisibilityMode.Never)
    .xTickLabelSpacing(100);
}
