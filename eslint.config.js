import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import imports, { createNodeResolver } from 'eslint-plugin-import-x';
import ts from 'typescript-eslint';

/** A folder of src/ imports only those that follow it here. */
// prettier-ignore
const ROOMS = [
  'server', 'console', 'api', 'admin', 'replication', 'subscription', 'history', 'catalogue/contracts', 'publish', 'inquiry',
  'catalogue/health', 'catalogue/search', 'context', 'client', 'wsdl', 'identity',
  'taxonomy', 'keys', 'store', 'soap', 'wire', 'model', 'support',
];

const importsPointDown = ROOMS.slice(1).map((room, index) => ({
  target: `src/${room}`,
  from: ROOMS.slice(0, index + 1).map((above) => `src/${above}`),
  message: 'Imports point down the table in docs/architecture.md.',
}));

export default defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  {
    files: ['**/*.ts', '**/*.tsx'],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      curly: ['error', 'multi-line'],
      '@typescript-eslint/consistent-type-assertions': ['error', { assertionStyle: 'never' }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true, allowBoolean: true }],
    },
  },
  {
    files: ['src/**/*.ts', 'src/**/*.tsx'],
    plugins: { imports },
    settings: {
      'import-x/extensions': ['.ts', '.tsx'],
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts', '.tsx', '.js'] } })],
    },
    rules: {
      'imports/no-restricted-paths': ['error', { zones: importsPointDown }],
      'imports/no-cycle': ['error', { ignoreExternal: true }],
    },
  },
  {
    // Tests carry no annotations, so the rules that follow unannotated values are off for them.
    files: ['test/**'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': 'off',
      '@typescript-eslint/no-unsafe-argument': 'off',
      '@typescript-eslint/no-unsafe-assignment': 'off',
      '@typescript-eslint/no-unsafe-call': 'off',
      '@typescript-eslint/no-unsafe-member-access': 'off',
      '@typescript-eslint/no-unsafe-return': 'off',
      '@typescript-eslint/restrict-plus-operands': 'off',
      '@typescript-eslint/restrict-template-expressions': 'off',
    },
  },
  {
    files: ['examples/**/*.js'],
    languageOptions: { globals: { console: 'readonly', process: 'readonly', URL: 'readonly' } },
  },
  {
    files: ['assets/**/*.js'],
    languageOptions: { globals: { document: 'readonly', fetch: 'readonly', window: 'readonly' } },
  },
);
