// The meshes of a group of sheets, over their common cell. Lengths are in periods over 2π.
import { InputError, latticeOf, unitCellOf, type Lattice, type Point } from '@fss-stack/core';
import {
  latticePart,
  circuitKey,
  edgesOf,
  loadOutline,
  plane,
  reducedLattice,
} from '@fss-stack/core/internal';
import type { Edge } from '@fss-stack/core/internal';
import { cellOffsets, cellsIn, periodicDistance } from '../floquet/common-cell.js';
import {
  drawnUnknown,
  neighboursOf,
  type PatternedSheet,
  type SheetGroup,
} from '../floquet/structure.js';
import { Boundary } from '../mesh/boundary.js';
import { deformed, meshOf, stretching, type Mesh, type MeshQuad } from '../mesh/mesh.js';
import { reversedOutline, smoothedOutline } from '../mesh/outline.js';

/** The most corners of one sheet's outline, once its curves are arcs. */
export const MOST_CORNERS = 400;

/** One load of a common cell. */
export interface CellLoad {
  /** Its sheet's place in the group. */
  readonly sheet: number;
  /** As `loadOutline` gives them. */
  readonly corners: readonly Point[];
  /** Equal for equal circuits. */
  readonly circuit: string;
}

export interface GroupMesh {
  readonly lattice: Lattice;
  /** By sheet: its mesh on its own cell, and that mesh repeated over the common cell. */
  readonly meshes: readonly Mesh[];
  readonly quads: readonly (readonly MeshQuad[])[];
  /** In the order of `loadsOf`. */
  readonly loads: readonly CellLoad[];
}

function scaled([first, second]: Lattice, scale: number): Lattice {
  return [plane.times(first, scale), plane.times(second, scale)];
}

/** A sheet's lattice, and the outline of the region that has its unknown. */
function outlineOf(
  { sheet, unknown, layer }: PatternedSheet,
  scale: number,
): { lattice: Lattice; outline: Edge[][] } {
  const { lattice, contours } = unitCellOf(sheet);
  const drawn = contours.map((contour) =>
    edgesOf(contour, lattice).map(({ from, to, bulge }) => ({
      from: plane.times(from, scale),
      to: plane.times(to, scale),
      bulge,
    })),
  );
  const smooth = smoothedOutline(drawn, plane.unit(lattice[0]));
  const corners = smooth.flat().length;
  if (corners > MOST_CORNERS) {
    const message = `layers[${layer}] has ${corners} corners in a cell, and the full-wave solver's limit is ${MOST_CORNERS}.`;
    throw new InputError('too-large', message, `layers[${layer}]`);
  }
  const outline = unknown === drawnUnknown(sheet) ? smooth : reversedOutline(smooth);
  return { lattice: scaled(lattice, scale), outline };
}

/** Arcs are cut where the neighbours lie: in six on a triangular lattice, and otherwise in four. */
function largestSweep([first, second]: Lattice): number {
  const sides = [second, plane.plus(first, second), plane.minus(first, second)].map(plane.norm);
  const isTriangular = sides.filter((side) => side < 1.001 * plane.norm(first)).length === 2;
  return Math.PI / (isTriangular ? 3 : 2);
}

/** Repeats a mesh over a common cell, stretched by what little keeps its own lattice from fitting. */
function repeated<Part extends Pick<MeshQuad, 'corners'>>(
  quads: readonly Part[],
  own: Lattice,
  common: Lattice,
): Part[] {
  const nearly = [latticePart(own, common[0]), latticePart(own, common[1])] as const;
  const stretch = stretching(nearly, common);
  return cellOffsets(nearly, own).flatMap((offset) =>
    quads.map((quad) => ({
      ...quad,
      corners: quad.corners.map((corner) => stretch(plane.plus(corner, offset))),
    })),
  );
}

function placedLoads({ sheets, period, lattice }: SheetGroup): CellLoad[] {
  const scale = (2 * Math.PI) / period;
  return sheets.flatMap(({ sheet, loads }, index) => {
    const placed = loads.map((load) => ({
      sheet: index,
      corners: loadOutline(sheet, load).map((corner) => plane.times(corner, scale)),
      circuit: circuitKey(load),
    }));
    return repeated(placed, scaled(latticeOf(sheet), scale), scaled(lattice, scale));
  });
}

export function meshGroup(group: SheetGroup): GroupMesh {
  const scale = (2 * Math.PI) / group.period;
  const lattice = scaled(group.lattice, scale);
  const boundaries = group.sheets.map((sheet) => {
    const { lattice: given, outline } = outlineOf(sheet, scale);
    const own = reducedLattice(given);
    return Boundary.of(own, outline, largestSweep(own));
  });
  const loads = placedLoads(group);
  const meshes = group.sheets.map((sheet, index) => {
    const ownLoads = loads.filter((load) => load.sheet === index).slice(0, sheet.loads.length);
    let boundary = boundaries[index].withLoadEnds(ownLoads.map(({ corners }) => corners));
    const marks: Point[] = [];
    neighboursOf(group, index).forEach(({ index: at, distance }) => {
      // A sheet's mesh repeats with its own lattice, so only what does too can leave a node on it.
      const repeats = boundary.lattice.every(
        (a) => plane.distance(a, latticePart(boundaries[at].lattice, a)) < 1e-9,
      );
      if (!repeats) return;
      const height = scale * distance;
      boundary = boundary.withCrossings(boundaries[at], height);
      // Only a cell of the same size has each of its nodes once.
      const nodes =
        cellsIn(boundary.lattice, boundaries[at].lattice) > 1
          ? []
          : boundary.nodesUnder(boundaries[at], height);
      const isNew = (node: Point): boolean =>
        marks.every((mark) => periodicDistance(boundary.lattice, mark, node) > height);
      marks.push(...nodes.filter(isNew));
    });
    const mesh = meshOf(boundary, marks);
    if (mesh) return mesh;
    const message = `The outline of layers[${sheet.layer}] could not be cut into quadrilaterals. Look for cusps, and for curves that nearly touch.`;
    throw new InputError('unmeshable', message, `layers[${sheet.layer}]`);
  });
  const quads = meshes.map((mesh) => repeated(mesh.quads, mesh.boundary.lattice, lattice));
  return { lattice, meshes, quads, loads };
}

/** The same meshes on a group with other dimensions, or none where they do not fit. */
export function followGroup(
  { meshes, quads }: GroupMesh,
  group: SheetGroup,
): GroupMesh | undefined {
  const scale = (2 * Math.PI) / group.period;
  const lattice = scaled(group.lattice, scale);
  const moved = group.sheets.map((sheet, index) => {
    const { lattice: given, outline } = outlineOf(sheet, scale);
    const [first, second] = meshes[index].boundary.lattice;
    const own = [latticePart(given, first), latticePart(given, second)] as const;
    if (Math.abs(plane.cross(...own) / plane.cross(...given) - 1) > 1e-6) return [];
    return repeated(deformed(meshes[index], own, outline) ?? [], own, lattice);
  });
  const fits = moved.every(({ length }, index) => length === quads[index].length);
  return fits ? { lattice, meshes, quads: moved, loads: placedLoads(group) } : undefined;
}
