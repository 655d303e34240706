// How `optimize` treats squares with only a film between them.
import { isSheet, type Stack } from '@fss-stack/core';
import { masksByIncidence } from '../mask/limits.js';
import type { DesignSpace } from '../search/space.js';
import { FILMS } from '../tuning.js';

function hasFilm({ layers }: Stack): boolean {
  let gap = Infinity;
  for (const layer of layers) {
    if (layer.kind === 'slab') gap += layer.thickness;
    if (!isSheet(layer)) continue;
    if (gap < FILMS.thickest * layer.period) return true;
    gap = 0;
  }
  return false;
}

/**
 * The iterations that finishing may take at a point whose stack has a film, and nothing at any other.
 * The lowest order does not resolve a film, so such basins are not screened on it.
 */
export function stepsOnFilms(space: DesignSpace, x: Float64Array): number | undefined {
  const stack = space.stackAt(x);
  if (!stack || !hasFilm(stack)) return undefined;
  const { work, least, most } = FILMS.steps;
  const waves = masksByIncidence(space.design).reduce(
    (sum, { scope }) => sum + (scope.incidence.thetaDeg > 0 ? FILMS.obliqueWaves : 1),
    0,
  );
  const size = stack.layers.filter(isSheet).length ** 2 * waves;
  return Math.min(most, Math.max(least, Math.round(work / size)));
}
