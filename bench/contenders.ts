import { join } from 'node:path';
import { answersIn } from './answers.js';
import { type Command, gridlake } from './command.js';
import type { Peer } from './peers.js';
import type { Contender } from './race.js';
import type { Workspace } from './workspace.js';

const SLOW_PEER_SECONDS = 120;

export const parquetOf = (lake: string): string => join(lake, 'electricity', 'parquet');

/** Query 1 and Query 2, a process each. */
const bothQueries = (name: string, commandOf: (query: string) => Command): Contender => ({
  name,
  commands: ['query1', 'query2'].map(commandOf),
  answers: ([yearly, rankings]) => ({ query1_yearly: yearly!, query2_rankings: rankings! }),
});

export const ourQueries = (name: string, lake: string, ...flags: string[]): Contender =>
  bothQueries(name, (query) => gridlake('query', query, '--lake', lake, '--output', 'csv', ...flags));

export const peerQueries = (
  name: string,
  peer: Peer,
  script: string,
  lake: string,
  format = 'parquet',
): Contender => ({
  ...bothQueries(name, (query) => peer(script, query, join(lake, 'electricity', format))),
  onceAboveSeconds: SLOW_PEER_SECONDS,
});

/** `gridlake run` into `lake` and `results` in a folder of the workspace, which is emptied first. */
export function ourRun(name: string, workspace: Workspace, folder: string, sources: string[]): Contender {
  const out = workspace.path(folder, 'results');
  return {
    name,
    prepare: () => workspace.clear(folder),
    commands: [gridlake('run', ...sources, '--lake', workspace.path(folder, 'lake'), '--out', out)],
    answers: () => answersIn(out),
  };
}
