import { exploreTask, finishTask, refineTask, verifyTask } from '../search/tasks.js';
import type { Steps } from './steps.js';
import type { TaskContext } from './task.js';

/** What runs each kind of task. */
export const TASKS: Readonly<
  Record<string, (task: never, context: TaskContext) => Steps<unknown>>
> = {
  explore: exploreTask,
  refine: refineTask,
  finish: finishTask,
  verify: verifyTask,
};
