// From a design's text to its stack, and to the name of its solver. It loads no solver, so the
// page's own thread may use it too.
import { InputError, isSheet, type ModelName, type Stack } from '@fss-stack/core';
import { isTooThickForClosedForms, mayTurnNegative, mediaOf } from '@fss-stack/core/internal';
import { parseDesign, requireDesign, type DesignFile } from '@fss-stack/formats';
import { currentValues, type Values } from '@fss-stack/optimizer';
import { baseName, type DesignText } from '../storage/work.js';

/** Parses a design whose files are at hand as text. A dropped file is known by its bare name. */
export function parseSource({ fileName, text, files }: DesignText): DesignFile {
  return parseDesign(text, {
    fileName,
    readFile: (path) => {
      const name = [path, baseName(path)].find((key) => Object.hasOwn(files, key));
      if (name !== undefined) return new TextEncoder().encode(files[name]);
      throw new InputError('missing-file', `${path} is not open. Drop it on the page.`);
    },
  });
}

/** The stack that the file describes, with any values that a slider or a search overrides. */
export function stackOf(file: DesignFile, overrides?: Values): Stack {
  const design = requireDesign(file);
  return design.build({ ...currentValues(design).values, ...overrides });
}

/** `coarse` is `fullwave` at its lowest order, which stands in for `circuit` where that cannot serve. */
export type SolverName = ModelName | 'coarse';

export interface SolverChoice {
  readonly model: ModelName;
  /** Whether a rough answer at once will do, in place of `fullwave`'s. */
  readonly quick?: boolean;
}

/** Whether any sheet is more than plain squares, so that a wave may change its polarisation. */
export function hasOutlines({ layers }: Stack): boolean {
  return layers.some((layer) => 'pattern' in layer || 'loads' in layer);
}

export function solverName(stack: Stack, { model, quick }: SolverChoice): SolverName {
  if (model !== 'fullwave' || !quick) return model;
  const hasPlate = stack.layers.some((layer) => isSheet(layer) && isTooThickForClosedForms(layer));
  return hasOutlines(stack) || hasPlate || mediaOf(stack).some(mayTurnNegative)
    ? 'coarse'
    : 'circuit';
}
