import { testBuild } from '../../../cli/test/support/cli.js';
import { CHROMIUM } from './launch.js';

/** Builds the page before any test file starts, since Vite allows one build of it at a time. */
export function setup() {
  if (CHROMIUM) testBuild({ page: true });
  else console.warn('Skipped the browser tests: no Chromium is on the PATH or in $CHROMIUM.');
}
