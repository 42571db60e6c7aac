import { type Answers, requireSameAnswers } from '../answers.js';
import type { Case } from '../case.js';
import { gridlake } from '../command.js';
import { parquetOf } from '../contenders.js';
import { installPeers } from '../peers.js';
import { race } from '../race.js';
import { compare, within } from '../table.js';

export const ingest: Case = async (setting) => {
  const { workspace } = setting;
  const sample = await workspace.sample(setting.zones);
  const peer = await installPeers(workspace);
  const written = workspace.path('written');
  const prepare = (): Promise<void> => workspace.clear('written');
  const query1On = async (parquet: string): Promise<Answers> => ({
    query1_yearly: (await workspace.execute(peer('duckdb_queries.py', 'query1', parquet))).stdout,
  });

  const [ours, duckdb] = await race(setting, [
    {
      name: 'gridlake',
      prepare,
      commands: [gridlake('ingest', sample, '--lake', written)],
      answers: () => query1On(parquetOf(written)),
    },
    {
      name: 'DuckDB to CSV and Parquet',
      prepare,
      commands: [peer('duckdb_ingest.py', sample, written)],
      answers: () => query1On(workspace.path('written', 'parquet')),
    },
  ]);
  requireSameAnswers(ours, duckdb);
  const cause = 'we also write Avro, which needs deflate, hash every file, and check each row in JavaScript.';
  return [{ ...compare('World: checked ingest to three formats', ours, [duckdb], within(1.4)), cause }];
};
