// Which of a mask's incidences have to be solved, on a stack of plain patches and grids.
import { isSheet, type Model, type Stack } from '@fss-stack/core';
import { needsFullwave } from '../design/rules.js';
import type { IncidenceMask } from './limits.js';

const thetaOf = ({ scope }: IncidenceMask): number => scope.incidence.thetaDeg;

function haveSameBands(a: IncidenceMask, b: IncidenceMask): boolean {
  return (
    a.bands.length === b.bands.length && a.bands.every(({ band }, i) => band === b.bands[i].band)
  );
}

/** Of some incidences with equal θ and bands, only the first of those that are alike. */
function withoutRepeats(
  masks: readonly IncidenceMask[],
  indices: readonly number[],
  areAlikeAt: (thetaDeg: number) => boolean = () => true,
): number[] {
  const repeats = (a: IncidenceMask, b: IncidenceMask): boolean =>
    thetaOf(a) === thetaOf(b) && areAlikeAt(thetaOf(a)) && haveSameBands(a, b);
  return indices.filter((i) => !indices.some((j) => j < i && repeats(masks[i], masks[j])));
}

/**
 * The indices of the incidences that repeat no earlier one. The closed forms do not know the azimuth,
 * and at normal incidence neither do centred squares.
 */
export function distinctIncidences(
  masks: readonly IncidenceMask[],
  stack: Stack,
  model: Pick<Model, 'name'>,
): number[] {
  const all = [...masks.keys()];
  if (masks.length < 2 || needsFullwave(stack)) return all;
  const isCentred = !stack.layers.some((layer) => isSheet(layer) && layer.shift);
  return withoutRepeats(
    masks,
    all,
    (theta) => model.name !== 'fullwave' || (theta === 0 && isCentred),
  );
}

/** Of those, the ones at the least and the greatest θ, between which the others mostly lie. */
export function outerIncidences(
  masks: readonly IncidenceMask[],
  stack: Stack,
  model: Pick<Model, 'name'>,
): number[] {
  const distinct = distinctIncidences(masks, stack, model);
  if (distinct.length < 3 || needsFullwave(stack)) return distinct;
  return distinct.filter((i) => {
    const thetas = masks.filter((other) => haveSameBands(masks[i], other)).map(thetaOf);
    return [Math.min(...thetas), Math.max(...thetas)].includes(thetaOf(masks[i]));
  });
}

/** Of those, the first azimuth at each θ. */
export function oneAzimuthEach(
  masks: readonly IncidenceMask[],
  stack: Stack,
  model: Pick<Model, 'name'>,
): number[] {
  const outer = outerIncidences(masks, stack, model);
  return needsFullwave(stack) ? outer : withoutRepeats(masks, outer);
}
