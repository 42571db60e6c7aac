import { count, max, type PlantRow, sum } from 'gridlake';
import { mergeStats, oneName, type Stats, statsOf, total } from './running.js';

// What both plant jobs work out for a group of plants, once for each variant.

export const TOTAL_COLUMNS = {
  plants: 'int',
  capacity_mw: 'double?',
  estimated_generation_gwh: 'double?',
  plants_with_estimate: 'int',
} as const;

export const TOTAL_AGGREGATES = {
  country: max('country'),
  plants: count(),
  capacity_mw: sum('capacity_mw'),
  estimated_generation_gwh: sum('estimated_generation_gwh'),
  plants_with_estimate: count('estimated_generation_gwh'),
};

interface Totals {
  country: string | null;
  plants: number;
  capacity: Stats;
  generation: Stats;
}

export const totalsOf = (
  plant: Pick<PlantRow, 'country' | 'capacity_mw' | 'estimated_generation_gwh'>,
): Totals => ({
  country: plant.country,
  plants: 1,
  capacity: statsOf(plant.capacity_mw),
  generation: statsOf(plant.estimated_generation_gwh),
});

export const mergeTotals = (a: Totals, b: Totals): Totals => ({
  country: oneName(a.country, b.country),
  plants: a.plants + b.plants,
  capacity: mergeStats(a.capacity, b.capacity),
  generation: mergeStats(a.generation, b.generation),
});

export const totalsRow = ({ country, plants, capacity, generation }: Totals) => ({
  country,
  plants,
  capacity_mw: total(capacity),
  estimated_generation_gwh: total(generation),
  plants_with_estimate: generation.count,
});
