import { existsSync } from 'node:fs';
import type { RunOptions } from '../pipeline/options.js';
import type { Output } from './flags.js';
import { terminal } from './terminal.js';

export interface Settings extends RunOptions {
  asOf?: string;
  output?: Output;
  orSample?: boolean;
  schedule?: { cron?: string; tz?: string };
}

/** What commander parsed from flags and variables. */
export type Flags = Omit<Settings, 'zones' | 'unit'> & { zone?: string[]; inbox?: string[]; config?: string };

const DEFAULT_CONFIG = 'gridlake.config.json';

/** Lays flags and variables over the config file. */
export async function settingsOf<F extends Flags>(flags: F, sources: string[] = []): Promise<Settings & F> {
  const file = flags.config ?? (existsSync(DEFAULT_CONFIG) ? DEFAULT_CONFIG : undefined);
  const config = file === undefined ? {} : (await import('./config.js')).readConfig(file);
  // An empty variable counts as unset, as Compose passes them.
  const given = Object.fromEntries(Object.entries(flags).filter(([, value]) => value !== '')) as F;
  return {
    ...config,
    ...given,
    ...(flags.zone && { zones: flags.zone }),
    ...(flags.inbox && { inboxes: flags.inbox }),
    ...(sources.length > 0 && { sources }),
    reporter: terminal,
  };
}
