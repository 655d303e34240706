// The mirror planes of a meshed stack.
import type { Lattice, Point, Polarization } from '@fss-stack/core';
import { latticePart, plane, reducedLattice } from '@fss-stack/core/internal';
import { periodicDistance } from '../floquet/common-cell.js';
import type { Channels } from '../floquet/discretisation.js';
import type { IncidentWave } from '../floquet/harmonics.js';
import { PeriodicIndex, SAME_POINT } from '../mesh/periodic-index.js';
import { meanOf, NUMBERINGS, renumbered, type Numbering, type Quad } from '../mesh/quad.js';
import type { GroupMesh } from './group-mesh.js';

const { distance, dot, minus, plus, times } = plane;

/** Where one quadrilateral goes under a symmetry, and how it must be renumbered to lie there. */
export interface QuadImage {
  readonly quad: number;
  readonly numbering: Numbering;
}

/** A mirror or a half turn that, with some translation, maps each group's meshes onto themselves. */
export interface MeshSymmetry {
  /** What it does to a vector. */
  readonly turn: (vector: Point) => Point;
  readonly isMirror: boolean;
  /** By group, sheet and quadrilateral. */
  readonly images: readonly (readonly (readonly QuadImage[])[])[];
}

/** For each symmetry, the sign that it gives to the electric current of a class. */
export type ClassSigns = readonly number[];

export interface ShapeSymmetry extends IncidentWave, Channels {
  readonly generators: readonly MeshSymmetry[];
  readonly channels: readonly {
    readonly polarizations: readonly Polarization[];
    readonly classes: readonly ClassSigns[];
  }[];
}

function imageOn(quad: Quad, target: Quad, isMirror: boolean): Numbering | undefined {
  const offset = minus(meanOf(target.corners), meanOf(quad.corners));
  return NUMBERINGS.find((numbering) => {
    if (numbering.isMirrored !== isMirror) return false;
    const { corners, bulges, crowded, isEdge } = renumbered(quad, numbering);
    return corners.every(
      (corner, at) =>
        distance(plus(corner, offset), target.corners[at]) < SAME_POINT &&
        Math.abs((isMirror ? -bulges[at] : bulges[at]) - target.bulges[at]) < SAME_POINT &&
        crowded[at] === target.crowded[at] &&
        isEdge[at] === target.isEdge[at],
    );
  });
}

/** Whether some map of the plane puts each load on one with the same circuit and direction. */
function keepsLoads({ lattice, loads }: GroupMesh, map: (point: Point) => Point): boolean {
  const sidesOf = (corners: readonly Point[]): Point[] =>
    [1, 3].map((at) => minus(corners[at], corners[0]));
  return loads.every((load) => {
    const corners = load.corners.map(map);
    const sides = sidesOf(corners);
    return loads.some(
      (other) =>
        other.sheet === load.sheet &&
        other.circuit === load.circuit &&
        periodicDistance(lattice, meanOf(corners), meanOf(other.corners)) < SAME_POINT &&
        sidesOf(other.corners).every((side, at) =>
          [1, -1].some((sign) => distance(side, times(sides[at], sign)) < SAME_POINT),
        ),
    );
  });
}

function imagesIn(
  group: GroupMesh,
  { turn, isMirror }: Omit<MeshSymmetry, 'images'>,
): QuadImage[][] | undefined {
  const { lattice, quads } = group;
  if (lattice.map(turn).some((a) => distance(a, latticePart(lattice, a)) > SAME_POINT)) {
    return undefined;
  }
  const indexes = quads.map((sheet) => {
    const index = new PeriodicIndex<number>(lattice);
    sheet.forEach(({ corners }, at) => index.add(meanOf(corners), at));
    return index;
  });
  const turned = quads.map((sheet) =>
    sheet.map((quad) => ({ ...quad, corners: quad.corners.map(turn) })),
  );
  for (const { corners } of quads[0]) {
    const offset = minus(meanOf(corners), meanOf(turned[0][0].corners));
    const images: QuadImage[][] = quads.map(() => []);
    const holds = turned.every((sheet, index) =>
      sheet.every((own, at) =>
        indexes[index].at(plus(meanOf(own.corners), offset)).some((quad) => {
          const numbering = imageOn(own, quads[index][quad], isMirror);
          return numbering && (images[index][at] = { quad, numbering });
        }),
      ),
    );
    if (holds && keepsLoads(group, (point) => plus(turn(point), offset))) return images;
  }
  return undefined;
}

/** The mirror along an axis, or with no axis the half turn, if every group has it. */
function symmetryAbout(groups: readonly GroupMesh[], axis?: Point): MeshSymmetry | undefined {
  const turn = (vector: Point): Point =>
    minus(axis ? times(axis, 2 * dot(axis, vector)) : [0, 0], vector);
  const isMirror = axis !== undefined;
  const images: QuadImage[][][] = [];
  for (const group of groups) {
    const own = imagesIn(group, { turn, isMirror });
    if (!own) return undefined;
    images.push(own);
  }
  return { turn, isMirror, images };
}

const areParallel = (a: Point, b: Point): boolean => Math.abs(plane.cross(a, b)) < 1e-9;

/** The directions in which a lattice can have a mirror, and first those of the wave. */
function axesOf(lattice: Lattice, direction: Point): Point[] {
  const [first, second] = reducedLattice(lattice);
  return [direction, first, second, plus(first, second), minus(first, second)]
    .map(plane.unit)
    .flatMap((axis) => [axis, plane.leftOf(axis)])
    .filter((axis, at, all) => all.findIndex((other) => areParallel(axis, other)) === at);
}

/**
 * @param most The symmetry of the meshes that these were moved from. Their orders have only that
 *   symmetry, so no other is taken.
 */
export function symmetryOf(
  groups: readonly GroupMesh[],
  wave: IncidentWave,
  most: Partial<Pick<ShapeSymmetry, 'isotropic' | 'generators'>> = {},
): ShapeSymmetry {
  const isNormal = wave.transverse === 0;
  const imagesOf = ({ images }: MeshSymmetry): string => JSON.stringify(images);
  const allowed = most.generators?.map(imagesOf);
  const isAllowed = (symmetry: MeshSymmetry): boolean =>
    allowed?.includes(imagesOf(symmetry)) ?? true;
  const axes = isNormal ? axesOf(groups[0].lattice, wave.direction) : [wave.direction];
  const found = axes.flatMap((axis) => {
    const symmetry = symmetryAbout(groups, axis);
    return symmetry ? [{ axis, symmetry }] : [];
  });
  const mirrors = found.filter(({ symmetry }) => isAllowed(symmetry));
  const both = ['TE', 'TM'] as const;
  if (mirrors.length === 0) {
    const turned = isNormal ? symmetryAbout(groups) : undefined;
    const halfTurn = turned && isAllowed(turned) ? turned : undefined;
    const channels = [{ polarizations: both, classes: [halfTurn ? [-1] : []] }];
    return { ...wave, generators: halfTurn ? [halfTurn] : [], isotropic: false, channels };
  }
  const [{ axis }] = mirrors;
  const isSkew = ({ axis: other }: { axis: Point }): boolean =>
    !areParallel(other, axis) && !areParallel(other, plane.leftOf(axis));
  const generators = mirrors.filter((mirror) => !isSkew(mirror)).map(({ symmetry }) => symmetry);
  const classOf = (field: Point): ClassSigns =>
    generators.map(({ turn }) => Math.round(dot(turn(field), field)));
  // Two mirrors at any other angle make a threefold or higher axis, which no polarisation can tell.
  if ((most.isotropic ?? true) && found.some(isSkew)) {
    const channels = [{ polarizations: ['TM'] as const, classes: [classOf(axis)] }];
    return { transverse: 0, direction: axis, generators, isotropic: true, channels };
  }
  const { direction } = wave;
  const channels =
    areParallel(axis, direction) || areParallel(axis, plane.leftOf(direction))
      ? [
          { polarizations: ['TE'] as const, classes: [classOf(plane.leftOf(direction))] },
          { polarizations: ['TM'] as const, classes: [classOf(direction)] },
        ]
      : [{ polarizations: both, classes: [axis, plane.leftOf(axis)].map(classOf) }];
  return { ...wave, generators, isotropic: false, channels };
}
