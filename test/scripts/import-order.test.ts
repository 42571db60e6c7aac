import { ESLint } from 'eslint';
import typescript from 'typescript-eslint';
import { expect, test } from 'vitest';
import { ROOT } from '../support/gridlake.ts';

const eslint = new ESLint({
  cwd: ROOT,
  overrideConfig: typescript.configs.disableTypeChecked,
  ruleFilter: ({ ruleId }) => ruleId === 'gridlake/import-order',
});

test.each([
  ['duckdb/quote.ts', "import type { Format } from '../lake/datasets.js';", 'duckdb comes before lake'],
  ['lake/datasets.ts', "await import('../engine/api.js');", 'lake comes before engine'],
  [
    'table/cursor.ts',
    "import type { Table } from './table.js';",
    'Import cycle: table/cursor.ts > table/table.ts',
  ],
  ['commands/cleanest.ts', "import '../../jobs/ties.js';", 'commands comes before ../jobs'],
  ['cli/bench.ts', "import '../../bench/race.js';", 'cli comes before ../bench'],
  ['unplaced/new.ts', "import '../base/errors.js';", 'Give services/unplaced its place'],
])('ESLint refuses in %s: %s', async (file, code, message) => {
  const [{ messages }] = await eslint.lintText(code, { filePath: `${ROOT}services/${file}` });
  expect(messages).toMatchObject([{ severity: 2, message: expect.stringContaining(message) }]);
});
