import { isSheet, SHEET_SHAPES, type Layer, type Stack, type Warning } from '@fss-stack/core';
import type { SynthesisProblem } from '../design.js';
import { fabricationExcess } from '../fabrication.js';

/** A limit of fabrication binds where the stack is within this share of it. */
const BINDING = 0.02;
/** Islands of metal that cover less than this share of the area scatter next to nothing. */
const IDLE_SHARE = 0.02;

/** For a stack that misses the mask: the limits of the problem that it is up against. */
export function bindingLimits(problem: SynthesisProblem, stack: Stack): Warning[] {
  const { maxSheets, fabrication = {} } = problem;
  const binds = (key: keyof typeof fabrication): boolean =>
    fabricationExcess(stack, { [key]: fabrication[key] }).some((excess) => excess > -BINDING);
  const remedies = [
    stack.layers.filter(isSheet).length === maxSheets && 'a larger maxSheets',
    binds('minFeature') && 'a smaller minFeature',
    binds('maxThickness') && 'a larger maxThickness',
  ].filter(Boolean);
  if (remedies.length === 0) return [];
  const message = `The best stack is up against the limits given. It may gain from ${remedies.join(', or ')}.`;
  return [{ code: 'at-limits', message }];
}

/** The sheets that are there only because two slabs of one material may not touch. */
export function idleSheets(stack: Stack): Warning[] {
  const isIdle = (layer: Layer, index: number): boolean => {
    if (!isSheet(layer) || index === 0 || index === stack.layers.length - 1) return false;
    const shape = SHEET_SHAPES[layer.kind];
    return shape.topology === 'series' && shape.metalShare(layer) < IDLE_SHARE;
  };
  const layers = stack.layers.flatMap((layer, index) => (isIdle(layer, index) ? [index] : []));
  if (layers.length === 0) return [];
  const message =
    `Some sheets do little but join two slabs (${layers.map((index) => `layers[${index}]`).join(', ')}). ` +
    'Offer thicker slabs, and fewer sheets may do.';
  return [{ code: 'idle-sheets', message, layers }];
}
