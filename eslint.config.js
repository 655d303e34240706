import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { noFolderCycles } from './scripts/lint/no-folder-cycles.js';

const LIBRARIES = ['core', 'cascade', 'fullwave', 'optimizer', 'formats'];
const PACKAGES = [...LIBRARIES, 'web', 'cli'];

/** The packages from which each one may import. */
const USES = {
  core: [],
  cascade: ['core'],
  fullwave: ['core', 'cascade'],
  optimizer: ['core'],
  formats: ['core'],
  web: LIBRARIES,
  cli: LIBRARIES,
};
const USES_TYPES_OF = { formats: ['optimizer'] };

/** What browsers, their workers and Node all have, and that reaches nothing outside the program. */
const PORTABLE_GLOBALS = [
  'AbortController',
  'AbortSignal',
  'TextDecoder',
  'TextEncoder',
  'URL',
  'WebAssembly',
  'atob',
  'btoa',
  'clearTimeout',
  'performance',
  'queueMicrotask',
  'setTimeout',
  'structuredClone',
];

function restrictedImports(name) {
  const patterns = PACKAGES.filter((other) => !USES[name].includes(other)).map((other) => ({
    regex: `^@fss-stack/${other}(/internal)?$`,
    allowTypeImports: USES_TYPES_OF[name]?.includes(other) ?? false,
    message: `${name} may not depend on the code of ${other}: see docs/architecture.md.`,
  }));
  patterns.push({
    regex: `^@fss-stack/(?!\\w+/internal$)[^/]+/|^(\\.\\./)+(packages/)?(${PACKAGES.join('|')})/(src|dist)/`,
    message: 'Import another package by its name alone.',
  });
  if (name !== 'cli') {
    patterns.push({
      regex: `^(node:.*|${builtinModules.join('|')})$`,
      message: `${name} runs in browsers, so it may not use Node.`,
    });
  }
  return ['error', { patterns }];
}

function restrictedGlobals(name) {
  const allowed = {
    ...globals.es2023,
    ...(name === 'cli' ? globals.node : {}),
    ...(name === 'web' ? { ...globals.browser, ...globals.worker } : {}),
  };
  const names = Object.keys({ ...globals.node, ...globals.browser, ...globals.worker })
    .filter((global) => !(global in allowed) && !PORTABLE_GLOBALS.includes(global))
    .map((global) => ({ name: global, message: `It is not there wherever ${name} runs.` }));
  return ['error', { globals: names, checkGlobalObject: true }];
}

export default defineConfig(
  // The AssemblyScript sources are not TypeScript, and their own compiler checks them.
  { ignores: ['**/dist/', 'coverage/', 'fixtures/', 'packages/*/assembly/'] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-import-type-side-effects': 'error',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  { files: ['**/*.{js,mjs,cjs}'], languageOptions: { globals: globals.node } },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['packages/*/src/**/*.{ts,tsx}', 'bench/**/*.ts', 'validation/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      'max-lines': ['error', 400],
    },
  },
  {
    files: ['**/test/**'],
    rules: {
      '@typescript-eslint/no-explicit-any': 'off',
      '@typescript-eslint/no-non-null-assertion': 'off',
    },
  },
  {
    files: ['{packages/*/src,bench,validation,scripts}/**/*.{js,ts,tsx}'],
    plugins: { local: { rules: { 'no-folder-cycles': noFolderCycles } } },
    rules: { 'local/no-folder-cycles': 'error' },
  },
  PACKAGES.map((name) => ({
    files: [`packages/${name}/src/**/*.{ts,tsx}`],
    rules: {
      'no-restricted-imports': restrictedImports(name),
      'no-restricted-globals': restrictedGlobals(name),
    },
  })),
  {
    files: LIBRARIES.map((name) => `packages/${name}/src/**/*.{ts,tsx}`),
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: 'ImportExpression:not([source.value=/^\\./])',
          message: 'A library imports other packages statically, where the direction is checked.',
        },
      ],
    },
  },
);
