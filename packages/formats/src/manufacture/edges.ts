// What the artwork and the openEMS model both ask of edges and lattices.

import type { Lattice, Point } from '@fss-stack/core';
import { boundsOf, circleOf, latticePoint, overlapSearch } from '@fss-stack/core/internal';
import { plane, reciprocalLattice, reducedLattice } from '@fss-stack/core/internal';
import type { Edge } from '@fss-stack/core/internal';
import type { Rectangle } from '../rendering/squares.js';

const AXES: readonly Point[] = [0, 90, 180, 270].map(plane.directionAt);

/** The least rectangle that holds some edges. */
export function boxOf(edges: readonly Edge[]): Rectangle {
  let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const edge of edges) {
    const points = [edge.from, edge.to];
    if (edge.bulge !== 0) {
      const { center, radius } = circleOf(edge);
      points.push(...AXES.map((axis) => plane.nearestOn(edge, plane.along(center, axis, radius))));
    }
    for (const [x, y] of points) {
      [left, right] = [Math.min(left, x), Math.max(right, x)];
      [bottom, top] = [Math.min(bottom, y), Math.max(top, y)];
    }
  }
  return [left, bottom, right, top];
}

/** The vectors m·a1 + n·a2 of a reduced lattice with m and n up to `reach`, shortest first, less 0. */
export function shortVectors(lattice: Lattice, reach: number): Point[] {
  const reduced = reducedLattice(lattice);
  const steps = Array.from({ length: 2 * reach + 1 }, (_, i) => i - reach);
  return steps
    .flatMap((m) => steps.filter((n) => m !== 0 || n !== 0).map((n) => latticePoint(reduced, m, n)))
    .sort((a, b) => plane.norm(a) - plane.norm(b));
}

/** One of several chains of edges, moved by a lattice vector. */
export interface ChainImage {
  readonly index: number;
  readonly offset: Point;
}

/** A search for the images of some chains that may come within `margin` of an edge. */
export function imageSearch(
  chains: readonly (readonly Edge[])[],
  lattice: Lattice,
): (near: Edge, margin?: number) => ChainImage[] {
  const reciprocal = reciprocalLattice(lattice);
  const search = overlapSearch(chains.map((edges) => boundsOf(edges, reciprocal)));
  return (near, margin = 0) => {
    const found: ChainImage[] = [];
    search(boundsOf([near], reciprocal, margin), (index, m, n) => {
      found.push({ index, offset: latticePoint(lattice, m, n) });
    });
    return found;
  };
}

/** An edge of no length, to search about a point. */
export function edgeAt(point: Point): Edge {
  return { from: point, to: point, bulge: 0 };
}
