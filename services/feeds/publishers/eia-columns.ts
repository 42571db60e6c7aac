import type { Fuel } from '../../lake/datasets.js';
import { changedShape, excerpt } from './answers.js';
import type { Meanings } from './feed.js';

/** One name for a series that the header of July 2024 renamed. */
const COMMON_NAMES: Record<string, string | undefined> = {
  'Hydropower Excluding Pumped Storage': 'Hydropower',
  'Hydropower and Pumped Storage': 'Hydropower',
  'Solar without Integrated Battery Storage': 'Solar',
  'Wind without Integrated Battery Storage': 'Wind',
};

const IN_BOTH_HEADERS = new Map<string, Fuel>([
  ['Coal', 'coal'],
  ['Natural Gas', 'gas'],
  ['Nuclear', 'nuclear'],
  ['All Petroleum Products', 'oil'],
  ['Hydropower', 'hydro'],
  ['Solar', 'solar'],
  ['Wind', 'wind'],
  ['Other Fuel Sources', 'unknown'],
]);

const FUEL_OF = new Map<string, Fuel>([
  ...IN_BOTH_HEADERS,
  ['Solar with Integrated Battery Storage', 'solar'],
  ['Wind with Integrated Battery Storage', 'wind'],
  ['Geothermal', 'geothermal'],
  ['Unknown Fuel Sources', 'unknown'],
]);

const STORAGE = ['Pumped Storage', 'Battery Storage', 'Other Energy Storage', 'Unknown Energy Storage'];

/** The series of an authority's table besides its fuels. The last two are 1 where they hold, and else 0. */
export const EIA_SERIES = {
  demand: 'Demand',
  total: 'Net Generation',
  imputed: 'Has an imputed fuel',
  disputed: 'Has two different rows',
};

export function eiaMeanings(authority: string): Meanings {
  // California's other fuels swing by gigawatts each way in a day, as only batteries do.
  const storage = authority === 'CISO' ? [...STORAGE, 'Other Fuel Sources'] : STORAGE;
  return {
    fuels: new Map([...FUEL_OF].filter(([name]) => !storage.includes(name))),
    storage,
    load: [EIA_SERIES.demand],
    balance: { total: EIA_SERIES.total },
    others: [EIA_SERIES.imputed, EIA_SERIES.disputed],
    plantMw: 3000,
  };
}

export interface Columns {
  count: number;
  end: number;
  demand: number;
  total: number;
  /** `imputed` is -1 where there is no such column. */
  fuels: { name: string; value: number; imputed: number }[];
}

export function columnsOf(url: string, cells: readonly string[]): Columns {
  // The later header has two typos.
  const header = cells.map((name) => name.replace(/\s+/g, ' ').replace(' witho ', ' with '));
  const lacks = (name: string) => changedShape(url, `it has no column for "${name}"`, 1);
  const adjusted = (name: string) => {
    const at = [`${name} (Adjusted)`, name].map((title) => header.indexOf(title)).find((at) => at >= 0);
    if (at === undefined) throw lacks(name);
    return at;
  };
  if (header[0] !== 'Balancing Authority') throw lacks('Balancing Authority');
  const titles = header
    .filter((title) => title.startsWith('Net Generation (MW) from '))
    .map((title) => title.replace(/ \((Adjusted|Imputed)\)$/, ''));
  const fuels = [...new Set(titles)].map((title) => {
    const name = excerpt(title.replace('Net Generation (MW) from ', ''));
    return {
      name: COMMON_NAMES[name] ?? name,
      value: adjusted(title),
      imputed: header.indexOf(`${title} (Imputed)`),
    };
  });
  for (const name of IN_BOTH_HEADERS.keys()) if (!fuels.some((fuel) => fuel.name === name)) throw lacks(name);
  return {
    count: header.length,
    end: adjusted('UTC Time at End of Hour'),
    demand: adjusted('Demand (MW)'),
    total: adjusted('Net Generation (MW)'),
    fuels,
  };
}
