import type { Lattice, Point } from '@fss-stack/core';
import { cellArea, latticePart, latticePoint, plane } from '@fss-stack/core/internal';
import { reducedLattice } from '@fss-stack/core/internal';

/** Lattices are commensurate within this, since a diagonal period is typed to about four figures. */
const COMMENSURATE = 1e-4;

/** The distance from one point to the image of another that is nearest, where they are close. */
export function periodicDistance(lattice: Lattice, a: Point, b: Point): number {
  const apart = plane.minus(a, b);
  return plane.distance(apart, latticePart(lattice, apart));
}

/** How many cells of a lattice fill one cell of another. */
export function cellsIn(common: Lattice, own: Lattice): number {
  return Math.round(cellArea(common) / cellArea(own));
}

/**
 * The smallest cell that two lattices share, if it has at most `mostCells` cells of either. Its
 * vectors are the two shortest, and belong to the first lattice exactly.
 */
export function commonLattice(
  first: Lattice,
  second: Lattice,
  mostCells: number,
  tolerance = COMMENSURATE,
): Lattice | undefined {
  const isShared = (vector: Point): boolean =>
    plane.distance(vector, latticePart(second, vector)) < tolerance * plane.norm(vector);
  // Each sublattice of a given index has one basis in Hermite's normal form.
  for (let cells = 1; cells <= mostCells; cells++) {
    for (let m = 1; m <= cells; m++) {
      if (cells % m !== 0 || !isShared(latticePoint(first, m, 0))) continue;
      for (let skew = 0; skew < m; skew++) {
        const other = latticePoint(first, skew, cells / m);
        const common = reducedLattice([latticePoint(first, m, 0), other]);
        if (!common.every(isShared)) continue;
        return cellsIn(common, second) <= mostCells ? common : undefined;
      }
    }
  }
  return undefined;
}

/** One vector of a lattice for each of its cells within a cell of a common lattice. */
export function cellOffsets(common: Lattice, own: Lattice): Point[] {
  const count = cellsIn(common, own);
  const offsets: Point[] = [];
  for (let m = 0; m < count; m++) {
    for (let n = 0; n < count && offsets.length < count; n++) {
      const offset = latticePoint(own, m, n);
      const isNew = offsets.every(
        (known) => periodicDistance(common, offset, known) > plane.norm(own[0]) / 2,
      );
      if (isNew) offsets.push(offset);
    }
  }
  return offsets;
}
