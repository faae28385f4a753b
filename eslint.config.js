import js from '@eslint/js';
import path from 'node:path';
import typescript from 'typescript-eslint';
import { spreadArguments } from './scripts/lint/spread-arguments.js';

/** The architecture: a folder imports only from its own row and the rows above it. */
const rows = [
  ['errors', 'basics'],
  ['xml'],
  ['xquery'],
  ['summary'],
  ['store'],
  ['reconstruct'],
  ['planner'],
  ['index', 'database'],
  ['cli', 'server'],
];
const rowOf = (place) => rows.findIndex((row) => row.includes(place));
const placeOf = (file) =>
  path
    .relative(import.meta.dirname, file)
    .split(path.sep)[0]
    .replace(/\.[jt]s$/, '');

const layering = {
  create(context) {
    const from = placeOf(context.filename);
    if (rowOf(from) < 0) return {};
    const check = ({ source }) => {
      if (typeof source?.value !== 'string' || !source.value.startsWith('.')) return;
      const to = placeOf(path.resolve(path.dirname(context.filename), source.value));
      if (to === 'package.json') return;
      if (rowOf(to) < 0 || rowOf(to) > rowOf(from)) {
        context.report({ node: source, message: `${from} may not import from ${to}, which is not above it.` });
      } else if (rowOf(from) === rows.length - 1 && rowOf(to) < rowOf(from) && to !== 'index' && to !== 'basics') {
        context.report({ node: source, message: `${from} may use the public API (index.ts) only.` });
      }
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};

export default typescript.config(
  { ignores: ['dist/', 'out/'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    plugins: { twigdb: { rules: { layering } } },
    languageOptions: { globals: { Buffer: 'readonly', process: 'readonly', console: 'readonly', URL: 'readonly' } },
    rules: {
      'twigdb/layering': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    ignores: ['test/**', 'planner/**'],
    rules: { 'no-restricted-syntax': ['error', ...spreadArguments] },
  },
  {
    files: ['**/*.ts'],
    ignores: ['test/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
);
