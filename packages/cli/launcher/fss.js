#!/usr/bin/env node
// Starts the command, or as worker.js a worker, from the script and V8 bytecode beside this file.
// That halves the time of a quick command. Without bytecode for this Node, the script is compiled.
import { createRequire } from 'node:module';

// Importing a built-in module would load everything that it exports, and requiring it does not.
const require = createRequire(import.meta.url);
const { existsSync, readFileSync } = require('node:fs');
const { Script } = require('node:vm');

const source = new URL('./command.cjs', import.meta.url);
const thisNode = `${process.version}-${process.platform}-${process.arch}`;

// Only a guess, which decides nothing but the speed: whether this thread will run the full-wave solver.
const args = process.argv.slice(2);
const solves =
  import.meta.url.endsWith('/worker.js') ||
  (['simulate', 'check', 'sweep'].includes(args[0]) &&
    !args.some((arg) => /(^|=)(quasistatic|circuit|--help)$/.test(arg)));

// Node 20 spends more time optimising a short job than running it. Its inlined `map` gives arrays of
// another kind than the built-in one, so that all their readers are compiled twice.
if (solves && process.versions.v8.startsWith('11.')) {
  require('node:v8').setFlagsFromString(
    '--no-turbo-inline-array-builtins --interrupt-budget=150000',
  );
}

const role = solves ? 'solver' : 'command';
export const bytecode = new URL(`./${role}-${thisNode}.bytecode`, import.meta.url);

export const script = new Script(readFileSync(source, 'utf8'), {
  filename: source.href,
  cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined,
});
script.runInThisContext()(require, import.meta.url);
