// node warm-up.js LAUNCHER ARGUMENTS…
// Runs a command, and adds the functions that each of its threads has compiled to that thread's bytecode.
import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import threads from 'node:worker_threads';

const { isMainThread, parentPort, workerData } = threads;
if (isMainThread) process.argv.splice(1, 1);

threads.Worker = class extends threads.Worker {
  constructor(url, options) {
    const data = { ...options.workerData, launcher: url.href };
    super(new URL(import.meta.url), { ...options, workerData: data });
  }
};

const launcher = isMainThread ? pathToFileURL(process.argv[1]).href : workerData.launcher;
const { script, bytecode } = await import(launcher);
const save = () => writeFileSync(bytecode, script.createCachedData());

if (!isMainThread) {
  // A worker is ended without notice, so it saves before it gives its result.
  const post = parentPort.postMessage.bind(parentPort);
  parentPort.postMessage = (reply) => {
    if ('value' in reply) save();
    post(reply);
  };
} else if (process.argv[2] !== 'optimize') {
  // After a search, the worker has set flags that this thread's bytecode must not have.
  process.on('exit', save);
}
