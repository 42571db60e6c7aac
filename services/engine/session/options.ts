import { choice, list, type Options, path, text, type Values } from '../../base/options.js';
import type { PeriodOptions } from '../../base/period-options.js';
import { FORMATS } from '../../lake/datasets.js';
import { type VersionOptions, zonesOption } from '../../lake/open.js';

const SETTING = { config: true, ownerOnly: true } as const;

/** Which jobs run, on what, and where. */
export const ENGINE_OPTIONS = {
  zones: {
    ...zonesOption('Only these zones, by id or name, and the plants of their countries.'),
    config: true,
  },
  api: {
    ...choice(
      'api',
      ['dataframe', 'rdd'],
      'Which variant of a job runs. dataframe by default, or the only one that a job has.',
    ),
    ...SETTING,
  },
  format: { ...choice('format', FORMATS, 'Which copy of the data is read. parquet by default.'), ...SETTING },
  spark: {
    ...text('address', 'Run the jobs on Spark, at sc://host:15002.'),
    ...SETTING,
    variable: 'GRIDLAKE_SPARK',
  },
  jobs: { ...list(path('file', 'Job files, to go with the built-in jobs.')), ...SETTING, only: 'library' },
} satisfies Options;

export type EngineOptions = Values<typeof ENGINE_OPTIONS>;

export type QueryOptions = EngineOptions & VersionOptions & PeriodOptions;
