import { isSheet, SHEET_SHAPES, type Layer, type Stack, type Warning } from '@fss-stack/core';
import type { Fabrication } from './design.js';

/** Values written to a file are rounded, which must not carry a design past a limit it sits on. */
const ROUNDING = 1e-5;

function describeLength(metres: number): string {
  const [scale, unit] = metres < 1e-3 ? [1e6, 'µm'] : [1e3, 'mm'];
  return `${Number((metres * scale).toPrecision(5))} ${unit}`;
}

function narrowestOf(layer: Layer): number {
  return isSheet(layer) ? SHEET_SHAPES[layer.kind].narrowestFeature(layer) : Infinity;
}

function thicknessOf(stack: Stack): number {
  let total = 0;
  for (const layer of stack.layers) if (layer.kind === 'slab') total += layer.thickness;
  return total;
}

/**
 * For each limit of fabrication, the share of it by which the stack oversteps: negative where it
 * keeps to it. Stacks of the same layers give lists of the same length.
 */
export function fabricationExcess(stack: Stack, fabrication: Fabrication = {}): number[] {
  const { minFeature, maxThickness } = fabrication;
  const excess: number[] = [];
  if (minFeature) {
    for (const layer of stack.layers) {
      if (isSheet(layer)) excess.push(Math.max(-1e3, 1 - narrowestOf(layer) / minFeature));
    }
  }
  if (maxThickness) excess.push(thicknessOf(stack) / maxThickness - 1);
  return excess;
}

/** A warning for each limit of fabrication that the stack breaks: `min-feature`, `max-thickness`. */
export function checkFabrication(stack: Stack, fabrication: Fabrication = {}): Warning[] {
  const { minFeature = 0, maxThickness = Infinity } = fabrication;
  const warnings: Warning[] = [];
  const widths = stack.layers.map(narrowestOf);
  const layers = [...widths.keys()].filter((index) => widths[index] < minFeature * (1 - ROUNDING));
  if (layers.length > 0) {
    const message =
      `The narrowest metal or gap is ${describeLength(Math.min(...widths))}, below the minFeature of ` +
      `${describeLength(minFeature)} (${layers.map((index) => `layers[${index}]`).join(', ')}).`;
    warnings.push({ code: 'min-feature', message, layers });
  }
  const thickness = thicknessOf(stack);
  if (thickness > maxThickness * (1 + ROUNDING)) {
    const message =
      `The stack is ${describeLength(thickness)} thick, above the maxThickness of ` +
      `${describeLength(maxThickness)}.`;
    warnings.push({ code: 'max-thickness', message });
  }
  return warnings;
}
