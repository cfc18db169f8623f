import js from '@eslint/js';
import regexp from 'eslint-plugin-regexp';
import globals from 'globals';
import ts from 'typescript-eslint';

// A layer imports only from itself and from those after it.
const LAYERS = [
  'cli',
  'report',
  'storage',
  'ensemble',
  'analysis',
  'query',
  'model',
  'realization',
  'eclipse',
  'frame',
  'io',
  'table',
  'series',
  'base',
];

const direction = LAYERS.map((layer, depth) => {
  const above = `^(\\.\\.\\x2F)+(${[...LAYERS.slice(0, depth), 'index'].join('|')})\\b`;
  const message = `src/${layer} imports only from the layers below it.`;
  return {
    files: [`src/${layer}/**`],
    rules: {
      'no-restricted-imports': ['error', { patterns: [{ regex: above, message }] }],
      'no-restricted-syntax': ['error', { selector: `ImportExpression[source.value=/${above}/]`, message }],
    },
  };
});

export default ts.config(
  { ignores: ['dist', 'docs/api', '**/.work'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.ts'], extends: [ts.configs.recommended] },
  {
    files: ['src/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
  },
  // Users' files pass through these expressions, so none may take more than linear time.
  {
    files: ['src/**/*.ts'],
    plugins: { regexp },
    rules: {
      'regexp/no-super-linear-backtracking': ['error', { report: 'potential' }],
      'regexp/no-super-linear-move': ['error', { report: 'potential' }],
    },
  },
  direction,
);
