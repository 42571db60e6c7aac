import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import importOrder from './scripts/import-order.js';

// What is in services/, and the jobs, each importing only from those before it.
// prettier-ignore
const ORDER = [
  'base', 'duckdb', 'storage', 'table', 'meters', 'lake', 'ingest', 'feeds', 'engine', 'forecast', 'report', 'publish',
  'commands', 'server', 'index.ts', '../jobs', 'cli',
];

export default defineConfig(
  { ignores: ['dist/', 'lake*/', 'results*/', '.stack/'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: [
      'services/**/*.ts',
      'jobs/**/*.ts',
      'bench/**/*.ts',
      'stack/**/*.ts',
      'grafana/**/*.ts',
      'docker/**/*.ts',
      'nifi-flows/**/*.ts',
      'scripts/**/*.ts',
    ],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { gridlake: { rules: { 'import-order': importOrder } } },
    rules: {
      'gridlake/import-order': ['error', ORDER],
      'no-restricted-imports': [
        'error',
        { patterns: [{ group: ['**/cli/**'], message: 'Nothing imports the command line.' }] },
      ],
    },
  },
  // It describes the command line.
  { files: ['scripts/reference-commands.ts'], rules: { 'no-restricted-imports': 'off' } },
);
