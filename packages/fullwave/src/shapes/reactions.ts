// The reactions between the functions of two nearby elements, through the tail of their kernel. They
// hold for every frequency and angle, and congruent pairs of elements share them.
import { pollInterrupt, type Point } from '@fss-stack/core';
import { plane, type Edge } from '@fss-stack/core/internal';
import { addMultiple, transposedProduct, type RealMatrix } from '../linear/index.js';
import { lengthAlong, NUMBERINGS, sharpnessAlong, sidesOf, type Numbering } from '../mesh/quad.js';
import { BoundedCache } from '../numerics/cache.js';
import {
  axisSamples,
  chargesOf,
  functionCount,
  renumberedElement,
  renumberedFunctions,
  sampleBasis,
  testSamples,
  type BasisSamples,
  type ByAxis,
  type FiniteElement,
  type SignedPlaces,
} from './element.js';
import type { GaussianSum, RadialTable } from './kernel-tail.js';
import { PotentialIntegrator } from './potentials.js';
import { rectangleReactions } from './rectangles.js';

/** The tail between two sheets, in space. */
export interface SpatialKernel {
  /** Equal only for equal kernels. */
  readonly key: string;
  /** The first `currentCount` functions join currents, and the rest join charges. */
  readonly table: RadialTable;
  /** The same functions, where that is known. */
  readonly gaussians?: GaussianSum;
  readonly currentCount: number;
  /** Whether it joins an electric current, which then tests, with a magnetic one. */
  readonly isMixed: boolean;
  /** More than 1 for a higher accuracy. */
  readonly density: number;
}

/** One matrix for each function of a table, by testing function and source function. */
export interface Reactions {
  readonly orders: readonly [test: ByAxis, source: ByAxis];
  readonly currents: readonly Float64Array[];
  /** These are by testing charge, and by source charge unless the kernel is mixed. */
  readonly charges: readonly Float64Array[];
}

/** The reactions of a pair of elements, and what each element's functions are among them. */
export interface PairReactions {
  readonly reactions: Reactions;
  readonly test: SignedPlaces;
  readonly source: SignedPlaces;
  /** −1 where a mirror has turned a vector product round. */
  readonly sign: number;
}

/** J dA is of a higher degree than the charge: by the slope of the crowding, and more on an arc. */
const EXTRA_DEGREES = { straight: 3, curved: 6, mixed: 2 };
/** A side of another sheet's element that passes over takes this many testing points for each distance to it. */
const TEST_POINTS = { perDistance: 3, most: 48 };

/** Rows at Chebyshev's points, as rows of the coefficients of T_i(s) T_j(t). */
function toCoefficients({ values }: RealMatrix, [first, second]: ByAxis): RealMatrix {
  const transformOf = (count: number): RealMatrix => ({
    columns: count,
    values: Float64Array.from({ length: count * count }, (_, at) => {
      const [node, degree] = [Math.floor(at / count), at % count];
      return ((degree === 0 ? 1 : 2) / count) * Math.cos((Math.PI * degree * (node + 0.5)) / count);
    }),
  });
  const columns = values.length / (first * second);
  const result = transposedProduct(transformOf(first), { values, columns: second * columns });
  const inner = transformOf(second);
  for (let at = 0; at < result.length; at += second * columns) {
    const rows = result.subarray(at, at + second * columns);
    rows.set(transposedProduct(inner, { values: rows, columns }));
  }
  return { values: result, columns };
}

/** Each point's rows, replaced by the combinations of them that `mix` lists for that point. */
function mixedRows(
  { x, y }: BasisSamples,
  { values, columns }: RealMatrix,
  mix: (x: number, y: number) => number[][],
): RealMatrix {
  const [given, made] = [values.length / columns / x.length, mix(0, 0).length];
  const result = new Float64Array(x.length * made * columns);
  x.forEach((_, point) => {
    mix(x[point], y[point]).forEach((factors, row) => {
      factors.forEach((factor, from) => {
        const [to, origin] = [(point * made + row) * columns, (point * given + from) * columns];
        for (let at = 0; at < columns; at++) result[to + at] += factor * values[origin + at];
      });
    });
  });
  return { values: result, columns };
}

/** An element as a source: the coefficients of what each part of the kernel acts on. */
interface SourceDensities {
  readonly degrees: ByAxis;
  readonly currents: RealMatrix;
  readonly charges: RealMatrix;
}

function densitiesOf(element: FiniteElement, isMixed: boolean): SourceDensities {
  const [s, t] = element.orders.map((order, axis) => {
    const isStraight = element.bulges[axis] === 0 && element.bulges[axis + 2] === 0;
    const extra = isStraight ? EXTRA_DEGREES.straight : EXTRA_DEGREES.curved;
    const count = order + extra + (isMixed ? EXTRA_DEGREES.mixed : 0);
    const nodes = Array.from({ length: count }, (_, at) =>
      Math.cos((Math.PI * (at + 0.5)) / count),
    );
    return axisSamples(element, axis, nodes);
  });
  const degrees = [s.slopes.length, t.slopes.length] as const;
  const samples = sampleBasis(element, s, t);
  let { currents, charges } = samples;
  if (isMixed) {
    // The two terms are J × M, and the charge times (r − r′) × M.
    const turned = [
      [0, 1],
      [-1, 0],
    ];
    charges = mixedRows(samples, currents, (x, y) => [...turned, [y, -x]]);
    currents = mixedRows(samples, currents, () => turned);
  }
  return {
    degrees,
    currents: toCoefficients(currents, degrees),
    charges: toCoefficients(charges, degrees),
  };
}

/** A frame with its origin at an element's first corner, and x along the diagonal from there. */
interface ElementFrame {
  readonly numbering: Numbering;
  /** The element in that frame, and what tells it from any other. */
  readonly element: FiniteElement;
  readonly key: string;
  /** The frame's origin and axes. */
  readonly origin: Point;
  readonly axes: readonly [Point, Point];
}

/** Lengths are rounded to steps of this, so reactions are the same whichever pair they were found for. */
const GRID = 1e-8;
const rounded = (value: number): number => Math.round(value / GRID + 0.1234) + 0;
const snapped = (value: number): number => GRID * rounded(value);

function intoFrame({ origin, axes }: Pick<ElementFrame, 'origin' | 'axes'>, point: Point): Point {
  const offset = plane.minus(point, origin);
  return [plane.dot(offset, axes[0]), plane.dot(offset, axes[1])];
}

export function frameOf(given: FiniteElement, numbering: Numbering): ElementFrame {
  const turned = renumberedElement(given, numbering);
  const origin = turned.corners[0];
  const x = plane.unit(plane.minus(turned.corners[2], origin));
  const sign = numbering.isMirrored ? -1 : 1;
  const axes = [x, plane.times(plane.leftOf(x), sign)] as const;
  const corners = turned.corners.map((corner): Point => {
    const [x, y] = intoFrame({ origin, axes }, corner);
    return [snapped(x), snapped(y)];
  });
  const element = {
    ...turned,
    corners,
    bulges: turned.bulges.map((bulge) => snapped(sign * bulge)),
  };
  const isLonger = lengthAlong(element, 0) > 0.999 * lengthAlong(element, 1);
  const { bulges, crowded, orders, points } = element;
  const lengths = [...corners.flat(), ...bulges].map(rounded);
  const key = `${isLonger ? 'a' : 'b'} ${lengths} ${crowded} ${orders} ${points}`;
  return { numbering, element, key, origin, axes };
}

/**
 * The frames in which an element looks the same as all that are congruent with it. There are several
 * where it is symmetric. In each, s is the longer way.
 */
export function framesOf(given: FiniteElement): ElementFrame[] {
  const frames = NUMBERINGS.map((numbering) => frameOf(given, numbering));
  const least = frames.map(({ key }) => key).sort()[0];
  return frames.filter(({ key }) => key === least);
}

/** An element with its {@link framesOf}. */
export interface FramedElement {
  readonly element: FiniteElement;
  readonly frames: readonly ElementFrame[];
}

/** The latest reactions, for equal sheets, other angles, and the sheets that a search has not moved. */
const recent = new BoundedCache<[Reactions | undefined]>(([reactions]) =>
  reactions
    ? [...reactions.currents, ...reactions.charges].reduce((sum, { length }) => sum + length, 0)
    : 0,
);

/** Computes and keeps the reactions through one kernel. */
export class ReactionTable {
  private readonly ids = new Map<string, number>();
  private readonly tests = new Map<string, BasisSamples>();
  private readonly sources = new Map<string, [SourceDensities, PotentialIntegrator]>();
  private readonly known = new Map<string, Reactions | undefined>();

  constructor(private readonly kernel: SpatialKernel) {}

  /** The reactions with the source moved by `offset`, or none where it is out of range. */
  between(test: FramedElement, source: FramedElement, offset: Point): PairReactions | undefined {
    // Of the frames that symmetry offers, those are taken in which the pair's place is least.
    let [frames, place] = [[test.frames[0], source.frames[0]], [Infinity]];
    for (const from of source.frames) {
      pollInterrupt();
      for (const frame of test.frames) {
        const [x, y] = intoFrame(from, plane.minus(frame.origin, offset));
        if (rounded(x) > place[0]) continue;
        const own = [rounded(x), rounded(y)];
        for (const axis of frame.axes)
          own.push(rounded(plane.dot(axis, from.axes[0])), rounded(plane.dot(axis, from.axes[1])));
        const differs = own.findIndex((value, at) => value !== place[at]);
        if (own[differs] < place[differs]) [frames, place] = [[frame, from], own];
      }
    }
    const key = `${this.idOf(frames[0].key)} ${this.idOf(frames[1].key)} ${place.join()}`;
    if (!this.known.has(key)) {
      const whole = `${this.kernel.key} ${frames[0].key} ${frames[1].key} ${place.join()}`;
      this.known.set(
        key,
        recent.get(whole, () => [
          this.integrate(
            frames,
            place.map((steps) => GRID * steps),
          ),
        ])[0],
      );
    }
    const reactions = this.known.get(key);
    return (
      reactions && {
        reactions,
        test: renumberedFunctions(test.element.orders, frames[0].numbering),
        source: renumberedFunctions(source.element.orders, frames[1].numbering),
        sign: this.kernel.isMixed && frames[1].numbering.isMirrored ? -1 : 1,
      }
    );
  }

  private idOf(key: string): number {
    if (!this.ids.has(key)) this.ids.set(key, this.ids.size);
    return this.ids.get(key) ?? 0;
  }

  /** @param source The sides of the source, in the testing frame. */
  private testOf({ key, element }: ElementFrame, source: readonly Edge[]): BasisSamples {
    const { table, density } = this.kernel;
    const [s, t] = element.points.map((count, axis) => {
      if (table.height === 0) return count;
      const wanted = TEST_POINTS.perDistance * sharpnessAlong(element, axis, source, table.height);
      const added = density * Math.min(wanted, TEST_POINTS.most);
      return Math.max(count, 4 * Math.round((element.orders[axis] / 2 + added) / 4));
    });
    const samples = this.tests.get(`${key} ${s} ${t}`) ?? testSamples(element, [s, t]);
    this.tests.set(`${key} ${s} ${t}`, samples);
    return samples;
  }

  private sourceOf({ key, element }: ElementFrame): [SourceDensities, PotentialIntegrator] {
    const { table, isMixed, density } = this.kernel;
    let source = this.sources.get(key);
    if (!source) {
      const densities = densitiesOf(element, isMixed);
      source = [densities, new PotentialIntegrator(element, densities.degrees, table, density)];
      this.sources.set(key, source);
    }
    return source;
  }

  /** @param place The testing frame's origin and axes in the source's frame. */
  private integrate(frames: readonly ElementFrame[], place: number[]): Reactions | undefined {
    const { table, gaussians, currentCount, isMixed } = this.kernel;
    const [originX, originY, xx, xy, yx, yy] = place;
    if (gaussians && !isMixed) {
      const corners = frames[0].element.corners.map(([x, y]): Point => [
        originX + xx * x + yx * y,
        originY + xy * x + yy * y,
      ]);
      const pair = [{ ...frames[0].element, corners }, frames[1].element] as const;
      const reactions = rectangleReactions(pair, gaussians, currentCount);
      if (reactions) return reactions === 'apart' ? undefined : reactions;
    }
    const [densities, integrator] = this.sourceOf(frames[1]);
    const frame = {
      origin: [originX, originY],
      axes: [
        [xx, xy],
        [yx, yy],
      ],
    } as const;
    const sides = sidesOf(frames[1].element)
      .filter(({ from, to }) => plane.distance(from, to) > 0)
      .map(({ from, to, bulge }) => ({
        from: intoFrame(frame, from),
        to: intoFrame(frame, to),
        bulge: bulge * plane.cross(...frame.axes),
      }));
    const own = this.testOf(frames[0], sides);
    const x = own.x.map((value, at) => originX + xx * value + yx * own.y[at]);
    const y = own.x.map((value, at) => originY + xy * value + yy * own.y[at]);
    const { sums } = integrator;
    const moments = sums.length / table.count;
    const potentials = Array.from(
      { length: table.count },
      () => new Float64Array(moments * x.length),
    );
    let isInRange = false;
    for (let point = 0; point < x.length; point++) {
      if (!integrator.integrate(x[point], y[point])) continue;
      isInRange = true;
      for (let kernel = 0; kernel < table.count; kernel++) {
        const to = potentials[kernel];
        for (let at = 0; at < moments; at++)
          to[at * x.length + point] = sums[at * table.count + kernel];
      }
    }
    if (!isInRange) return undefined;
    const placed = { ...own, x, y };
    const tested = (tests: RealMatrix, sources: RealMatrix) => (values: Float64Array) => {
      const fields = transposedProduct({ values, columns: x.length }, sources);
      const columns = (fields.length * tests.columns) / tests.values.length;
      return transposedProduct(tests, { values: fields, columns });
    };
    const axes = [
      [xx, yx],
      [xy, yy],
    ];
    const currents = mixedRows(placed, own.currents, () => axes);
    const charges = isMixed
      ? mixedRows(placed, own.charges, (x, y) => [[x], [y], [1]])
      : own.charges;
    return {
      orders: [frames[0].element.orders, frames[1].element.orders],
      currents: potentials.slice(0, currentCount).map(tested(currents, densities.currents)),
      charges: potentials.slice(currentCount).map(tested(charges, densities.charges)),
    };
  }
}

const scratch = [0, 1, 2].map(() => new Float64Array(0));

function sumInto(
  slot: number,
  matrices: readonly Float64Array[],
  shares: readonly number[],
  length: number,
): Float64Array {
  if (scratch[slot].length < length) scratch[slot] = new Float64Array(length);
  const sum = scratch[slot].subarray(0, length).fill(0);
  matrices.forEach((matrix, at) => addMultiple(sum, matrix, shares[at]));
  return sum;
}

/**
 * The sum of some reactions, each times its share, by testing function and source function.
 *
 * @param part 0 or 1. The result is good until the next call for the same part.
 */
export function combined(
  { orders, currents, charges }: Reactions,
  shares: readonly [currents: readonly number[], charges: readonly number[]],
  isMixed: boolean,
  part: number,
): Float64Array {
  const [rows, columns] = orders.map(functionCount);
  const result = sumInto(part, currents, shares[0], rows * columns);
  if (charges.length === 0 || shares[1].every((share) => share === 0)) return result;
  const ofCharges = sumInto(2, charges, shares[1], charges[0].length);
  const width = charges[0].length / (orders[0][0] * orders[0][1]);
  const test = chargesOf(orders[0]);
  const { places, factors } = isMixed
    ? renumberedFunctions(orders[1], NUMBERINGS[0])
    : chargesOf(orders[1]);
  for (let i = 0, at = 0; i < rows; i++) {
    const origin = test.places[i] * width;
    const factor = test.factors[i];
    for (let j = 0; j < columns; j++, at++)
      result[at] += factor * factors[j] * ofCharges[origin + places[j]];
  }
  return result;
}
