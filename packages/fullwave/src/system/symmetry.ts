import { transverseIndex, type Incidence, type Polarization } from '@fss-stack/core';
import type { Parity } from '../sheets/basis.js';
import type { PatternedSheet, Structure } from './structure.js';

/** The parities along x and y of the charge on a patch. A hole's magnetic charge has the others. */
export type SymmetryClass = readonly [Parity, Parity];

/** Polarisations that the sheets mix, and the classes of current that they excite. */
export interface Channel {
  readonly polarizations: readonly Polarization[];
  readonly classes: readonly SymmetryClass[];
}

/** What the mirror planes of a stack leave to be solved at one incidence. */
export interface Symmetry {
  /** kt/k0 of the incident wave. */
  readonly transverse: number;
  /** The unit vector of the plane of incidence. */
  readonly direction: readonly [number, number];
  /** Whether x → −x, and y → −y, map the stack and the wave onto themselves. */
  readonly folded: readonly [boolean, boolean];
  /** Whether the sheets treat both polarisations alike, so that one channel serves for both. */
  readonly isotropic: boolean;
  /** Whether every shift is a multiple of half a period, which makes the system symmetric. */
  readonly centred: boolean;
  readonly channels: readonly Channel[];
}

/** The shift of one sheet against another along an axis, made exact where it is a half or a whole. */
export function relativeShift(from: PatternedSheet, to: PatternedSheet, axis: 0 | 1): number {
  const shift = (to.sheet.shift?.[axis] ?? 0) - (from.sheet.shift?.[axis] ?? 0);
  const halves = Math.round(2 * shift);
  return Math.abs(2 * shift - halves) < 1e-12 ? Math.abs(halves % 2) / 2 : shift;
}

function unitVector(degrees: number): [number, number] {
  const radians = (degrees * Math.PI) / 180;
  const exact = (value: number): number => (degrees % 90 === 0 ? Math.round(value) : value);
  return [exact(Math.cos(radians)), exact(Math.sin(radians))];
}

export function symmetryOf({ stack, lattices }: Structure, incidence: Incidence): Symmetry {
  const shifts = lattices.flatMap(({ sheets }) =>
    sheets.map((sheet) => [relativeShift(sheets[0], sheet, 0), relativeShift(sheets[0], sheet, 1)]),
  );
  const mirrored = [0, 1].map((axis) => shifts.every((shift) => Number.isInteger(2 * shift[axis])));
  const centred = mirrored[0] && mirrored[1];
  const transverse = transverseIndex(stack.incident, incidence);
  const isotropic = transverse === 0 && centred && shifts.every(([x, y]) => x === y);
  const direction = unitVector(isotropic ? 0 : incidence.phiDeg);
  const fold = (axis: 0 | 1): boolean => mirrored[axis] && transverse * direction[axis] === 0;
  const folded = [fold(0), fold(1)] as const;

  const alongX: SymmetryClass = [folded[0] ? 'odd' : 'all', folded[1] ? 'even' : 'all'];
  const alongY: SymmetryClass = [folded[0] ? 'even' : 'all', folded[1] ? 'odd' : 'all'];
  const anyFolded = folded[0] || folded[1];
  const [tm, te] = direction[1] === 0 ? [alongX, alongY] : [alongY, alongX];
  let channels: Channel[];
  if (isotropic) {
    channels = [{ polarizations: ['TM'], classes: [tm] }];
  } else if (anyFolded && direction[0] * direction[1] === 0) {
    channels = [
      { polarizations: ['TE'], classes: [te] },
      { polarizations: ['TM'], classes: [tm] },
    ];
  } else {
    channels = [{ polarizations: ['TE', 'TM'], classes: anyFolded ? [alongX, alongY] : [alongX] }];
  }
  return { transverse, direction, folded, isotropic, centred, channels };
}
