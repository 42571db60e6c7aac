import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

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
    ],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ group: ['**/cli/**'], message: 'Nothing imports the command line.' }] },
      ],
    },
  },
);
