import type { Layer, SheetKind, Stack } from '@fss-stack/core';
import type { SynthesisProblem } from '../design.js';

export interface SheetPart {
  readonly kind: SheetKind;
  readonly ratio: number;
}

export interface SlabPart {
  readonly kind: 'slab';
  /** Its place among the problem's slabs. */
  readonly option: number;
  readonly thickness: number;
}

export type Part = SheetPart | SlabPart;

/** A stack as synthesis edits it. */
export interface Sketch {
  readonly period: number;
  /** From the incident side on. Those of a mirrored sketch end with the middle layer. */
  readonly parts: readonly Part[];
  readonly mirrored: boolean;
}

export const isSlabPart = (part: Part): part is SlabPart => part.kind === 'slab';

/** Every layer, the mirror images too. */
export function allParts({ parts, mirrored }: Omit<Sketch, 'period'>): readonly Part[] {
  return mirrored ? [...parts, ...parts.slice(0, -1).reverse()] : parts;
}

/** The same stack, with its two halves free to differ. */
export function unfolded(sketch: Sketch): Sketch {
  return { ...sketch, parts: allParts(sketch), mirrored: false };
}

/** The first half of a stack, and its mirror image in place of the second. */
export function folded(sketch: Sketch): Sketch {
  const parts = allParts(sketch);
  return { ...sketch, parts: parts.slice(0, Math.ceil(parts.length / 2)), mirrored: true };
}

export function sheetCount(sketch: Sketch): number {
  return allParts(sketch).filter((part) => !isSlabPart(part)).length;
}

/** Equal for sketches that differ only in their dimensions. */
export function layoutOf({ parts, mirrored }: Sketch): string {
  return (
    parts.map((part) => (isSlabPart(part) ? part.option : part.kind)).join() + (mirrored ? '|' : '')
  );
}

/** Whether a stack and its mirror image are the same to the wave. */
export function allowsMirror({ incident, exit }: SynthesisProblem): boolean {
  return exit !== 'ground' && exit.permittivity === incident.permittivity && !exit.lossTangent;
}

export function stackOf({ incident, exit, slabs }: SynthesisProblem, sketch: Sketch): Stack {
  const layers = allParts(sketch).map((part): Layer => {
    if (!isSlabPart(part)) return { kind: part.kind, period: sketch.period, ratio: part.ratio };
    const { permittivity, lossTangent, material } = slabs[part.option];
    const slab = { kind: part.kind, thickness: part.thickness, permittivity, lossTangent };
    return material === undefined ? slab : { ...slab, material };
  });
  return { incident, exit, layers };
}
