import { InputError } from '@fss-stack/core';
import { runWithPauses } from './steps.js';
import { TASKS } from './table.js';
import type { Executor, Task, TaskContext } from './task.js';

/**
 * Does one task on this thread, and lets the event loop in as it goes. The result depends only on
 * the task, the problem and the models, unless a deadline or a signal cuts it short.
 */
export async function runTask(task: Task, context: TaskContext): Promise<unknown> {
  if (!Object.hasOwn(TASKS, task?.kind)) {
    throw new InputError('invalid-task', `There is no task of the kind "${task?.kind}".`, 'kind');
  }
  const { deadline } = task;
  const mustStop = (): boolean =>
    context.signal?.aborted === true || (deadline !== undefined && Date.now() > deadline);
  return runWithPauses(TASKS[task.kind](task as never, context), mustStop);
}

/** The executor that runs every task on this thread. */
export function inProcess(context: TaskContext): Executor {
  return { concurrency: 1, run: (task) => runTask(task, context) };
}
