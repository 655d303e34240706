// What a stack must keep to: the design rules of manufacture, and the limits of what can be solved.
import { isSheet, SHEET_SHAPES } from '@fss-stack/core';
import type { Layer, Medium, Sheet, Stack, Warning } from '@fss-stack/core';
import { isDispersive, isPlainMedium, isTooThickForClosedForms } from '@fss-stack/core/internal';
import { mediaOf, mediumProblems } from '@fss-stack/core/internal';
import { SPACE } from '../tuning.js';
import type { Band, Fabrication } from './design.js';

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
  for (const layer of stack.layers) if ('thickness' in layer) total += layer.thickness ?? 0;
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

/**
 * The sides of a sheet over its period, which must lie from 0 to 1. A square has one, its ratio.
 * Shapes have none, since they may cross the border of their cell.
 */
export function sideToPeriodRatiosOf(sheet: Sheet): readonly number[] {
  return sheet.pattern ? [] : [sheet.ratio];
}

/** Whether any sheet has shapes or loads, or is a plate. Only the full-wave solver describes those. */
export function needsFullwave({ layers }: Stack): boolean {
  return layers.some(
    (layer) =>
      isSheet(layer) &&
      (layer.pattern !== undefined || !!layer.loads?.length || isTooThickForClosedForms(layer)),
  );
}

/** Whether a model that takes this stack may refuse the same layers with other values. */
export function mayBeRefused(stack: Stack): boolean {
  const isThick = stack.layers.some((layer) => isSheet(layer) && layer.thickness !== undefined);
  return isThick || needsFullwave(stack) || mediaOf(stack).some(isDispersive);
}

/** The frequency that stands for a mask, where a material must be taken as one number. */
export function centreOf(mask: readonly Band[]): number {
  if (mask.length === 0) return SPACE.defaultFrequencyHz;
  return Math.exp(
    mask.reduce((sum, { fromHz, toHz }) => sum + Math.log((fromHz + toHz) / 2), 0) / mask.length,
  );
}

const isRatio = (value: number): boolean => value >= 0 && value <= 1;
const isSize = (value = 0): boolean => value >= 0 && value < Infinity;
const isPositive = (value = 1): boolean => value > 0 && value < Infinity;

function isMedium(medium: Medium): boolean {
  if (!isPlainMedium(medium)) return mediumProblems('', medium).length === 0;
  return isPositive(medium.permittivity) && isSize(medium.lossTangent);
}

function hasUsableNumbers(layer: Layer): boolean {
  if (layer.kind === 'slab') return isSize(layer.thickness) && isMedium(layer);
  if (layer.kind === 'touchstone') return true;
  if (!isSize(layer.resistance)) return false;
  if (layer.kind === 'lumped') return isSize(layer.inductance) && isSize(layer.capacitance);
  return (
    isPositive(layer.period) &&
    isPositive(layer.conductivity) &&
    isSize(layer.thickness) &&
    isSize(layer.roughness) &&
    isSize(layer.relaxationTime) &&
    (layer.fill === undefined || isMedium(layer.fill)) &&
    sideToPeriodRatiosOf(layer).every(isRatio)
  );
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
    else if (isSheet(layer)) {
      for (const ratio of sideToPeriodRatiosOf(layer)) excess.push(Math.abs(ratio - 0.5) - 0.5);
    }
  }
  return excess;
}
