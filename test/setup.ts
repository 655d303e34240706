// Runs anew for each test file, unlike the modules that the files share.
import { afterAll } from 'vitest';
import { removeScratch } from '../packages/cli/test/support/cli.js';

afterAll(removeScratch);
