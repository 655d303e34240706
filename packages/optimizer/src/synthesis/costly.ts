import { InputError } from '@fss-stack/core';
import type { Found } from '../search/tasks.js';
import type { Steps } from '../tasks/steps.js';

/** A tolerance at which the costly model takes its lowest level as it is. */
export const DRAFT = 0.03;

/**
 * Work on a costly model, told to wind up after so many steps: unlike a time limit, that leaves it
 * repeatable. A stack that is too large for the model is one that the search passes over.
 */
export function* limited<Item>(work: Steps<Found<Item>>, mostSteps: number): Steps<Found<Item>> {
  try {
    let state = work.next(false);
    for (let steps = 1; !state.done; steps++) state = work.next((yield) || steps > mostSteps);
    return state.value;
  } catch (error) {
    if (error instanceof InputError && error.code === 'too-large')
      return { items: [], evaluations: 0 };
    throw error;
  }
}
