import { isSheet, type Layer, type Medium, type Stack } from '@fss-stack/core';

const isSize = (value = 0): boolean => value >= 0 && value < Infinity;
const isPositive = (value = 1): boolean => value > 0 && value < Infinity;

function isMedium({ permittivity, lossTangent }: Medium): boolean {
  return isPositive(permittivity) && isSize(lossTangent);
}

function hasUsableNumbers(layer: Layer): boolean {
  if (layer.kind === 'slab') return isSize(layer.thickness) && isMedium(layer);
  if (layer.kind === 'touchstone') return true;
  if (!isSize(layer.resistance)) return false;
  if (layer.kind === 'lumped') return isSize(layer.inductance) && isSize(layer.capacitance);
  const { period, ratio, conductivity } = layer;
  return isPositive(period) && isSize(ratio) && ratio <= 1 && isPositive(conductivity);
}

/**
 * Whether the values have made a stack that can be solved. It is the quick part of `validateStack`,
 * which is too slow for every evaluation: only what a variable can break.
 */
export function isSolvable({ incident, exit, layers }: Stack): boolean {
  let onSheet = false;
  for (const layer of layers) {
    if (!hasUsableNumbers(layer)) return false;
    if (layer.kind === 'slab') onSheet &&= layer.thickness === 0;
    else if (isSheet(layer)) {
      if (onSheet) return false;
      onSheet = true;
    }
  }
  return isMedium(incident) && (exit === 'ground' ? !onSheet : isMedium(exit));
}

/**
 * The edges of what is solvable, as numbers that may not be positive, so that a search can follow
 * them: a `width` may outgrow its period, and a thickness may be a difference.
 */
export function solvableExcess({ layers }: Stack, lengthScale: number): number[] {
  const excess: number[] = [];
  for (const layer of layers) {
    if (layer.kind === 'slab') excess.push(-layer.thickness / lengthScale);
    else if (isSheet(layer)) excess.push(Math.abs(layer.ratio - 0.5) - 0.5);
  }
  return excess;
}
