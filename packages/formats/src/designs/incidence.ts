// The angles of a design file: lists, ranges, and `phi: all`.
import { stackProblems, type Incidence, type Stack } from '@fss-stack/core';
import { commonSymmetry, type StackSymmetry } from '@fss-stack/core/internal';
import type { Band, Requirements, Values, Variable } from '@fss-stack/optimizer';
import { decimal } from '../units/unit.js';
import { isRecord } from './error.js';
import type { Field } from './field.js';
import type { DesignReader } from './reader.js';
import { DESIGN_LIMITS, positive, THETA, type Rule } from './rules.js';

/** The widest step of a range that gives none, and that of `phi: all`. */
const RANGE_STEP_DEG = 10;
const AZIMUTH_STEP_DEG = 15;

function evenly(from: number, to: number, widest: number): number[] {
  const steps = Math.ceil((to - from) / widest - 1e-9);
  return [
    ...Array.from({ length: steps }, (_, at) => decimal(from + ((to - from) * at) / steps)),
    to,
  ];
}

function readRange(
  field: Field,
  rule: Rule,
  reader: DesignReader,
  listed?: readonly number[],
): number[] {
  const [from, to] = [
    ['from', 'min'],
    ['to', 'max'],
  ].map((keys) => {
    field.need(keys);
    field.oneOf(keys);
    return reader.fixed(field.get(keys[Number(field.get(keys[1]).present)]), rule);
  });
  const step = reader.fixed(field.get('step'), positive('angle'));
  if (from === undefined || to === undefined) return [];
  const steps = Math.ceil((to - from) / (step ?? RANGE_STEP_DEG) - 1e-9);
  if (from > to) field.report('out-of-range', 'The range starts above its end.', 'Swap them.');
  else if (steps >= DESIGN_LIMITS.angles) {
    const cause = `The range has ${steps + 1} angles; the limit is ${DESIGN_LIMITS.angles}.`;
    field.report('too-large', cause, 'Give a wider step.');
  } else if (step !== undefined) {
    return [...Array.from({ length: steps }, (_, at) => decimal(from + at * step)), to];
  } else {
    const inside = listed?.filter((angle) => angle > from && angle < to) ?? [];
    return inside.length > 0 ? [from, ...inside, to] : evenly(from, to, RANGE_STEP_DEG);
  }
  return [];
}

/**
 * One angle, a list, or a range with both its ends.
 *
 * @param listed The design's angles, which a band's range with no step takes between its ends.
 */
export function readAngles(
  field: Field,
  rule: Rule,
  reader: DesignReader,
  listed?: readonly number[],
): number[] {
  const angles = isRecord(field.value)
    ? readRange(field, rule, reader, listed)
    : field.oneOrMore(DESIGN_LIMITS.angles).flatMap((item) => reader.fixed(item, rule) ?? []);
  return [...new Set(angles)];
}

function checkCount(field: Field, count: number): void {
  if (count <= DESIGN_LIMITS.angles) return;
  const cause = `It has ${count} pairs of theta and phi; the limit is ${DESIGN_LIMITS.angles}.`;
  field.report('too-large', cause, 'List fewer angles.');
}

/** Whether the file says `phi: all`, and means no variable by it. */
export function wantsEveryAzimuth(field: Field, reader: DesignReader): boolean {
  const { written } = field.get('phi');
  return written.toLowerCase() === 'all' && !reader.variables.isNamed(written);
}

/** Every theta at every phi. `phi: all` gives 0 alone, until {@link overEveryAzimuth} has the stack. */
export function readIncidences(field: Field, reader: DesignReader): Incidence[] {
  const [thetas, phis] = [
    readAngles(field.get('theta'), THETA, reader),
    wantsEveryAzimuth(field, reader)
      ? []
      : readAngles(field.get('phi'), { dimension: 'angle' }, reader),
  ].map((angles) => (angles.length > 0 ? angles : [0]));
  checkCount(field, thetas.length * phis.length);
  if (!field.isSound) return [];
  return thetas.flatMap((thetaDeg) => phis.map((phiDeg) => ({ thetaDeg, phiDeg })));
}

/** So many stacks within the variables' ranges stand for all, out of so many that are tried. */
const TYPICAL = { stacks: 2, tries: 40 } as const;

/** The symmetry of a design whatever its variables are, which a search therefore keeps. */
export function symmetryOfDesign(
  variables: readonly Variable[],
  build: (values: Values) => Stack,
): StackSymmetry {
  const stacks: Stack[] = [];
  for (let trial = 1; trial <= TYPICAL.tries && stacks.length < TYPICAL.stacks; trial++) {
    const values = variables.map((variable, index) => {
      const ends = 'values' in variable ? variable.values : [variable.min, variable.max];
      const [min, max] = [Math.min(...ends), Math.max(...ends)];
      // No two variables get the same share, so no symmetry arises by chance.
      return [variable.name, min + (max - min) * ((trial * Math.log(index + 2)) % 1)];
    });
    const stack = build(Object.fromEntries(values));
    if (stackProblems(stack).length === 0) stacks.push(stack);
    if (variables.length === 0) break;
  }
  return stacks.length > 0 ? commonSymmetry(stacks) : { order: 1 };
}

/** The symmetry of whatever synthesis may choose. Only patches and grids are sure to be square. */
export function symmetryOfParts(synthesis: Field): StackSymmetry {
  const { value } = synthesis.get('sheets');
  const areSquare =
    Array.isArray(value) && value.every((name) => name === 'patch' || name === 'grid');
  return areSquare ? { order: 4, mirrorDeg: 0 } : { order: 1 };
}

/** A mirror swaps the hands, turns a slant the other way, and changes the sign of a cross-polar term. */
function isMirrorBlind({ incoming, into = 'total', quantity }: Band): boolean {
  const isLinear = (into === 'TE' || into === 'TM') && !quantity.endsWith('Phase');
  return incoming === undefined && (into === 'total' || isLinear);
}

/** The azimuths that stand for all others, by symmetry. */
function azimuthsOf({ order, mirrorDeg }: StackSymmetry, thetaDeg: number): number[] {
  // At normal incidence a threefold axis hides the azimuth, and a half turn only changes signs.
  if (order === Infinity || (thetaDeg === 0 && order >= 3)) return [mirrorDeg ?? 0];
  const turnDeg = 360 / (thetaDeg === 0 ? 2 : order);
  if (mirrorDeg === undefined) return evenly(0, turnDeg, AZIMUTH_STEP_DEG).slice(0, -1);
  return evenly(mirrorDeg, decimal(mirrorDeg + turnDeg / 2), AZIMUTH_STEP_DEG);
}

/** The requirements with `phi: all` spelt out, for stacks of this symmetry. */
export function overEveryAzimuth(
  requirements: Requirements,
  symmetry: StackSymmetry,
  field: Field,
): Requirements {
  const { mask } = requirements;
  const usable = mask.every(isMirrorBlind) ? symmetry : { order: symmetry.order };
  // An angle that only a band names takes the azimuths of the others, so these must be complete.
  const thetas = [...new Set(requirements.incidences.map(({ thetaDeg }) => thetaDeg))];
  const hasOthers = mask.some((band) => band.thetaDeg?.some((angle) => !thetas.includes(angle)));
  const incidences = thetas.flatMap((thetaDeg) =>
    azimuthsOf(usable, hasOthers ? 1 : thetaDeg).map((phiDeg) => ({ thetaDeg, phiDeg })),
  );
  checkCount(field, incidences.length);
  return { ...requirements, incidences, everyAzimuth: true };
}
