import { InputError, type Model, type ModelName, type Models } from '@fss-stack/core';
import type { Design, SynthesisProblem } from '../design.js';

/** A piece of work as plain data. It and its result survive a structured clone, but not JSON. */
export interface Task {
  readonly kind: string;
  /** When it must return with what it has, in milliseconds since 1970. */
  readonly deadline?: number;
}

/** What a task cannot carry, and each thread therefore has its own copy of. */
export interface TaskContext {
  readonly problem: Design | SynthesisProblem;
  readonly models: Partial<Models>;
  /** Makes the tasks of this thread return early. */
  readonly signal?: AbortSignal;
}

/** Runs tasks somewhere, by calling `runTask` there. No result depends on where. */
export interface Executor {
  /** It is never handed more tasks at once than this. */
  readonly concurrency: number;
  run(task: Task): Promise<unknown>;
}

/** The model of that name, or an `InputError`. */
export function modelNamed(models: Partial<Models> | undefined, name: ModelName): Model {
  const model = models && Object.hasOwn(models, name) ? models[name] : undefined;
  if (model) return model;
  const given = Object.keys(models ?? {}).join(', ') || 'none';
  const message = `There is no model "${name}" in \`models\`, which has: ${given}.`;
  throw new InputError('invalid-option', message, 'model');
}

/** The design of a context, for the tasks that need its layers. */
export function designOf({ problem }: TaskContext): Design {
  if ('build' in problem) return problem;
  throw new InputError('invalid-design', 'This task needs a design with layers.', 'problem');
}
