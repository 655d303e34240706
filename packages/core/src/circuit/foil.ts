// What the closed forms make of real boards: foil as thin metal with moved edges, and what they refuse.
import { describeFrequency, InputError } from '../errors.js';
import { dispersionsOf, fillOf, isDispersive, mediumAt } from '../media.js';
import { isPatterned, isSheet, requireNoPattern, SHEET_SHAPES } from '../sheets.js';
import type { Medium, Sheet, Slab, Stack } from '../stack.js';
import { staticMedium, touchingMedium } from '../waves.js';

/** Metal up to this share of its period thick is foil. */
export const THICKEST_FOIL = 0.1;

/** Whether a sheet is so thick that its openings are waveguides, which no closed form describes. */
export function isTooThickForClosedForms(sheet: Sheet): boolean {
  return (sheet.thickness ?? 0) > THICKEST_FOIL * sheet.period && isPatterned(sheet);
}

/** A gap as deep as it is wide, or deeper, gains the capacitance of its two walls. */
const DEEP_GAP = Math.exp(Math.PI ** 2 / 2);

/** A stack's sheet of foil as the square of no thickness that scatters alike: theory.md, "Foil". */
export function thinEquivalent(stack: Stack, index: number, frequencyHz?: number): Sheet {
  const sheet = stack.layers[index] as Sheet;
  const { thickness, period } = sheet;
  if (!thickness || !isPatterned(sheet)) return sheet;
  const shape = SHEET_SHAPES[sheet.kind];
  const metal = shape.metalWidth(sheet);
  const gap = period - metal;
  const span = 1 / (1 + (2 * gap) / metal);
  const logarithm = Math.log(
    1 + span * Math.hypot((8 * Math.PI * Math.E * gap) / thickness, DEEP_GAP),
  );
  const [own, before, after] = [
    fillOf(sheet),
    touchingMedium(stack, index, -1),
    touchingMedium(stack, index, 1),
  ].map(
    (medium) =>
      staticMedium(medium, frequencyHz)[
        shape.topology === 'series' ? 'permittivity' : 'reluctivity'
      ],
  );
  const growth = ((thickness / Math.PI) * logarithm * 2 * own) / (before + after);
  return { ...sheet, ratio: shape.ratioAfterEtch(sheet, gap * Math.expm1(-growth / gap)) };
}

/** The line that the incident wave crosses on each side of a thick sheet's circuit. */
export function halfFill(sheet: Sheet): Slab | undefined {
  if (!sheet.thickness) return undefined;
  const thickness = (sheet.thickness * (1 - SHEET_SHAPES[sheet.kind].metalShare(sheet))) / 2;
  // A search makes thousands of these, and spreading an object is slow.
  if (!sheet.fill) return { kind: 'slab', permittivity: 1, thickness };
  return { ...sheet.fill, kind: 'slab', thickness };
}

const ADVICE = 'Use the fullwave model.';

/**
 * Refuses a sheet with shapes or loads, and a plate.
 *
 * @param place Its index among the layers, or the name of its field.
 * @param subject What refuses it, such as `The circuit model`.
 */
export function requireFoilSquare(sheet: Sheet, place: number | string, subject: string): void {
  if (!sheet.pattern && !sheet.loads && !sheet.thickness) return;
  const field = typeof place === 'number' ? `layers[${place}]` : place;
  requireNoPattern(sheet, field, subject, ADVICE);
  if (sheet.loads?.length) {
    const message = `${subject} takes no mounted parts, and ${field} has loads. ${ADVICE}`;
    throw new InputError('unsupported-pattern', message, `${field}.loads`);
  }
  if (isTooThickForClosedForms(sheet)) {
    const share = Number(((sheet.thickness ?? 0) / sheet.period).toPrecision(2));
    const message =
      `${subject} takes foil up to ${THICKEST_FOIL} periods thick, and ${field} is a plate of ` +
      `${share} periods. ${ADVICE}`;
    throw new InputError('unsupported-thickness', message, `${field}.thickness`);
  }
}

/** Refuses a patterned sheet in a stack with a plasma, whose surface waves no closed form has. */
export function requirePositiveMedia(
  { exit, layers }: Stack,
  frequenciesHz: ArrayLike<number>,
  subject: string,
): void {
  const media = [...layers.map((layer) => (isSheet(layer) ? layer.fill : layer)), exit];
  media.forEach((medium, index) => {
    if (typeof medium !== 'object' || !('permittivity' in medium) || !mayTurnNegative(medium))
      return;
    const hz = Array.from(frequenciesHz).find((each) =>
      Object.values({ ...mediumAt(medium, each) }).some(([re]) => re <= 0),
    );
    if (hz === undefined || !layers.some(isPatterned)) return;
    const field = index < layers.length ? `layers[${index}]` : 'exit';
    const message =
      `${subject} takes patterned sheets only among positive permittivities and permeabilities, ` +
      `and ${field} has a negative one at ${describeFrequency(hz)}. ${ADVICE}`;
    throw new InputError('unsupported-medium', message, field);
  });
}

/** Whether a medium has terms that may take the real part of ε or μ below zero. */
export function mayTurnNegative(medium: Medium): boolean {
  return (
    isDispersive(medium) &&
    dispersionsOf(medium).some(({ lorentz, drude, table }) => lorentz ?? drude ?? table)
  );
}
