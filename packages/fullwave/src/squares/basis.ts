import type { Partition } from '../linear/index.js';
import { besselJ } from '../numerics/bessel.js';
import type { Factors } from './axis-table.js';

/** The parity of the Bessel orders that a mirror plane keeps along an axis, or all where none does. */
export type Parity = 'even' | 'odd' | 'all';

/**
 * The functions that span a current on a square: electric on a patch, magnetic in a hole. With
 * Chebyshev polynomials that carry the edge conditions, function n has the transform
 * J_i(a) J_j(b) (x[n]/kx, y[n]/ky), where (a, b) = π · ratio · (kx, ky). Each is a star, which
 * carries the charge T_i T_j, or a loop, which carries none. Keeping the two apart keeps the system
 * well conditioned at low frequencies.
 */
export interface Basis {
  /** Differs between any two bases. */
  readonly name: string;
  readonly size: number;
  readonly ordersX: readonly number[];
  readonly ordersY: readonly number[];
  /** Each function's place in `ordersX` and `ordersY`. */
  readonly placeX: Int32Array;
  readonly placeY: Int32Array;
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** x + y: 1 for a star and 0 for a loop. */
  readonly charge: Float64Array;
  /** `x` and `y` without their zeros. */
  readonly components: Readonly<Record<'x' | 'y', Component>>;
  /** Where each function stands for its mean with its image in the plane x = y, times `sign`. */
  readonly diagonal: DiagonalClass | undefined;
}

export type Bases = readonly [rows: Basis, columns: Basis];

/** The functions of one parity about the plane x = y, within the basis of both parities. */
export interface DiagonalClass {
  readonly sign: 1 | -1;
  /** The functions of both parities without their images, and then with them. */
  readonly whole: Bases;
  /** Where its own functions begin among those. */
  readonly first: number;
  /** For each of its own functions, the place of the image, which may be the function itself. */
  readonly images: Int32Array;
}

/** The functions that have a component, and how much of it. */
export interface Component {
  readonly members: Int32Array;
  readonly weights: Float64Array;
}

function withoutZeros(all: Float64Array): Component {
  const members = Int32Array.from(all.keys()).filter((n) => all[n] !== 0);
  return { members, weights: all.filter((weight) => weight !== 0) };
}

const bases = new Map<string, Basis>();

function ordersUpTo(order: number, parity: Parity): number[] {
  const all = Array.from({ length: order + 1 }, (_, i) => i);
  return parity === 'all' ? all : all.filter((i) => i % 2 === (parity === 'odd' ? 1 : 0));
}

interface BasisFunction {
  readonly placeX: number;
  readonly placeY: number;
  readonly x: number;
  readonly y: number;
}

function listFunctions(name: string, order: number, parityX: Parity, parityY: Parity): Basis {
  const ordersX = ordersUpTo(order, parityX);
  const ordersY = ordersUpTo(order, parityY);
  const functions: BasisFunction[] = [];
  ordersX.forEach((i, placeX) => {
    ordersY.forEach((j, placeY) => {
      if (i > 0) functions.push({ placeX, placeY, x: 1, y: 0 });
      else if (j > 0) functions.push({ placeX, placeY, x: 0, y: 1 });
      if (i > 0 && j > 0) functions.push({ placeX, placeY, x: 1, y: -1 });
    });
  });
  return basisOf(name, ordersX, ordersY, functions);
}

function basisOf(
  name: string,
  ordersX: readonly number[],
  ordersY: readonly number[],
  functions: readonly BasisFunction[],
): Basis {
  const x = Float64Array.from(functions, (f) => f.x);
  const y = Float64Array.from(functions, (f) => f.y);
  const charge = Float64Array.from(functions, (f) => f.x + f.y);
  return {
    name,
    size: functions.length,
    ordersX,
    ordersY,
    placeX: Int32Array.from(functions, (f) => f.placeX),
    placeY: Int32Array.from(functions, (f) => f.placeY),
    x,
    y,
    charge,
    components: { x: withoutZeros(x), y: withoutZeros(y) },
    diagonal: undefined,
  };
}

/** The functions with Bessel orders up to `order` and of the given parities. */
export function squareBasis(order: number, parityX: Parity, parityY: Parity): Basis {
  const key = `${order}${parityX}${parityY}`;
  let basis = bases.get(key);
  if (!basis) bases.set(key, (basis = listFunctions(key, order, parityX, parityY)));
  return basis;
}

/** The functions with Bessel orders up to `order` that are even (1) or odd (−1) about x = y. */
export function diagonalBasis(order: number, sign: 1 | -1): Basis {
  const known = bases.get(`${order}diagonal${sign}`);
  if (known) return known;
  const orders = ordersUpTo(order, 'all');
  const [even, paired, odd]: BasisFunction[][] = [[], [], []];
  for (let placeX = 1; placeX <= order; placeX++) {
    even.push({ placeX, placeY: placeX, x: 0.5, y: 0.5 });
    odd.push({ placeX, placeY: placeX, x: 1, y: -1 });
    for (let placeY = 0; placeY < placeX; placeY++) {
      paired.push({ placeX, placeY, x: 1, y: 0 });
      if (placeY > 0) paired.push({ placeX, placeY, x: 1, y: -1 });
    }
  }
  const half = [...even, ...paired, ...odd];
  const mirrored = paired.map((f) => ({ placeX: f.placeY, placeY: f.placeX, x: f.y, y: f.x }));
  const of = (name: string, functions: readonly BasisFunction[]): Basis =>
    basisOf(`${order}diagonal${name}`, orders, orders, functions);
  const whole = [of('half', half), of('whole', [...half, ...mirrored])] as const;
  const first = sign > 0 ? 0 : order;
  const own = of(String(sign), half.slice(first, first + order + paired.length));
  const images = Int32Array.from({ length: own.size }, (_, n) => {
    const pair = first + n - order;
    return pair >= 0 && pair < paired.length ? half.length + pair : first + n;
  });
  const basis = { ...own, diagonal: { sign, whole, first, images } };
  bases.set(basis.name, basis);
  return basis;
}

const partitions = new Map<string, Partition>();

/** The functions of a basis that the same one of a lower order has too, in that one's order, and the rest. */
export function splitAt(basis: Basis, order: number): Partition {
  const key = `${basis.name} ${order}`;
  let partition = partitions.get(key);
  if (partition) return partition;
  const { ordersX, ordersY, placeX, placeY } = basis;
  const isKept = (n: number): boolean => Math.max(ordersX[placeX[n]], ordersY[placeY[n]]) <= order;
  const all = Int32Array.from(placeX.keys());
  partition = { kept: all.filter(isKept), inner: all.filter((n) => !isKept(n)) };
  partitions.set(key, partition);
  return partition;
}

function factorsAt({ ratio, orders }: Factors, k: number): Float64Array {
  const values = new Float64Array(orders[orders.length - 1] + 2);
  besselJ(Math.PI * ratio * k, values);
  return values;
}

/** Each function's transform at the wavenumber (kx, ky), neither zero, along a unit vector. */
export function transformAlong(
  basis: Basis,
  ratio: number,
  [kx, ky]: readonly [number, number],
  [ux, uy]: readonly [number, number],
): Float64Array {
  const { ordersX, ordersY, placeX, placeY, x, y, diagonal } = basis;
  const alongX = factorsAt({ ratio, orders: ordersX }, kx);
  const alongY = factorsAt({ ratio, orders: ordersY }, ky);
  const transform = new Float64Array(basis.size);
  for (let n = 0; n < basis.size; n++) {
    const product = alongX[ordersX[placeX[n]]] * alongY[ordersY[placeY[n]]];
    transform[n] = product * ((x[n] * ux) / kx + (y[n] * uy) / ky);
    if (!diagonal) continue;
    const image = alongX[placeY[n]] * alongY[placeX[n]] * ((y[n] * ux) / kx + (x[n] * uy) / ky);
    transform[n] = (transform[n] + diagonal.sign * image) / 2;
  }
  return transform;
}
