import type { SheetGeometry } from './shape.js';

/** ln sec(π·ratio/2): exactly 0 at ratio 0 and infinite at 1, with full precision near both. */
export function logSecant(ratio: number): number {
  return ratio < 0.5
    ? -0.5 * Math.log1p(-(Math.sin((Math.PI / 2) * ratio) ** 2))
    : -Math.log(Math.sin((Math.PI / 2) * (1 - ratio)));
}

/** ln csc(π·ratio/2): infinite at ratio 0 and exactly 0 at 1. */
export function logCosecant(ratio: number): number {
  return ratio < 0.5 ? -Math.log(Math.sin((Math.PI / 2) * ratio)) : logSecant(1 - ratio);
}

/** Goes as ratio³, like a lone square's, and tends to that of endless strips as the gap closes. */
export function squarePolarizability(ratio: number): number {
  return (ratio * logSecant(ratio)) / Math.PI;
}

/** The narrower of a square and the space between two squares, in metres. */
export function narrowestOfSquare({ period, ratio }: SheetGeometry): number {
  return ratio === 0 || ratio === 1 ? Infinity : period * Math.min(ratio, 1 - ratio);
}

/** The ratio of a square whose side has grown by `growth` metres. With no edge, nothing moves. */
export function grownRatio({ period, ratio }: SheetGeometry, growth: number): number {
  return ratio === 0 || ratio === 1 ? ratio : Math.min(1, Math.max(0, ratio + growth / period));
}
