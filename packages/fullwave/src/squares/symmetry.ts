import type { Incidence, Polarization, Stack } from '@fss-stack/core';
import { isSameMedium } from '@fss-stack/core/internal';
import type { Channels } from '../floquet/discretisation.js';
import { incidentWave, type IncidentWave } from '../floquet/harmonics.js';
import type { Parity } from './basis.js';
import type { PatternedSheet, SheetGroup, SortedStack } from '../floquet/structure.js';

/**
 * The parities along x and y of the charge on a patch, or its sign under the mirror in the plane
 * x = y. A hole's magnetic charge has the others.
 */
export type SymmetryClass = readonly [Parity, Parity] | 1 | -1;

/** Polarisations that the sheets mix, and the classes of current that they excite. */
export interface Channel {
  readonly polarizations: readonly Polarization[];
  readonly classes: readonly SymmetryClass[];
}

/** What the mirror planes of a stack leave to be solved at one incidence. */
export interface SquareSymmetry extends IncidentWave, Channels {
  /** Whether x → −x, and y → −y, map the stack and the wave onto themselves. */
  readonly folded: readonly [boolean, boolean];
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

/** Whether a group's harmonics find the stack the same from either side. */
export function isReversible({ incident, exit, layers }: Stack, { sheets }: SheetGroup): boolean {
  const last = layers.length - 1;
  return (
    sheets.length > 1 &&
    exit !== 'ground' &&
    isSameMedium(incident, exit) &&
    sheets.every(({ layer }, index) => layer + sheets[sheets.length - 1 - index].layer === last) &&
    layers.every(
      (layer, index) =>
        2 * index >= last ||
        (layer.kind !== 'touchstone' &&
          JSON.stringify(layer) === JSON.stringify(layers[last - index])),
    )
  );
}

export function symmetryOf({ stack, groups }: SortedStack, incidence: Incidence): SquareSymmetry {
  const shifts = groups.flatMap(({ sheets }) =>
    sheets.map((sheet) => [relativeShift(sheets[0], sheet, 0), relativeShift(sheets[0], sheet, 1)]),
  );
  const mirrored = [0, 1].map((axis) => shifts.every((shift) => Number.isInteger(2 * shift[axis])));
  const centred = mirrored[0] && mirrored[1];
  const { transverse, direction: plane } = incidentWave(stack, incidence);
  const hasQuarterTurn = centred && shifts.every(([x, y]) => x === y);
  const isotropic = transverse === 0 && hasQuarterTurn;
  // The four diagonals are then alike, and that of x = y stands for them.
  if (hasQuarterTurn && !isotropic && Math.abs(incidence.phiDeg % 90) === 45) {
    const channels: Channel[] = [
      { polarizations: ['TE'], classes: [-1] },
      { polarizations: ['TM'], classes: [1] },
    ];
    const direction = [Math.SQRT1_2, Math.SQRT1_2] as const;
    return { transverse, direction, folded: [false, false], isotropic, centred, channels };
  }
  const direction = isotropic ? ([1, 0] as const) : plane;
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
