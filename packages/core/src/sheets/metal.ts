import type { Complex } from '../complex.js';
import { VACUUM_PERMEABILITY } from '../constants.js';
import type { Sheet } from '../stack.js';

/** The impedance of a sheet's metal in ohms per square: theory.md (9). Zero if it is perfect. */
export function surfaceImpedance(
  sheet: Pick<Sheet, 'resistance' | 'conductivity'>,
  frequencyHz: number,
): Complex {
  if (sheet.conductivity === undefined) return [sheet.resistance ?? 0, 0];
  const skin = Math.sqrt((Math.PI * frequencyHz * VACUUM_PERMEABILITY) / sheet.conductivity);
  return [skin, skin];
}
