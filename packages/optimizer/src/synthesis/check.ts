import { InputError, SHEET_SHAPES, validateStack } from '@fss-stack/core';
import { checkMaskApplies, checkRequirements } from '../check.js';
import type { SlabOption, SynthesisProblem } from '../design.js';

const MOST_SHEETS = 30;

function refuse(field: string, message: string): never {
  throw new InputError('invalid-synthesis', message, field);
}

function checkSlab(slab: SlabOption, field: string): void {
  const { permittivity, lossTangent = 0, thickness }: Partial<SlabOption> = slab ?? {};
  const isPositive = (value: unknown): boolean => Number.isFinite(value) && (value as number) > 0;
  if (!isPositive(permittivity)) {
    refuse(`${field}.permittivity`, `A permittivity must be above 0, not ${permittivity}.`);
  }
  if (lossTangent !== 0 && !isPositive(lossTangent)) {
    refuse(`${field}.lossTangent`, `A loss tangent must be 0 or more, not ${lossTangent}.`);
  }
  const isUsable =
    typeof thickness === 'object' &&
    thickness !== null &&
    ('values' in thickness
      ? Array.isArray(thickness.values) &&
        thickness.values.length > 0 &&
        thickness.values.every(isPositive)
      : isPositive(thickness.min) && isPositive(thickness.max) && thickness.min <= thickness.max);
  if (!isUsable) {
    const message =
      'A slab needs thicknesses above 0 metres: { values }, or { min, max } in that order.';
    refuse(`${field}.thickness`, message);
  }
}

/** Throws an `InputError` that names the first fault in the requirements or the parts. */
export function checkSynthesis(problem: SynthesisProblem): void {
  checkRequirements(problem);
  const { incident, exit, mask, sheets, maxSheets, slabs } = problem;
  if (mask.length === 0) {
    throw new InputError('no-mask', 'There is no mask to find a stack for. Add one.', 'mask');
  }
  validateStack({ incident, exit, layers: [] });
  checkMaskApplies(mask, { incident, exit, layers: [] });
  if (
    !Array.isArray(sheets) ||
    sheets.length === 0 ||
    !sheets.every((kind) => Object.hasOwn(SHEET_SHAPES, kind))
  ) {
    refuse(
      'sheets',
      `The sheets must be a list of some of ${Object.keys(SHEET_SHAPES).join(', ')}.`,
    );
  }
  if (!(Number.isInteger(maxSheets) && maxSheets >= 1 && maxSheets <= MOST_SHEETS)) {
    refuse(
      'maxSheets',
      `maxSheets must be a whole number from 1 to ${MOST_SHEETS}, not ${maxSheets}.`,
    );
  }
  if (!Array.isArray(slabs)) refuse('slabs', 'The slabs must be a list.');
  slabs.forEach((slab, index) => checkSlab(slab, `slabs[${index}]`));
}
