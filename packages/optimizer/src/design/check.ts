import { InputError, mediumAt, validateIncidences } from '@fss-stack/core';
import type { Stack, Warning } from '@fss-stack/core';
import { isDispersive, isPolarizationState, mediaOf } from '@fss-stack/core/internal';
import type { Band, Design, Limit, Requirements, SearchResult, Values } from './design.js';
import type { Variable } from './design.js';
import { QUANTITIES } from './quantities.js';

/** The largest problems that are accepted. */
export const SEARCH_LIMITS = { variables: 500, bands: 20_000 } as const;

function checkAngle(thetaDeg: number, field: string): void {
  if (!(typeof thetaDeg === 'number' && thetaDeg >= 0 && thetaDeg < 90)) {
    const message = `The angle must be from 0° up to, and not including, 90°; it is ${thetaDeg}.`;
    throw new InputError('invalid-incidence', message, field);
  }
}

function endsOf(limit: Limit): readonly number[] {
  return Array.isArray(limit) ? limit : [limit as number, limit as number];
}

function checkBand(band: Band, field: string): void {
  const refuse = (key: string, message: string): never => {
    throw new InputError('invalid-mask', message, `${field}.${key}`);
  };
  if (!Object.hasOwn(QUANTITIES, band.quantity)) {
    const known = Object.keys(QUANTITIES).join(', ');
    refuse('quantity', `A band cannot limit "${band.quantity}". Use one of ${known}.`);
  }
  if (!(Number.isFinite(band.fromHz) && band.fromHz > 0)) {
    refuse('fromHz', `A band must start at a frequency above 0 Hz, not ${band.fromHz}.`);
  }
  if (!(Number.isFinite(band.toHz) && band.toHz >= band.fromHz)) {
    refuse('toHz', `A band that starts at ${band.fromHz} Hz cannot end at ${band.toHz} Hz.`);
  }
  const { unit, isAngle } = QUANTITIES[band.quantity];
  const [min, max] = (['min', 'max'] as const).map((side) => {
    const limit = band[side];
    if (limit === undefined) return undefined;
    const ends = endsOf(limit);
    if (ends.length !== 2 || !ends.every(Number.isFinite)) {
      refuse(side, `A limit is a finite number in ${unit}, or a pair of them; not ${limit}.`);
    }
    return ends;
  });
  if (min && max) {
    if (min[0] > max[0] || min[1] > max[1]) {
      const hint = isAngle ? ' Across 180°, count on: 170 to 190.' : '';
      refuse('min', `The band's min lies above its max.${hint}`);
    }
  } else {
    const only = min ?? max ?? refuse('max', 'A band needs a min, a max or both.');
    if (isAngle && only.some((end) => Math.abs(end) > 180)) {
      refuse(min ? 'min' : 'max', 'A phase limit beyond ±180° needs both a min and a max.');
    }
  }
  if (band.weight !== undefined && !(Number.isFinite(band.weight) && band.weight > 0)) {
    refuse('weight', `A weight must be above 0, not ${band.weight}.`);
  }
  if (![undefined, 'TE', 'TM'].includes(band.polarization)) {
    const message = `The polarization must be TE or TM, not ${band.polarization}.`;
    refuse('polarization', `${message} A circular or slant wave goes in \`incoming\`.`);
  }
  const { incoming, into, axialRatio } = band;
  if (incoming !== undefined) {
    if (!(incoming === 'RHCP' || incoming === 'LHCP' || Number.isFinite(incoming))) {
      refuse('incoming', `The incoming wave must be RHCP, LHCP or degrees, not ${incoming}.`);
    }
    if (band.polarization) refuse('incoming', 'Give `polarization` or `incoming`, and not both.');
  }
  if (axialRatio && unit !== 'dB') {
    refuse('axialRatio', 'Only reflection and transmission have an axial ratio.');
  }
  if (into !== undefined) {
    if (into !== 'total' && !isPolarizationState(into)) {
      refuse('into', `\`into\` must be TE, TM, RHCP, LHCP, degrees or total, not ${into}.`);
    }
    if (axialRatio || band.quantity === 'absorption') {
      refuse('into', 'An axial ratio or an absorption is of the whole wave, and takes no `into`.');
    }
    if (isAngle && into === 'total') refuse('into', 'The total power has no phase.');
  }
  if (band.thetaDeg?.length === 0) refuse('thetaDeg', 'The list of angles is empty.');
  band.thetaDeg?.forEach((theta, index) => checkAngle(theta, `${field}.thetaDeg[${index}]`));
}

/** Throws an `InputError` that names the first fault in the angles, mask or fabrication limits. */
export function checkRequirements(requirements: Requirements): void {
  const { incidences = [], mask, fabrication }: Partial<Requirements> = requirements ?? {};
  validateIncidences(incidences);
  if (!Array.isArray(mask)) {
    throw new InputError('invalid-mask', 'The mask must be a list of bands.', 'mask');
  }
  if (mask.length > SEARCH_LIMITS.bands) {
    const message = `The mask has ${mask.length} bands, and the limit is ${SEARCH_LIMITS.bands}.`;
    throw new InputError('too-large', message, 'mask');
  }
  mask.forEach((band, index) => checkBand(band, `mask[${index}]`));
  for (const key of ['minFeature', 'maxThickness'] as const) {
    const length = fabrication?.[key];
    if (length !== undefined && !(Number.isFinite(length) && length >= 0)) {
      const message = `${key} must be a length in metres, not ${length}.`;
      throw new InputError('invalid-fabrication', message, `fabrication.${key}`);
    }
  }
}

/** Throws where the mask limits something that this stack does not have, or outruns a material's table. */
export function checkMaskApplies(mask: readonly Band[], stack: Stack): void {
  const index = mask.findIndex((band) => QUANTITIES[band.quantity].needsTransmission);
  if (stack.exit === 'ground' && index >= 0) {
    const message = 'Nothing passes a ground plane. Limit reflection or absorption instead.';
    throw new InputError('invalid-mask', message, `mask[${index}].quantity`);
  }
  for (const medium of mediaOf(stack).filter(isDispersive)) {
    for (const { fromHz, toHz } of mask) for (const hz of [fromHz, toHz]) mediumAt(medium, hz);
  }
}

function faultOf(variable: Variable): string | undefined {
  const { value } = variable;
  const allowed = 'values' in variable ? variable.values : [variable.min, variable.max];
  if (!Array.isArray(allowed) || allowed.length === 0 || !allowed.every(Number.isFinite)) {
    return 'needs a finite min and max, or a list of finite values';
  }
  if (!('values' in variable) && variable.min > variable.max) return 'has its min above its max';
  if (value === undefined) return undefined;
  // A change of units can move a value by a rounding error.
  if (allowed.some((entry) => Math.abs(entry - value) <= 1e-9 * Math.abs(entry))) return undefined;
  if ('values' in variable) return `has the value ${value}, which is not in its list`;
  const inside = value >= variable.min && value <= variable.max;
  return inside ? undefined : `has the value ${value}, which is outside its range`;
}

/** Throws an `InputError` that names the first faulty variable. */
function checkVariables(variables: readonly Variable[]): void {
  if (!Array.isArray(variables)) {
    throw new InputError('invalid-variable', 'The variables must be a list.', 'variables');
  }
  if (variables.length > SEARCH_LIMITS.variables) {
    const message = `There are ${variables.length} variables, and the limit is ${SEARCH_LIMITS.variables}.`;
    throw new InputError('too-large', message, 'variables');
  }
  const names = new Set<string>();
  variables.forEach((variable, index) => {
    const { name } = variable;
    const usable = typeof name === 'string' && name !== '' && name !== '__proto__';
    const fault = !usable || names.has(name) ? 'needs a name of its own' : faultOf(variable);
    if (fault) {
      throw new InputError('invalid-variable', `Variable ${name} ${fault}.`, `variables[${index}]`);
    }
    names.add(name);
  });
}

/** Throws an `InputError` that names the first fault in the requirements or the variables. */
export function checkDesign(design: Design): void {
  checkRequirements(design);
  checkVariables(design.variables);
  if (typeof design.build !== 'function') {
    const message = 'A design needs `build`, a function from the values to a stack.';
    throw new InputError('invalid-design', message, 'build');
  }
}

/** The least and the greatest value that a variable can take. */
export function rangeOf(variable: Variable): readonly [min: number, max: number] {
  return 'values' in variable
    ? [Math.min(...variable.values), Math.max(...variable.values)]
    : [variable.min, variable.max];
}

function middleOf(variable: Variable): number {
  if (!('values' in variable)) return (variable.min + variable.max) / 2;
  return variable.values.toSorted((a, b) => a - b)[(variable.values.length - 1) >> 1];
}

/**
 * The `value` of each variable, in SI units. One that has none takes the middle of its range or
 * list, and the warning `assumed-values` names it.
 */
export function currentValues(design: Pick<Design, 'variables'>): {
  values: Values;
  warnings: Warning[];
} {
  checkVariables(design.variables);
  const values = Object.fromEntries(
    design.variables.map((variable) => [variable.name, variable.value ?? middleOf(variable)]),
  );
  const assumed = design.variables
    .filter((variable) => variable.value === undefined && isFree(variable))
    .map(({ name }) => name);
  if (assumed.length === 0) return { values, warnings: [] };
  const message =
    `No value is given for ${assumed.join(', ')}, so the middle of the range is used. ` +
    'Give values, or optimize the design first.';
  return { values, warnings: [{ code: 'assumed-values', message }] };
}

/** Whether a variable has more than one value to choose from. */
export function isFree(variable: Variable): boolean {
  const [min, max] = rangeOf(variable);
  return max > min;
}

/** The free variables that lie at an end of their range or list. */
export function variablesAtBounds(
  variables: readonly Variable[],
  values: Values,
): SearchResult['atBounds'] {
  return variables.filter(isFree).flatMap((variable): SearchResult['atBounds'] => {
    const { name } = variable;
    const [min, max] = rangeOf(variable);
    const slack = 1e-4 * Math.min(max - min, Math.abs(values[name]) || Infinity);
    if (values[name] - min <= slack) return [{ name, bound: 'min' }];
    return max - values[name] <= slack ? [{ name, bound: 'max' }] : [];
  });
}
