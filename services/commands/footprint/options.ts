import {
  flagOf,
  number,
  type Option,
  type Options,
  path,
  toggle,
  type Values,
  whole,
} from '../../base/options.js';
import { PERIOD_OPTIONS } from '../../base/period-options.js';
import { METER_OPTIONS } from '../../meters/meter-options.js';

const saying = <Value>(about: string, option: Option<Value>): Option<Value> => ({ ...option, about });

export const CONTRACT_OPTIONS = {
  contract: path('file', 'The hourly output of clean power that was bought for the site.'),
  contractShare: number(
    'percent',
    "The site's share of that output. 100 by default.",
    'a percentage above 0, up to 100',
    (percent) => percent > 0 && percent <= 100,
  ),
  contractColumn: saying("The contract's column, if it has several.", METER_OPTIONS.energyColumn),
  contractTz: saying("The time zone of the contract's times, if not the site's.", METER_OPTIONS.tz),
  contractUnit: saying("The contract's unit, if it names none.", METER_OPTIONS.unit),
  contractMeter: saying(
    "Which of the contract's plants, or all, if its rows are of several.",
    METER_OPTIONS.meter,
  ),
  contractStamp: saying("What the contract's timestamps mark, if it does not show.", METER_OPTIONS.stamp),
} satisfies Options;

/** What may differ from site to site. Each is a flag, and a column of a table of sites. */
export const SITE_OPTIONS = {
  from: saying("Only from this year, month or day on, in the site's own time.", PERIOD_OPTIONS.from),
  to: saying('Only up to and including this year, month or day.', PERIOD_OPTIONS.to),
  intensity: number(
    'grams',
    'A fixed intensity in gCO2eq/kWh, for a site whose zone has no hourly data.',
    // Reports give 0.35 kg, and no grid averages over 2 kg.
    'grams per kWh: 0, or from 2 to 2000. 0.35 kg is 350',
    (grams) => grams === 0 || (grams >= 2 && grams <= 2000),
  ),
  shift: whole('percent', 1, 100, "Add the saving from moving this percentage of each day's energy."),
  partial: toggle('Answer for the rest, where over 5% of the energy falls in hours with no grid figure.'),
  ...CONTRACT_OPTIONS,
  ...METER_OPTIONS,
} satisfies Options;

export type SiteOptions = Values<typeof SITE_OPTIONS>;

/** These of the given options, without the unset ones, so that they can be compared and sent to a thread. */
export const picked = <Table extends Options>(table: Table, given: object): Values<Table> =>
  Object.fromEntries(
    Object.keys(table)
      .map((name): [string, unknown] => [name, Reflect.get(given, name)])
      .filter(([, value]) => value !== undefined),
  ) as Values<Table>;

/** `energy_column` for `energyColumn`. */
export const columnOf = (option: string): string => flagOf(option).slice(2).replaceAll('-', '_');
