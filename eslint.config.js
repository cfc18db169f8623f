import js from '@eslint/js';
import regexp from 'eslint-plugin-regexp';
import globals from 'globals';
import ts from 'typescript-eslint';

// A layer imports only from itself and from those after it.
const LAYERS = [
  'report',
  'source',
  'storage',
  'ensemble',
  'analysis',
  'results',
  'model',
  'realization',
  'eclipse',
  'frame',
  'io',
  'table',
  'series',
  'base',
];

/** Forbids the files of a folder in src to import the paths that match. */
const forbid = (folder, regex, message) => ({
  files: [`src/${folder}/**`],
  rules: {
    'no-restricted-imports': ['error', { patterns: [{ regex, message }] }],
    'no-restricted-syntax': ['error', { selector: `ImportExpression[source.value=/${regex}/]`, message }],
  },
});

// The commands reach data only through the package's entry points. They share the helpers that word messages,
// and the guard of their files.
const publicOnly = forbid(
  'cli',
  `^(\\.\\.\\x2F)+(${LAYERS.join('|')})\\x2F(?!(errors|file-guard|names|send|command-names|table-formats|wording)\\.js$)`,
  'The commands use only what users can use: import from index.js, eclipse.js or plot.js.',
);

const direction = LAYERS.map((layer, depth) => {
  const above = `^(\\.\\.\\x2F)+(${['cli', ...LAYERS.slice(0, depth), 'index'].join('|')})\\b`;
  return forbid(layer, above, `src/${layer} imports only from the layers below it.`);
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
    rules: { 'no-nested-ternary': 'error', 'no-multi-assign': 'error', 'no-return-assign': ['error', 'always'] },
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
  publicOnly,
);
