import { exploreTask, finishTask, probeTask, refineTask, verifyTask } from '../search/tasks.js';
import { inventTask } from '../synthesis/invent.js';
import { assessTask, polishTask, settleTask } from '../synthesis/tasks.js';
import { climbTask } from '../tolerance/climb.js';
import { envelopeTask } from '../tolerance/envelope.js';
import { samplesTask } from '../tolerance/samples.js';
import { sensitivityTask } from '../tolerance/sensitivity.js';
import type { Steps } from './steps.js';
import type { TaskContext } from './task.js';

/** What runs each kind of task. */
export const TASKS: Readonly<
  Record<string, (task: never, context: TaskContext) => Steps<unknown>>
> = {
  explore: exploreTask,
  refine: refineTask,
  probe: probeTask,
  finish: finishTask,
  verify: verifyTask,
  invent: inventTask,
  settle: settleTask,
  polish: polishTask,
  assess: assessTask,
  samples: samplesTask,
  sensitivity: sensitivityTask,
  envelope: envelopeTask,
  climb: climbTask,
};
