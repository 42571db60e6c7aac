import { GENERATED_SOURCE } from '../../lake/datasets.js';
import { capacityAfter, YEARS } from './grid.js';
import { Random } from './random.js';
import { type ByFuel, FUELS, type Zone } from './zones.js';

export const PLANTS_HEADER =
  'country,country_long,name,gppd_idnr,capacity_mw,latitude,longitude,primary_fuel,' +
  'commissioning_year,owner,source,estimated_generation_gwh_2017\n';

const TYPICAL_MW: ByFuel = { Coal: 900, Gas: 600, Hydro: 350, Nuclear: 1800, Solar: 180, Wind: 220 };
const FIRST_BUILT: ByFuel = { Coal: 1965, Gas: 1985, Hydro: 1935, Nuclear: 1975, Solar: 2010, Wind: 2002 };

/** Lines in WRI's 1.3 layout that share out a country's capacity and generation of the last year. */
export function plantLines(country: Zone, generationGwh: ByFuel): string[] {
  const random = new Random(`plants ${country.id}`);
  const capacity = capacityAfter(country, YEARS.length - 0.5);
  return FUELS.flatMap((fuel) => {
    const totalMw = capacity[fuel] * country.meanDemandMw;
    const sizes = Array.from({ length: Math.ceil(totalMw / TYPICAL_MW[fuel]) }, () =>
      random.between(0.3, 1.7),
    );
    const totalSize = sizes.reduce((sum, size) => sum + size, 0);
    return sizes.map((size, index) => {
      const cells = [
        `${country.id}X`,
        country.name,
        `${country.name} ${fuel} ${index + 1}`,
        `${country.id}-${fuel.toUpperCase()}-${index + 1}`,
        ((totalMw * size) / totalSize).toFixed(1),
        (country.latitude + random.between(-2, 2)).toFixed(4),
        (country.longitude + random.between(-2, 2)).toFixed(4),
        fuel,
        Math.floor(random.between(FIRST_BUILT[fuel], YEARS[0])),
        `${country.name} Power`,
        GENERATED_SOURCE,
        ((generationGwh[fuel] * size) / totalSize).toFixed(2),
      ];
      return `${cells.join(',')}\n`;
    });
  });
}
