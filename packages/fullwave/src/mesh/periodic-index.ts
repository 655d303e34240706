import type { Lattice, Point } from '@fss-stack/core';
import { plane, reciprocalLattice } from '@fss-stack/core/internal';
import { periodicDistance } from '../floquet/common-cell.js';

/** Points closer than this are one. Lengths are in periods over 2π. */
export const SAME_POINT = 1e-8;
const BINS = 1021;

/** Finds values by a point, in whichever cell of a lattice it is given. */
export class PeriodicIndex<Value> {
  private readonly bins = new Map<number, [Point, Value][]>();
  private readonly reciprocal: Lattice;

  constructor(private readonly lattice: Lattice) {
    this.reciprocal = reciprocalLattice(lattice);
  }

  add(point: Point, value: Value): void {
    const [rows, columns] = this.reciprocal.map((b) => {
      const reach = SAME_POINT * plane.norm(b);
      return new Set([-reach, reach].map((by) => binOf(plane.dot(b, point) + by)));
    });
    for (const row of rows) {
      for (const column of columns) {
        const key = row * BINS + column;
        this.bins.set(key, [...(this.bins.get(key) ?? []), [point, value]]);
      }
    }
  }

  at(point: Point): Value[] {
    const [row, column] = this.reciprocal.map((b) => binOf(plane.dot(b, point)));
    return (this.bins.get(row * BINS + column) ?? [])
      .filter(([known]) => periodicDistance(this.lattice, point, known) < SAME_POINT)
      .map(([, value]) => value);
  }
}

function binOf(coordinate: number): number {
  return Math.round((coordinate - Math.floor(coordinate)) * BINS) % BINS;
}
