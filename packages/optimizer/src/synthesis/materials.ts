// The rules and first guesses of synthesis take each material as one number. The search then solves
// the materials themselves.
import type { Medium } from '@fss-stack/core';
import { isPlainMedium, travellingIndexSquared } from '@fss-stack/core/internal';
import type { SynthesisProblem } from '../design/design.js';
import { centreOf } from '../design/rules.js';

/** The εμ of each material of a problem, in the middle of its mask. */
export interface Densities {
  readonly slabs: readonly number[];
  /** 1 for a ground plane. */
  readonly exit: number;
}

const known = new WeakMap<SynthesisProblem, Densities>();

export function densitiesOf(problem: SynthesisProblem): Densities {
  let densities = known.get(problem);
  if (!densities) {
    const { slabs, exit, mask } = problem;
    // A plasma carries no wave, and counts as vacuum.
    const of = (medium: Medium): number =>
      isPlainMedium(medium)
        ? medium.permittivity
        : Math.max(1, travellingIndexSquared(medium, centreOf(mask)));
    densities = { slabs: slabs.map(of), exit: exit === 'ground' ? 1 : of(exit) };
    known.set(problem, densities);
  }
  return densities;
}
