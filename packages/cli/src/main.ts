#!/usr/bin/env node
import { runWithinCap } from './address-space.js';
import { run } from './run.js';

void runWithinCap(() => run(process.argv.slice(2))).then((code) => (process.exitCode = code));
