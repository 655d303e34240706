// Lattices, and the search for what lies near what in a pattern that repeats.

import {
  along,
  cross,
  distance,
  divided,
  dot,
  type Edge,
  edgesThrough,
  norm,
  times,
} from './edge.js';
import type { Contour, Lattice, Point } from './pattern.js';

/** m·a1 + n·a2. */
export function latticePoint(lattice: Lattice, m: number, n: number): Point {
  return [m * lattice[0][0] + n * lattice[1][0], m * lattice[0][1] + n * lattice[1][1]];
}

/** The vector of a lattice that is nearest to a vector, where they are close. */
export function latticePart(lattice: Lattice, vector: Point): Point {
  const [m, n] = reciprocalLattice(lattice).map((b) => Math.round(dot(b, vector)));
  return latticePoint(lattice, m, n);
}

export function cellArea(lattice: Lattice): number {
  return cross(lattice[0], lattice[1]);
}

/** The vectors b with bi·aj = 1 where i = j, and 0 otherwise. There is no factor of 2π. */
export function reciprocalLattice(lattice: Lattice): Lattice {
  const [first, second] = lattice;
  const area = cellArea(lattice);
  return [
    [second[1] / area, -second[0] / area],
    [-first[1] / area, first[0] / area],
  ];
}

/** The two shortest vectors that span the same lattice, by Gauss's reduction. The shorter is first. */
export function reducedLattice(lattice: Lattice): Lattice {
  let [short, long] = lattice;
  for (;;) {
    long = along(long, short, -Math.round(dot(short, long) / dot(short, short)));
    if (!(norm(long) < norm(short))) return [short, long];
    [short, long] = [long, times(short, -1)];
  }
}

/** The edges of a contour, the last one included. */
export function edgesOf({ vertices, wrap }: Contour, lattice: Lattice): Edge[] {
  return edgesThrough(vertices, latticePoint(lattice, wrap[0], wrap[1]));
}

/** The least and greatest coordinates of something, in lattice vectors. */
export type Bounds = readonly [lowU: number, lowV: number, highU: number, highV: number];

/** Bounds that hold all within `margin` metres of some edges. */
export function boundsOf(edges: readonly Edge[], reciprocal: Lattice, margin = 0): Bounds {
  const [first, second] = reciprocal;
  const [perU, perV] = [norm(first), norm(second)];
  let [lowU, lowV, highU, highV] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const edge of edges) {
    // Up to a half circle, an arc is nowhere farther from its chord than at its middle.
    for (const { from, to, bulge } of Math.abs(edge.bulge) > 0.5 ? divided(edge, 1) : [edge]) {
      const reach = margin + (Math.abs(bulge) * distance(from, to)) / 2;
      const [fromU, toU] = [dot(from, first), dot(to, first)];
      const [fromV, toV] = [dot(from, second), dot(to, second)];
      lowU = Math.min(lowU, Math.min(fromU, toU) - reach * perU);
      highU = Math.max(highU, Math.max(fromU, toU) + reach * perU);
      lowV = Math.min(lowV, Math.min(fromV, toV) - reach * perV);
      highV = Math.max(highV, Math.max(fromV, toV) + reach * perV);
    }
  }
  return [lowU, lowV, highU, highV];
}

/** Bounds that hold all within `margin` metres of a point. */
export function boundsAbout(point: Point, reciprocal: Lattice, margin = 0): Bounds {
  const [u, v] = [dot(point, reciprocal[0]), dot(point, reciprocal[1])];
  const [reachU, reachV] = [margin * norm(reciprocal[0]), margin * norm(reciprocal[1])];
  return [u - reachU, v - reachV, u + reachU, v + reachV];
}

/** Calls `visit` once for each item and each move by m·a1 + n·a2 that makes it overlap `bounds`. */
export type OverlapSearch = (
  bounds: Bounds,
  visit: (item: number, m: number, n: number) => void,
) => void;

/** Sorts items into bins that tile the cell, so that a search looks only at those nearby. */
export function overlapSearch(items: readonly Bounds[]): OverlapSearch {
  let extent = 0;
  for (const item of items) extent += Math.max(item[2] - item[0], item[3] - item[1]);
  const count = Math.max(
    1,
    Math.floor(Math.min(Math.sqrt(items.length), items.length / extent)) || 1,
  );
  const bins: (number[] | undefined)[] = new Array(count * count);
  const eachBin = (bounds: Bounds, use: (bin: number, i: number, j: number) => void): void => {
    for (let i = Math.floor(bounds[0] * count); i <= bounds[2] * count; i++) {
      const row = (i - count * Math.floor(i / count)) * count;
      for (let j = Math.floor(bounds[1] * count); j <= bounds[3] * count; j++) {
        use(row + j - count * Math.floor(j / count), i, j);
      }
    }
  };
  items.forEach((item, index) =>
    eachBin(item, (bin, i, j) => (bins[bin] ??= []).push(index, i, j)),
  );
  return (bounds, visit) => {
    const [firstI, firstJ] = [Math.floor(bounds[0] * count), Math.floor(bounds[1] * count)];
    eachBin(bounds, (bin, i, j) => {
      const entries = bins[bin];
      if (entries === undefined) return;
      for (let k = 0; k < entries.length; k += 3) {
        const item = items[entries[k]];
        // A pair that shares several bins is reported from the first of them.
        if (i !== firstI && entries[k + 1] !== Math.floor(item[0] * count)) continue;
        if (j !== firstJ && entries[k + 2] !== Math.floor(item[1] * count)) continue;
        const m = (i - entries[k + 1]) / count;
        const n = (j - entries[k + 2]) / count;
        if (item[0] + m > bounds[2] || item[2] + m < bounds[0]) continue;
        if (item[1] + n <= bounds[3] && item[3] + n >= bounds[1]) visit(entries[k], m, n);
      }
    });
  };
}
