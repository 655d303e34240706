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
  const areAlike = (a: IncidenceMask, b: IncidenceMask): boolean =>
    thetaOf(a) === thetaOf(b) &&
    (model.name !== 'fullwave' || (thetaOf(a) === 0 && isCentred)) &&
    haveSameBands(a, b);
  return all.filter((i) => !masks.some((other, j) => j < i && areAlike(masks[i], other)));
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
  if (needsFullwave(stack)) return outer;
  const repeats = (a: IncidenceMask, b: IncidenceMask): boolean =>
    thetaOf(a) === thetaOf(b) && haveSameBands(a, b);
  return outer.filter((i) => !outer.some((j) => j < i && repeats(masks[i], masks[j])));
}
