import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import typescript from 'typescript-eslint';

export default defineConfig(
  globalIgnores(['dist', 'release', '.cache', 'test-results', '**/*.generated.ts']),
  js.configs.recommended,
  typescript.configs.recommended,
  {
    rules: {
      eqeqeq: 'error',
      // Control characters are this program's subject.
      'no-control-regex': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['{electron,renderer,shared,build}/**/*.{ts,tsx}'],
    ignores: ['electron/engine/kernel/assembly/**'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
      '@typescript-eslint/await-thenable': 'error',
      '@typescript-eslint/consistent-type-imports': ['error', { fixStyle: 'inline-type-imports' }],
      // These are large, and are loaded in the middle of synchronous code the first time that they are needed.
      '@typescript-eslint/no-require-imports': [
        'error',
        { allow: ['^iconv-lite$', 'regexpp$', '^node:zlib$', '^node:crypto$'] },
      ],
    },
  },
  {
    files: ['{electron,shared}/**/*.ts'],
    ignores: ['electron/cli/output.ts', 'electron/startup/standard-error.ts', 'electron/engine/base/make-folder.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        ...[
          'MemberExpression[object.name="console"]',
          'MemberExpression[object.name="process"][property.name=/^std(out|err)$/]',
          'ImportSpecifier[imported.name=/^std(out|err)$/]',
          'CallExpression[callee.name=/^write/][arguments.0.raw=/^[12]$/]',
        ].map((selector) => ({ selector, message: 'Use `output` or `say`, which make text inert for a terminal.' })),
        {
          selector: 'ImportSpecifier[imported.name=/^mkdir(Sync)?$/]',
          message: 'Use `makeFolder`, which cannot hang.',
        },
      ],
    },
  },
  {
    files: ['test/**/*.cjs'],
    languageOptions: { sourceType: 'commonjs', globals: { process: 'readonly', __dirname: 'readonly' } },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  { files: ['build/run.mjs'], languageOptions: { globals: { process: 'readonly' } } },
  {
    files: ['renderer/**/*.{ts,tsx}'],
    plugins: { 'react-hooks': reactHooks },
    rules: {
      'react-hooks/rules-of-hooks': 'error',
      'react-hooks/exhaustive-deps': 'error',
      'no-restricted-syntax': [
        'error',
        { selector: '[name=/^(dangerouslySetInnerHTML|innerHTML)$/]', message: 'File text and names are never HTML.' },
      ],
    },
  },
);
