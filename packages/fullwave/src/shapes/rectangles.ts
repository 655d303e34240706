// The reactions of two parallel rectangles (docs/internals/fullwave.md, "The sums of a shape"). The
// tail is a sum of Gaussians, and each of those is a product of one integral along x and one along y.
import type { Point } from '@fss-stack/core';
import { plane } from '@fss-stack/core/internal';
import { transposedProduct, type RealMatrix } from '../linear/index.js';
import { Crowding, ENDS, isRectangle, meanOf } from '../mesh/quad.js';
import { BoundedCache } from '../numerics/cache.js';
import { gaussRule } from '../numerics/gauss.js';
import { functionCount, functionIndex, type ByAxis, type FiniteElement } from './element.js';
import type { GaussianSum } from './kernel-tail.js';
import type { Reactions } from './reactions.js';

/** Lengths are rounded to steps of this, so that equal spans share their integrals. */
const GRID = 1e-7;
/** Places nearer than this are one. */
const SAME_PLACE = 5 * GRID;
/** The points of the rule over the distance: for each e-fold of it, for each degree, and besides. */
const OUTER = { perFold: 2.6, perDegree: 0.6, least: 9 };
/** Those of the rule over each half of two spans' overlap. */
const INNER = { perFold: 0.7, perDegree: 0.33, least: 3 };

/** One axis of a rectangle, along a line. */
interface Span {
  readonly centre: number;
  /** Negative where the axis runs against the line. */
  readonly half: number;
  readonly crowded: readonly boolean[];
  readonly order: number;
}

/** A row for each Gaussian: its integrals with each pair of two spans' functions. */
export interface SpanIntegrals {
  /** Of P_i ds with P_j ds, and of L_i dx with L_j dx. */
  readonly charges: RealMatrix;
  readonly currents: RealMatrix;
}

/** P_j ds/dx and L_i at any place on a span. */
class SpanFunctions {
  readonly charges: Float64Array;
  readonly currents: Float64Array;
  private readonly crowding: Crowding;

  constructor(private readonly span: Span) {
    this.crowding = new Crowding(span.crowded[0], span.crowded[1]);
    this.charges = new Float64Array(span.order);
    this.currents = new Float64Array(span.order + 1);
  }

  evaluate(x: number): void {
    const { charges, currents, crowding } = this;
    const { centre, half, order } = this.span;
    const s = crowding.inverse(Math.max(-1 + 1e-15, Math.min(1 - 1e-15, (x - centre) / half)));
    const density = 1 / Math.abs(half * crowding.slope(s));
    currents[0] = (1 - s) / 2;
    currents[1] = (1 + s) / 2;
    charges[0] = density;
    for (let n = 2, before = 1, last = s; n <= order; n++) {
      const next = ((2 * n - 1) * s * last - (n - 1) * before) / n;
      charges[n - 1] = density * last;
      currents[n] = (next - before) / (2 * n - 1);
      before = last;
      last = next;
    }
  }
}

const endsOf = ({ centre, half }: Span): number[] => [
  centre - Math.abs(half),
  centre + Math.abs(half),
];

/**
 * A rule over the distance x − x′. It is even in the distance's logarithm, as the Gaussians are, and
 * crowded towards each distance at which two ends meet.
 */
function distanceRule(test: Span, source: Span, { widths, range, density }: GaussianSum): Point[] {
  const meetings = endsOf(test).flatMap((end) => endsOf(source).map((other) => end - other));
  const [least, most] = [
    Math.max(-range, Math.min(...meetings)),
    Math.min(range, Math.max(...meetings)),
  ];
  const ends = [least, most, 0, ...meetings]
    .filter((end) => end >= least && end <= most)
    .sort((a, b) => a - b);
  const finest = Math.min(...widths);
  const shorter = 2 * Math.min(Math.abs(test.half), Math.abs(source.half));
  const crowding = new Crowding(true, true);
  return ends.slice(1).flatMap((to, at) => {
    if (to - ends[at] < SAME_PLACE) return [];
    const [low, high] = [ends[at], to].map((end) => Math.asinh(end / finest));
    const degrees = (test.order + source.order) * Math.sqrt(Math.min(1, (to - ends[at]) / shorter));
    const { nodes, weights } = gaussRule(
      Math.ceil(density * (OUTER.least + OUTER.perFold * (high - low)) + OUTER.perDegree * degrees),
    );
    return Array.from(nodes, (node, index): Point => {
      const fold = (low + high + (high - low) * crowding.at(node)) / 2;
      const slope = (finest * Math.cosh(fold) * (high - low) * crowding.slope(node)) / 2;
      return [finest * Math.sinh(fold), weights[index] * slope];
    });
  });
}

function addOuterProduct(
  target: Float64Array,
  from: number,
  left: Float64Array,
  right: Float64Array,
  factor: number,
): void {
  for (let i = 0, at = from; i < left.length; i++) {
    const own = factor * left[i];
    for (let j = 0; j < right.length; j++) target[at++] += own * right[j];
  }
}

/** Correlates the functions at each distance, and then sums over the distances for each Gaussian. */
function integrateSpans(test: Span, source: Span, sum: GaussianSum): SpanIntegrals {
  const rule = distanceRule(test, source, sum);
  const [own, other] = [new SpanFunctions(test), new SpanFunctions(source)];
  const sizes = [test.order * source.order, (test.order + 1) * (source.order + 1)];
  const [charges, currents] = sizes.map((size) => new Float64Array(rule.length * size));
  const [ownEnds, otherEnds] = [endsOf(test), endsOf(source)];
  const sign = Math.sign(test.half * source.half);
  const degrees = test.order + source.order;
  rule.forEach(([apart], row) => {
    const low = Math.max(ownEnds[0], otherEnds[0] + apart);
    const high = Math.min(ownEnds[1], otherEnds[1] + apart);
    for (let end = 0; end < 2 && high > low; end++) {
      // With x = gap·sinh²τ from the nearer end, the roots of the distances to both ends are smooth.
      const gap = Math.max(GRID, Math.abs(ownEnds[end] - otherEnds[end] - apart));
      const folds = Math.asinh(Math.sqrt((high - low) / (2 * gap)));
      const forDegrees = INNER.perDegree * degrees * Math.sqrt(1 + folds / 3);
      const { nodes, weights } = gaussRule(
        Math.ceil(sum.density * (INNER.least + INNER.perFold * folds) + forDegrees),
      );
      for (let index = 0; index < nodes.length; index++) {
        const sinh = Math.sinh((folds * (nodes[index] + 1)) / 2);
        const weight = weights[index] * folds * gap * sinh * Math.sqrt(1 + sinh * sinh);
        const x = end === 0 ? low + gap * sinh * sinh : high - gap * sinh * sinh;
        own.evaluate(x);
        other.evaluate(x - apart);
        addOuterProduct(charges, row * sizes[0], own.charges, other.charges, weight);
        addOuterProduct(currents, row * sizes[1], own.currents, other.currents, sign * weight);
      }
    }
  });
  const columns = sum.widths.length;
  const values = new Float64Array(rule.length * columns);
  rule.forEach(([apart, weight], row) => {
    for (let at = 0; at < columns; at++) {
      const exponent = (apart / (2 * sum.widths[at])) ** 2;
      if (exponent < 40) values[row * columns + at] = weight * Math.exp(-exponent);
    }
  });
  const summed = (correlations: Float64Array, size: number): RealMatrix => ({
    values: transposedProduct({ values, columns }, { values: correlations, columns: size }),
    columns: size,
  });
  return { charges: summed(charges, sizes[0]), currents: summed(currents, sizes[1]) };
}

const recent = new BoundedCache<SpanIntegrals>(
  ({ charges, currents }) => charges.values.length + currents.values.length,
);

function spanIntegrals(spans: readonly Span[], sum: GaussianSum): SpanIntegrals {
  const rounded = (length: number): number => GRID * Math.round(length / GRID + 0.1234) + 0;
  // Turning the line round changes nothing, so the source is made to run with it.
  const sign = Math.sign(spans[1].half);
  const [test, source] = spans.map(({ centre, half, crowded, order }) => ({
    centre: rounded(sign * (centre - spans[1].centre)),
    half: Math.sign(sign * half) * rounded(Math.abs(half)),
    crowded,
    order,
  }));
  const key = [sum.key, ...[test, source].flatMap(Object.values<unknown>)].join();
  return recent.get(key, () => integrateSpans(test, source, sum));
}

/** An element along two perpendicular lines, with its axis along each. None if it is no such rectangle. */
function spansOf(
  element: FiniteElement,
  lines: readonly Point[],
): (Span & { axis: number })[] | undefined {
  const { corners, crowded, orders } = element;
  const sides = [1, 3].map((corner) => plane.minus(corners[corner], corners[0]));
  const axes = lines.map((line) =>
    sides.findIndex((side) => Math.abs(plane.cross(line, side)) < SAME_PLACE),
  );
  if (!isRectangle(element) || axes[0] + axes[1] !== 1) return undefined;
  return axes.map((axis, at) => ({
    axis,
    centre: plane.dot(meanOf(corners), lines[at]),
    half: plane.dot(sides[axis], lines[at]) / 2,
    crowded: ENDS[axis].map((side) => crowded[side]),
    order: orders[axis],
  }));
}

/** The places of the products of a function on the first line and one on the second. */
type Places = (first: number, second: number) => number;

/** Writes the sum over the rows of the products of two lines' integrals. */
function writeProducts(
  target: Float64Array,
  [first, second]: readonly RealMatrix[],
  sourceCounts: readonly number[],
  [rowOf, columnOf]: readonly Places[],
): void {
  const products = transposedProduct(first, second);
  const [across, along] = sourceCounts;
  const [height, rows] = [first.columns / across, second.columns / along];
  const columns = Int32Array.from({ length: across * along }, (_, at) =>
    columnOf(Math.floor(at / along), at % along),
  );
  for (let i = 0; i < height; i++) {
    for (let j = 0; j < rows; j++) {
      const row = rowOf(i, j);
      for (let k = 0; k < across; k++) {
        const from = (i * across + k) * second.columns + j * along;
        for (let l = 0; l < along; l++) target[row + columns[k * along + l]] = products[from + l];
      }
    }
  }
}

/**
 * Reactions that are sums of products of an integral along one line and one along another.
 *
 * @param elements The testing one and the source, each with its axis along each line.
 * @param ofCurrents For each function that joins currents, its integrals along each line.
 */
export function productReactions(
  elements: readonly { readonly orders: ByAxis; readonly axes: readonly number[] }[],
  ofCurrents: readonly (readonly SpanIntegrals[])[],
  ofCharges: readonly (readonly SpanIntegrals[])[],
): Reactions {
  const orders = [elements[0].orders, elements[1].orders] as const;
  const sourceOrders = elements[1].axes.map((axis) => orders[1][axis]);
  const placesOf = (
    steps: readonly number[],
    placeOf: (element: number, s: number, t: number) => number,
  ): Places[] =>
    elements.map(({ axes }, element) =>
      axes[0] === 0
        ? (first, second) => steps[element] * placeOf(element, first, second)
        : (first, second) => steps[element] * placeOf(element, second, first),
    );

  const [rows, columns] = orders.map(functionCount);
  const currents = ofCurrents.map((lines) => {
    const matrix = new Float64Array(rows * columns);
    for (const line of [0, 1]) {
      const places = placesOf([columns, 1], (element, s, t) =>
        elements[element].axes[line] === 0
          ? functionIndex(orders[element], 0, s, t)
          : functionIndex(orders[element], 1, t, s),
      );
      const factors = lines.map((own, at) => (at === line ? own.currents : own.charges));
      const counts = sourceOrders.map((order, at) => order + Number(at === line));
      writeProducts(matrix, factors, counts, places);
    }
    return matrix;
  });
  const [testCharges, sourceCharges] = orders.map(([s, t]) => s * t);
  const places = placesOf([sourceCharges, 1], (element, s, t) => s * orders[element][1] + t);
  const charges = ofCharges.map((lines) => {
    const matrix = new Float64Array(testCharges * sourceCharges);
    const factors = lines.map((own) => own.charges);
    writeProducts(matrix, factors, sourceOrders, places);
    return matrix;
  });
  return { orders, currents, charges };
}

/**
 * The reactions of two elements in one frame, through a kernel between like unknowns: `apart` where
 * they are out of its range, and none unless they are parallel rectangles.
 */
export function rectangleReactions(
  elements: readonly [test: FiniteElement, source: FiniteElement],
  sum: GaussianSum,
  currentCount: number,
): Reactions | 'apart' | undefined {
  const { corners } = elements[1];
  const along = plane.unit(plane.minus(corners[1], corners[0]));
  const [test, source] = elements.map((element) => spansOf(element, [along, plane.leftOf(along)]));
  if (!test || !source) return undefined;
  const gaps = test.map(({ centre, half }, line) =>
    Math.max(
      0,
      Math.abs(centre - source[line].centre) - Math.abs(half) - Math.abs(source[line].half),
    ),
  );
  if (Math.hypot(...gaps) >= sum.range - SAME_PLACE) return 'apart';
  const lines = [0, 1].map((line) => spanIntegrals([test[line], source[line]], sum));
  const weighted = (weights: Float64Array): SpanIntegrals[] => {
    const [currents, charges] = [lines[0].currents, lines[0].charges].map(({ values, columns }) => {
      const own = new Float64Array(values.length);
      for (let row = 0, at = 0; row < weights.length; row++) {
        for (let j = 0; j < columns; j++, at++) own[at] = weights[row] * values[at];
      }
      return { values: own, columns };
    });
    return [{ currents, charges }, lines[1]];
  };
  const functions = sum.weights.map(weighted);
  return productReactions(
    [test, source].map((spans, at) => ({
      orders: elements[at].orders,
      axes: spans.map(({ axis }) => axis),
    })),
    functions.slice(0, currentCount),
    functions.slice(currentCount),
  );
}
