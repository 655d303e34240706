import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defaultExclude, defineConfig } from 'vitest/config';

const packages = fileURLToPath(new URL('packages', import.meta.url));
const alias = [
  { find: /^@fss-stack\/(\w+)$/, replacement: `${packages}/$1/src/index.ts` },
  { find: /^@fss-stack\/(\w+)\/internal$/, replacement: `${packages}/$1/src/internal.ts` },
];

const BROWSER = ['packages/web/test/browser/*.test.ts'];
const DOCS = ['test/docs.test.ts'];

/** These reload modules, or leave the time of a false clock in them. */
const ISOLATED = [
  'packages/cascade/test/sweep.test.ts',
  'packages/fullwave/test/linear/solve-blocks.test.ts',
  'packages/optimizer/test/search/stopping.test.ts',
];

// A project that extended the root's options would take no notice of --maxWorkers.
const project = (name, options) => ({
  resolve: { alias },
  test: {
    name,
    isolate: false,
    setupFiles: ['test/setup.ts'],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    ...options,
  },
});

export default defineConfig({
  test: {
    // By default one core is left idle, which on two doubles the time.
    maxWorkers: Math.min(availableParallelism(), 8),
    projects: [
      project('browser', { include: BROWSER, globalSetup: 'packages/web/test/browser/setup.ts' }),
      project('docs', { include: DOCS }),
      project('isolated', { include: ISOLATED, isolate: true }),
      project('shared', {
        include: ['packages/*/test/**/*.test.ts', 'test/**/*.test.ts'],
        exclude: [...defaultExclude, ...BROWSER, ...DOCS, ...ISOLATED],
      }),
    ],
  },
});
