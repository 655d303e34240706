// The unknowns that continuity and symmetry leave of the functions on a sheet's elements.
import type { Lattice } from '@fss-stack/core';
import { plane } from '@fss-stack/core/internal';
import { sharedSides } from '../mesh/mesh.js';
import { SIDES } from '../mesh/quad.js';
import {
  cornerIndices,
  eachFunction,
  eachPotential,
  functionCount,
  functionIndex,
  potentialCount,
  potentialIndex,
  renumberedFunctions,
  sideCrossed,
  type ByAxis,
  type FiniteElement,
} from './element.js';
import type { QuadImage } from './symmetry.js';

/** Sets of numbers that are equal but for their signs. A set that equals minus itself is zero. */
class SignedSets {
  private readonly parents: Int32Array;
  private readonly signs: Int8Array;
  readonly isZero: Uint8Array;

  constructor(count: number) {
    this.parents = Int32Array.from({ length: count }, (_, at) => at);
    this.signs = new Int8Array(count).fill(1);
    this.isZero = new Uint8Array(count);
  }

  find(member: number): [root: number, sign: number] {
    let [root, sign] = [member, 1];
    for (; this.parents[root] !== root; root = this.parents[root]) sign *= this.signs[root];
    return [root, sign];
  }

  /** Records that b = sign · a. */
  join(a: number, b: number, sign: number): void {
    const [[rootA, signA], [rootB, signB]] = [this.find(a), this.find(b)];
    if (rootA !== rootB) {
      this.parents[rootB] = rootA;
      this.signs[rootB] = signA * signB * sign;
    }
    if (this.isZero[rootB] || (rootA === rootB && signB !== sign * signA)) this.isZero[rootA] = 1;
  }
}

/** For each quadrilateral, how many it stands for: its images if it is the first of them, or else 0. */
export function multiplicities(count: number, images: readonly (readonly QuadImage[])[]): number[] {
  const sets = new SignedSets(count);
  for (const image of images) image.forEach(({ quad }, at) => sets.join(at, quad, 1));
  const counts = new Array<number>(count).fill(0);
  counts.forEach((_, at) => counts[sets.find(at)[0]]++);
  return counts;
}

/** The unknowns of one sheet in one class. */
export interface SheetUnknowns {
  readonly count: number;
  /** By element and function: its unknown or −1, and its sign in that unknown. */
  readonly places: readonly Int32Array[];
  readonly signs: readonly Int8Array[];
}

/** A symmetry's images on one sheet, and the sign that it gives to the unknown. */
interface SheetSymmetry {
  readonly images: readonly QuadImage[];
  readonly sign: number;
}

/** Where the functions of each element begin among those of all, and where the last end. */
function firstsOf(
  elements: readonly FiniteElement[],
  countOf: (orders: ByAxis) => number,
): number[] {
  const firsts = [0];
  for (const { orders } of elements) firsts.push(firsts[firsts.length - 1] + countOf(orders));
  return firsts;
}

/** One unknown for each set that is not zero. */
function numbered(sets: SignedSets, firsts: readonly number[]): SheetUnknowns {
  const numbers = new Map<number, number>();
  const signs = firsts.slice(1).map((end, at) => new Int8Array(end - firsts[at]));
  const places = signs.map((own, at) =>
    Int32Array.from(own, (_, index) => {
      const [root, sign] = sets.find(firsts[at] + index);
      if (sets.isZero[root]) return -1;
      own[index] = sign;
      if (!numbers.has(root)) numbers.set(root, numbers.size);
      return numbers.get(root) ?? -1;
    }),
  );
  return { count: numbers.size, places, signs };
}

/**
 * Joins the functions that carry current across a shared side, drops those that would carry it off
 * the region, and joins each with its images.
 */
export function unknownsOf(
  elements: readonly FiniteElement[],
  lattice: Lattice,
  symmetries: readonly SheetSymmetry[],
): SheetUnknowns {
  const firsts = firstsOf(elements, functionCount);
  const sets = new SignedSets(firsts[elements.length]);
  elements.forEach(({ orders }, at) => {
    eachFunction(orders, (axis, i, _, index) => {
      if (sideCrossed(axis, i) >= 0) sets.isZero[firsts[at] + index] = 1;
    });
  });
  /** A side's function, and its sign as an outward flux along the anticlockwise side. */
  const onSide = (at: number, side: number, j: number): [number, number] => {
    const isHigh = side === 1 || side === 2;
    const index = functionIndex(elements[at].orders, 1 - (side & 1), Number(isHigh), j);
    return [firsts[at] + index, (isHigh ? 1 : -1) * (side >= 2 ? (-1) ** j : 1)];
  };
  for (const [a, sideA, b, sideB] of sharedSides(elements, lattice).shared) {
    const order = Math.min(elements[a].orders[sideA & 1], elements[b].orders[sideB & 1]);
    for (let j = 0; j < order; j++) {
      const [[first, signA], [second, signB]] = [onSide(a, sideA, j), onSide(b, sideB, j)];
      sets.isZero[first] = sets.isZero[second] = 0;
      sets.join(first, second, -signA * signB * (-1) ** j);
    }
  }
  for (const { images, sign } of symmetries) {
    images.forEach(({ quad, numbering }, at) => {
      const { places, factors } = renumberedFunctions(elements[at].orders, numbering);
      places.forEach((place, index) => {
        sets.join(firsts[at] + index, firsts[quad] + place, sign * factors[index]);
      });
    });
  }
  return numbered(sets, firsts);
}

/**
 * The same for the potentials, which are continuous, and vanish on the edges of the metal.
 *
 * @param symmetries Each with the sign that it gives to the electric field.
 */
export function potentialsOf(
  elements: readonly FiniteElement[],
  lattice: Lattice,
  symmetries: readonly SheetSymmetry[],
): SheetUnknowns {
  const firsts = firstsOf(elements, potentialCount);
  const sets = new SignedSets(firsts[elements.length]);
  const atCorner = (at: number, corner: number): number =>
    firsts[at] + potentialIndex(elements[at].orders, ...cornerIndices(corner & 3));
  const onSide = (at: number, side: number, n: number): number => {
    const [i, j] = cornerIndices(side);
    return firsts[at] + potentialIndex(elements[at].orders, side & 1 ? i : n, side & 1 ? n : j);
  };
  const { shared } = sharedSides(elements, lattice);
  const orderOf = (at: number, side: number): number => elements[at].orders[side & 1];
  elements.forEach(({ isEdge }, at) => {
    for (const side of SIDES) {
      for (let n = 2; n <= orderOf(at, side); n++) sets.isZero[onSide(at, side, n)] = 1;
      if (isEdge[side]) sets.isZero[atCorner(at, side)] = sets.isZero[atCorner(at, side + 1)] = 1;
    }
  });
  for (const [a, sideA, b, sideB] of shared) {
    for (let n = 2; n <= Math.min(orderOf(a, sideA), orderOf(b, sideB)); n++) {
      const [first, second] = [onSide(a, sideA, n), onSide(b, sideB, n)];
      sets.isZero[first] = sets.isZero[second] = 0;
      // Twin sides run against each other, and the last two of an element against their axis.
      sets.join(first, second, sideA >> 1 === sideB >> 1 ? (-1) ** n : 1);
    }
    sets.join(atCorner(a, sideA), atCorner(b, sideB + 1), 1);
    sets.join(atCorner(a, sideA + 1), atCorner(b, sideB), 1);
  }
  elements.forEach(({ corners }, at) => {
    for (const side of SIDES) {
      const isPoint = plane.distance(corners[side], corners[(side + 1) & 3]) === 0;
      if (isPoint) sets.join(atCorner(at, side), atCorner(at, side + 1), 1);
    }
  });
  for (const { images, sign } of symmetries) {
    images.forEach(({ quad, numbering: { axes, isReversed } }, at) => {
      eachPotential(elements[at].orders, (i, j, index) => {
        const old = axes.map((axis) => [i, j][axis]);
        const [s, t] = old.map((n, axis) => (isReversed[axis] && n < 2 ? 1 - n : n));
        const turns = old.reduce((sum, n, axis) => sum + (isReversed[axis] && n >= 2 ? n : 0), 0);
        const image = firsts[quad] + potentialIndex(elements[quad].orders, s, t);
        sets.join(firsts[at] + index, image, sign * (-1) ** turns);
      });
    });
  }
  return numbered(sets, firsts);
}
