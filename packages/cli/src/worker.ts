import { parentPort, workerData } from 'node:worker_threads';
import { performJob, type Job } from './batch/job.js';
import { createLane } from './pool/lane.js';
import { taskRunner } from './pool/task-runner.js';
import type { WorkerRole } from './pool/threads.js';

const port = parentPort;
if (!port) throw new Error('worker.js runs only as a worker thread of fss.');
const role = workerData as WorkerRole;

if (role.role === 'tasks') {
  const perform = taskRunner(role.source, role.model);
  port.on(
    'message',
    createLane(role.nextTicket, perform, (reply) => port.postMessage(reply)),
  );
} else {
  port.on('message', (job: Job) => {
    void performJob(job).then((outcome) => port.postMessage(outcome));
  });
}
