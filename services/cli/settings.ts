import { existsSync } from 'node:fs';
import type { PeriodOptions } from '../engine/session/period.js';
import type { RunOptions } from '../pipeline/options.js';
import type { Output, OUTPUTS } from './flags.js';
import { terminal } from './terminal.js';

export interface Settings extends RunOptions, PeriodOptions {
  asOf?: string;
  output?: Output;
  orSample?: boolean;
  schedule?: { cron?: string; tz?: string };
}

/** What commander parsed from flags and variables. */
export type Flags = Omit<Settings, 'zones' | 'unit' | 'output'> & {
  zone?: string[];
  inbox?: string[];
  config?: string;
  output?: (typeof OUTPUTS)[number];
  outFile?: string;
};

const DEFAULT_CONFIG = 'gridlake.config.json';

/** Lays flags and variables over the config file. `inputs` are files that --out-file must not replace. */
export async function settingsOf<F extends Flags>(
  flags: F,
  sources: string[] = [],
  inputs = sources,
): Promise<Settings & Omit<F, 'output'>> {
  const file = flags.config ?? (existsSync(DEFAULT_CONFIG) ? DEFAULT_CONFIG : undefined);
  const config = file === undefined ? {} : (await import('./config.js')).readConfig(file);
  // An empty variable counts as unset, as Compose passes them.
  const given = Object.fromEntries(Object.entries(flags).filter(([, value]) => value !== '')) as F;
  const merged = { ...config, ...given };
  const { output, lake, orSample } = merged as Flags;
  // After an offline `npm start`, the only data is in a lake that no command looks at by itself.
  const asksDefaultLake = lake === undefined && sources.length === 0 && !orSample;
  if (asksDefaultLake && !existsSync('lake/manifest.json') && existsSync('lake-sample/manifest.json'))
    terminal.notice('There is no ./lake yet. For the generated sample, add --lake lake-sample');
  return {
    ...merged,
    output:
      output === 'parquet' || flags.outFile !== undefined
        ? (await import('./out-file.js')).outFileOf(flags, merged, inputs)
        : output,
    ...(flags.zone && { zones: flags.zone }),
    ...(flags.inbox && { inboxes: flags.inbox }),
    ...(sources.length > 0 && { sources }),
    reporter: terminal,
  };
}
