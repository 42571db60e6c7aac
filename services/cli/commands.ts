import type { Command } from '../commands/command.js';

/** Only the command that is called is loaded: each file costs a millisecond of every query. */
export const COMMANDS = new Map<string, () => Promise<{ default: Command }>>([
  ['run', () => import('../commands/run.js')],
  ['ingest', () => import('../commands/ingest.js')],
  ['query', () => import('../commands/query.js')],
  ['footprint', () => import('../commands/footprint.js')],
  ['cleanest', () => import('../commands/cleanest.js')],
  ['forecast', () => import('../commands/forecast.js')],
  ['when', () => import('../commands/when.js')],
  ['sql', () => import('../commands/sql.js')],
  ['status', () => import('../commands/status.js')],
  ['history', () => import('../commands/history.js')],
  ['diff', () => import('../commands/diff.js')],
  ['restore', () => import('../commands/restore.js')],
  ['drop', () => import('../commands/drop.js')],
  ['prune', () => import('../commands/prune.js')],
  ['sample', () => import('../commands/sample.js')],
  ['bench', () => import('../commands/bench.js')],
  ['schedule', () => import('../server/schedule.js')],
  ['serve', () => import('../server/serve.js')],
]);
