import type { Dataset } from '../../lake/datasets.js';

interface BuiltIn {
  /** A short name that `query` takes too. */
  alias?: string;
  /** A lake has the result only with this dataset. */
  needs?: Dataset;
  /** Its rows are not published, and only the report or other jobs read them. */
  onlyFor?: 'report' | 'jobs';
}

/** In the order that they run and are listed in. Each is the file of that name in jobs/. */
export const BUILT_IN: Record<string, BuiltIn> = {
  query1_yearly: { alias: 'query1' },
  query2_means: { onlyFor: 'jobs' },
  query2_monthly: {},
  query2_rankings: { alias: 'query2' },
  plants_by_country: {},
  plants_by_fuel: {},
  country_profile: {},
  daily_profile_totals: { onlyFor: 'jobs' },
  daily_profile: {},
  daily_percentiles: {},
  coverage: {},
  generation_by_fuel: { needs: 'generation' },
  imports_by_origin: { needs: 'supply' },
  zones: {},
  report_estimates: { needs: 'electricity', onlyFor: 'report' },
  report_origins: { needs: 'supply', onlyFor: 'report' },
  report_overestimates: { needs: 'plants', onlyFor: 'report' },
};

export const BUILT_IN_RESULTS = Object.keys(BUILT_IN).filter((name) => !BUILT_IN[name]!.onlyFor);

export const ALIASES = new Map(
  Object.entries(BUILT_IN).flatMap(([name, { alias }]) => (alias ? [[alias, name]] : [])),
);
