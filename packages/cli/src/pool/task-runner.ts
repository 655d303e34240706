import type { ModelName } from '@fss-stack/core';
import { runTask, type Task, type TaskContext } from '@fss-stack/optimizer';
import { parseSource, type DesignSource } from '../design-source.js';
import { loadModels } from '../models.js';

/** Prepares this thread for the tasks of one design. */
export function taskRunner(
  source: DesignSource,
  model: ModelName,
): (task: Task) => Promise<unknown> {
  const file = parseSource(source);
  const problem = file.design ?? file.synthesis;
  const context = loadModels(model).then((models): TaskContext => ({ problem, models }));
  return async (task) => runTask(task, await context);
}
