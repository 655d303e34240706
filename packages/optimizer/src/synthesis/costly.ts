import { InputError } from '@fss-stack/core';
import type { Found } from '../search/tasks.js';
import type { Steps } from '../tasks/steps.js';
import type { Shop } from './shop.js';
import { sheetCount, type Sketch } from './sketch.js';

/** An oblique wave has half the symmetry and both polarisations, and costs about so many normal ones. */
const OBLIQUE_WAVES = 8;
/** Sheets² × dimensions × normal waves × steps that a search of a draft may take: some seconds. */
const DRAFT_WORK = 3e4;

/** The steps that a stack like this one can have on a draft, of up to `most`. */
export function draftSteps({ views }: Shop, sketch: Sketch, most: number): number {
  const waves = views.reduce(
    (sum, { scope }) => sum + (scope.incidence.thetaDeg > 0 ? OBLIQUE_WAVES : 1),
    0,
  );
  const work = sheetCount(sketch) ** 2 * (sketch.parts.length + 1) * waves;
  return Math.min(most, Math.max(4, Math.round(DRAFT_WORK / work)));
}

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
