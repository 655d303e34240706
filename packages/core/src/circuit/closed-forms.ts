import { add, divide, scale, ZERO, type Complex } from '../complex.js';
import {
  staticMedium,
  touchingMedium,
  VACUUM_PERMEABILITY,
  VACUUM_PERMITTIVITY,
} from '../waves.js';
import { InputError } from '../errors.js';
import type { Incidence, Polarization } from '../model.js';
import { requireFoilSquare, requirePositiveMedia, thinEquivalent } from './foil.js';
import { isSheet, requireNoPattern, SHEET_SHAPES } from '../sheets.js';
import { sheetShunt, type SheetElement, type Shunt } from './shunt.js';
import type { Medium, Sheet, Stack } from '../stack.js';
import { validateInterface } from '../validate-stack.js';

/** The equivalent circuit of a sheet of perfect metal. */
export interface SheetCircuit {
  readonly topology: 'series' | 'parallel';
  /** In henries. */
  readonly inductance: number;
  /** In farads. */
  readonly capacitance: number;
  /** 1/(2π√LC). Infinite where the sheet is empty or solid. */
  readonly resonanceHz: number;
}

/** The sum of ε over a sheet's two sides, and the mean of 1/μ. */
function surroundings(
  stack: Stack,
  index: number,
  frequencyHz?: number,
): [permittivity: Complex, reluctivity: Complex] {
  const [a, b] = ([-1, 1] as const).map((side) =>
    staticMedium(touchingMedium(stack, index, side), frequencyHz),
  );
  return [
    add(scale([1, -a.lossTangent], a.permittivity), scale([1, -b.lossTangent], b.permittivity)),
    add(
      scale([1, a.magneticLossTangent], a.reluctivity / 2),
      scale([1, b.magneticLossTangent], b.reluctivity / 2),
    ),
  ];
}

/**
 * The published L, C and resonance of a sheet between two media: theory.md (7) and (8).
 *
 * @param frequencyHz Needed where a medium changes with frequency.
 */
export function sheetCircuit(
  sheet: Sheet,
  before: Medium,
  after: Medium,
  frequencyHz?: number,
): SheetCircuit {
  validateInterface(before, after, sheet);
  requireNoPattern(sheet, 'sheet', 'The closed form of L and C');
  requireFoilSquare(sheet, 'sheet', 'The closed form of L and C');
  const stack = { incident: before, exit: after, layers: [sheet] };
  if (frequencyHz !== undefined)
    requirePositiveMedia(stack, [frequencyHz], 'The closed form of L and C');
  const shape = SHEET_SHAPES[sheet.kind];
  const { period, ratio } = thinEquivalent(stack, 0, frequencyHz);
  const [[permittivity], [reluctivity]] = surroundings(stack, 0, frequencyHz);
  const inductance = (VACUUM_PERMEABILITY * period * shape.inductance(ratio)) / reluctivity;
  const capacitance = VACUUM_PERMITTIVITY * permittivity * period * shape.capacitance(ratio);
  const resonates = inductance > 0 && capacitance > 0;
  return {
    topology: shape.topology,
    inductance,
    capacitance,
    resonanceHz: resonates ? 1 / (2 * Math.PI * Math.sqrt(inductance * capacitance)) : Infinity,
  };
}

/** A stack's sheet by the published closed forms. Lossy media make L and C complex. */
function closedFormShunt(stack: Stack, index: number, frequencyHz?: number): Shunt {
  const sheet = thinEquivalent(stack, index, frequencyHz);
  const shape = SHEET_SHAPES[sheet.kind];
  const [permittivity, reluctivity] = surroundings(stack, index, frequencyHz);
  const inductance = sheet.period * shape.inductance(sheet.ratio);
  const capacitance = scale(permittivity, sheet.period * shape.capacitance(sheet.ratio));
  const terms: Shunt['terms'] =
    shape.topology === 'series'
      ? [divide([1, 0], capacitance), divide([-inductance, 0], reluctivity), ZERO, ZERO]
      : [
          [reluctivity[0] / inductance, reluctivity[1] / inductance],
          scale(capacitance, -1),
          ZERO,
          ZERO,
        ];
  return sheetShunt(sheet, terms, frequencyHz);
}

/** Refuses an angle at which the closed forms of a sheet do not hold. */
function requireNormalIncidence({ thetaDeg }: Incidence): void {
  if (thetaDeg === 0) return;
  throw new InputError(
    'oblique-quasistatic',
    `The quasistatic model holds for sheets at normal incidence only, not at ${thetaDeg}°. ` +
      'Use the circuit or fullwave model.',
    'incidence.theta',
  );
}

/**
 * The sheets of a valid stack in the `quasistatic` model, from the incident side on.
 *
 * @param frequencyHz Needed where a medium, or the kind of a metal's loss, changes with frequency.
 */
export function closedFormElements(
  stack: Stack,
  incidence: Incidence,
  _?: Polarization,
  frequencyHz?: number,
): SheetElement[] {
  const elements: SheetElement[] = [];
  for (let index = 0; index < stack.layers.length; index++) {
    const layer = stack.layers[index];
    if (!isSheet(layer)) continue;
    requireFoilSquare(layer, index, 'The quasistatic model');
    requireNormalIncidence(incidence);
    elements.push({ shunt: closedFormShunt(stack, index, frequencyHz) });
  }
  return elements;
}
