import { board } from '../board.js';
import { CARBON, CFE, count, type Field, share, YEAR } from '../fields.js';
import { bars, table } from '../panels.js';
import { chosen, countryVariable, type Source } from '../source.js';

const ofCountries = (collection: string, ...more: object[]): Source => ({
  collection,
  stages: [{ $match: { country_code: chosen('countries') } }, { $sort: { _id: 1 } }, ...more],
});

const COUNTRY: Field = {
  name: 'country',
  label: 'Country',
  value: { $ifNull: ['$country', '$country_code'] },
};
const FUEL: Field = { name: 'fuel', label: 'Fuel', value: '$_id' };
const CAPACITY = count('capacity_mw', 'Capacity (MW)');
const GENERATION = count('estimated_generation_gwh', 'Estimated generation (GWh)');

const fuels = ofCountries(
  'plants_by_fuel',
  { $group: { _id: '$fuel', capacity_mw: { $sum: '$capacity_mw' } } },
  { $sort: { capacity_mw: -1 } },
);

export const plants = board('plants', 'Power plants', [
  bars(
    'Estimated generation in a year (GWh), top 15',
    ofCountries('plants_by_country', { $limit: 15 }),
    COUNTRY,
    GENERATION,
  )
    .noValue('No power plants yet. Put the WRI database in ./data')
    .height(12),
  bars('Capacity by fuel (MW)', fuels, FUEL, CAPACITY).height(12),
  table('Countries', ofCountries('plants_by_country'), [
    COUNTRY,
    count('plants', 'Plants'),
    CAPACITY,
    GENERATION,
    count('plants_with_estimate', 'Plants with an estimate'),
  ]).height(11),
  table('Fossil capacity and carbon intensity', ofCountries('country_profile'), [
    COUNTRY,
    YEAR,
    share('fossil_capacity_pct', 'Fossil capacity'),
    CARBON,
    CFE,
  ]).height(11),
]).withVariable(countryVariable());
