import { existsSync } from 'node:fs';
import type { PeriodOptions } from '../base/period-options.js';
import type { RunOptions } from '../commands/options.js';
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
  html?: string;
};

const DEFAULT_CONFIG = 'gridlake.config.json';

/**
 * Lays flags and variables over the config file. Only a command that ingests has `sources`. `inputs` are the other
 * files that it reads, which like those can never be its output.
 */
export async function settingsOf<F extends Flags>(
  flags: F,
  sources?: string[],
  inputs: string[] = [],
): Promise<Settings & Omit<F, 'output'>> {
  const file = flags.config ?? (existsSync(DEFAULT_CONFIG) ? DEFAULT_CONFIG : undefined);
  const config = file === undefined ? {} : (await import('./config.js')).readConfig(file);
  // An empty variable counts as unset, as Compose passes them.
  const given = Object.fromEntries(Object.entries(flags).filter(([, value]) => value !== '')) as F;
  const merged = { ...config, ...given };
  const { output, lake, orSample } = merged as Flags;
  // After an offline `npm start`, the only data is in a lake that no command looks at by itself.
  const asksDefaultLake = lake === undefined && !sources?.length && !orSample;
  if (asksDefaultLake && !existsSync('lake/manifest.json') && existsSync('lake-sample/manifest.json'))
    terminal.notice('There is no ./lake yet. For the generated sample, add --lake lake-sample');
  const settings = {
    ...merged,
    ...(flags.zone && { zones: flags.zone }),
    ...(flags.inbox && { inboxes: flags.inbox }),
    ...(sources?.length && { sources }),
    reporter: terminal,
  };
  const toFile = output === 'parquet' || flags.outFile !== undefined;
  if (!toFile && flags.html === undefined) return { ...settings, output };

  const [{ checkNamedFile, outFileOf }, { inputsOf }] = await Promise.all([
    import('./out-file.js'),
    import('../commands/ingest/inputs.js'),
  ]);
  const ingested = sources && flags.ingest !== false ? inputsOf(settings) : [];
  const read = [...inputs, ...ingested, ...(settings.jobs ?? []), ...(file === undefined ? [] : [file])];
  if (flags.html !== undefined) checkNamedFile('--html', flags.html, read, lake);
  return { ...settings, output: toFile ? outFileOf(flags, merged, read) : output };
}
