import js from '@eslint/js';
import typescript from 'typescript-eslint';
import { cycles } from './scripts/lint/cycles.js';
import { layering } from './scripts/lint/layering.js';
import { spreadArguments } from './scripts/lint/spread-arguments.js';

const root = import.meta.dirname;

/** The architecture: a place imports only from its own row and the rows above it. */
const layouts = {
  '.': [
    ['errors', 'basics'],
    ['xml'],
    ['xquery'],
    ['summary'],
    ['store'],
    ['vectors'],
    ['reconstruct'],
    ['planner'],
    ['relational'],
    ['cluster'],
    ['index', 'database'],
    ['cli', 'server'],
  ],
  planner: [['algebra'], ['rewrites'], ['physical'], ['joins'], ['operators'], ['crew']],
};

/** What is recursive by its nature: the grammars, items that hold items, and nodes that lead to their snapshot's nodes. */
const recursive = [
  ['xquery/syntax/grammar/'],
  ['test/planner/random/xquery/'],
  ['xquery/model/node.ts', 'xquery/model/node-test.ts'],
  ['xquery/model/item.ts', 'xquery/model/array.ts', 'xquery/model/map.ts', 'xquery/model/function.ts'],
  ['store/read/snapshot.ts', 'store/read/navigator.ts', 'store/read/stored-node.ts'],
];

export default typescript.config(
  { ignores: ['dist/', 'out/', '**/assembly/compiled.js'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    plugins: { twigdb: { rules: { cycles, layering } } },
    languageOptions: { globals: { Buffer: 'readonly', process: 'readonly', console: 'readonly', URL: 'readonly' } },
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    rules: {
      'twigdb/layering': ['error', { root, layouts, publicApi: ['index', 'basics'] }],
      'twigdb/cycles': ['error', { root, recursive }],
    },
  },
  {
    ignores: ['test/**'],
    rules: { 'no-restricted-syntax': ['error', ...spreadArguments] },
  },
  {
    files: ['**/*.ts'],
    ignores: ['test/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
);
