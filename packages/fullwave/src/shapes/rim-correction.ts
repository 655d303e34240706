// What a plate's guide lacks at its rims (docs/internals/fullwave.md, "Plates"). A field that the
// basis holds on a face turns, within the holes, into finer detail than the basis holds. On a rectangle
// the guide's modes are products of those of two lines, so both guides are sums in closed form there.
import { plane } from '@fss-stack/core/internal';
import { addMultiple, transposedProduct, type RealMatrix } from '../linear/index.js';
import { ENDS, QuadMap, sideOf, SIDES } from '../mesh/quad.js';
import { BoundedCache } from '../numerics/cache.js';
import { gaussRule } from '../numerics/gauss.js';
import { dot, orthogonalised } from '../numerics/orthogonal.js';
import { axisSamples, type FiniteElement } from './element.js';
import { combined } from './reactions.js';
import { productReactions, type SpanIntegrals } from './rectangles.js';

/** The finer guide has this many more orders along each crowded axis. */
const ADDED_ORDERS = 20;
/** Sizes are rounded to this many digits, so that equal elements share their corrections. */
const DIGITS_KEPT = 9;
/** A mode with a lower wavenumber, over a line of length 2, is a constant. */
const LEAST_WAVENUMBER = 1e-6;

/** A standing wave on a line of length 2, with how much of it each current L_i and charge P_j has. */
interface LineMode {
  readonly wavenumber: number;
  readonly currents: readonly number[];
  readonly charges: readonly number[];
}

function unit(vector: Float64Array): Float64Array {
  const size = Math.sqrt(dot(vector, vector));
  return vector.map((value) => value / size);
}

/** The modes of one axis of an element, in a basis of `added` more orders. No current crosses a wall. */
function solveModes(element: FiniteElement, axis: number, added: number): LineMode[] {
  const order = element.orders[axis] + added;
  const { nodes, weights } = gaussRule(element.points[axis] + added);
  const finer = { ...element, orders: [order, order] as const };
  const { slopes, legendre, integrated } = axisSamples(finer, axis, nodes);
  const current = (i: number): Float64Array =>
    weights.map((weight, at) => Math.sqrt(weight * slopes[at]) * integrated[at][i]);
  const charge = (j: number, factor = 1): Float64Array =>
    weights.map((weight, at) => factor * Math.sqrt(weight / slopes[at]) * legendre[at][j]);
  const indices = (count: number): number[] => Array.from({ length: count }, (_, at) => at);
  const functions = indices(order + 1)
    .filter((i) => i >= 2 || !element.isEdge[ENDS[axis][i]])
    .map((i) => Float64Array.of(...current(i), ...(i < 2 ? charge(0, i - 0.5) : charge(i - 1))));
  const none = new Float64Array(nodes.length);
  const modes = orthogonalised(functions, nodes.length).map((both) => {
    const [own, slope] = [both.subarray(0, nodes.length), both.subarray(nodes.length)];
    const wavenumber = Math.sqrt(dot(slope, slope) / dot(own, own));
    return wavenumber < LEAST_WAVENUMBER
      ? { wavenumber: 0, own: unit(own), slope: none }
      : { wavenumber, own: unit(own), slope: unit(slope) };
  });
  // Between two walls, one charge is the slope of no current.
  if (modes.length < order) {
    const rest = charge(0);
    for (const { slope } of modes) addMultiple(rest, slope, -dot(rest, slope));
    modes.push({ wavenumber: 0, own: none, slope: unit(rest) });
  }
  const currents = indices(order + 1 - added).map(current);
  const charges = indices(order - added).map((j) => charge(j));
  return modes.map(({ wavenumber, own, slope }) => ({
    wavenumber,
    currents: currents.map((each) => dot(each, own)),
    charges: charges.map((each) => dot(each, slope)),
  }));
}

/** The wavenumbers of some modes, and a row for each with the products of its parts. */
interface LineModes extends SpanIntegrals {
  readonly wavenumbers: readonly number[];
  /** How many of them, at the start, are those of the element's own basis. The rest are finer. */
  readonly coarse: number;
}

const knownModes = new BoundedCache<LineModes>(({ currents }) => 2 * currents.values.length);

/** A row for each list, with the product of each pair of its numbers. */
function outerProducts(lists: readonly (readonly number[])[]): RealMatrix {
  const columns = lists[0].length ** 2;
  const values = new Float64Array(lists.length * columns);
  let at = 0;
  for (const own of lists) for (const a of own) for (const b of own) values[at++] = a * b;
  return { values, columns };
}

function axisKey({ orders, points, crowded, isEdge }: FiniteElement, axis: number): string {
  const ends = ENDS[axis].flatMap((side) => [crowded[side], isEdge[side]]);
  return [orders[axis], points[axis], ...ends].join();
}

function modesOf(element: FiniteElement, axis: number): LineModes {
  return knownModes.get(axisKey(element, axis), () => {
    const isCrowded = ENDS[axis].some((side) => element.crowded[side]);
    const coarse = solveModes(element, axis, 0);
    const modes = [...coarse, ...(isCrowded ? solveModes(element, axis, ADDED_ORDERS) : coarse)];
    return {
      wavenumbers: modes.map(({ wavenumber }) => wavenumber),
      coarse: coarse.length,
      currents: outerProducts(modes.map(({ currents }) => currents)),
      charges: outerProducts(modes.map(({ charges }) => charges)),
    };
  });
}

/** Half of a plate: its depth, in periods over 2π, and how often a slice is doubled to fill that. */
export interface HalfPlate {
  readonly depth: number;
  readonly doublings: number;
}

/** k·tanh(k·depth) and k·coth(k·depth): as they are, or as the doubling of a slice gives them. */
function admittances(k: number, { depth, doublings }: HalfPlate, isExact: boolean): number[] {
  if (isExact && k > 0) return [k * Math.tanh(k * depth), k / Math.tanh(k * depth)];
  let odd = 2 ** doublings / depth;
  for (let step = 0; step < doublings; step++) odd = (odd + (k * k) / odd) / 2;
  return [(k * k) / odd, odd];
}

/** The rectangle that stands for an element, by its half sides, and the share of its correction that counts. */
function rectangleOf(element: FiniteElement): { halves: number[]; share: number } {
  const halves = [0, 1].map(
    (axis) =>
      (plane.lengthOf(sideOf(element, axis)) + plane.lengthOf(sideOf(element, axis + 2))) / 4,
  );
  // The whole correction could take more energy from a corner that is pinched or skewed than it has.
  const map = new QuadMap(element);
  const areas = SIDES.map((corner) => {
    map.evaluate(corner & 1 ? 1 : -1, corner & 2 ? 1 : -1);
    return Math.abs(map.jacobian);
  });
  return { halves, share: Math.min(1, Math.min(...areas) / (halves[0] * halves[1])) };
}

function correctionsOf(
  element: FiniteElement,
  { halves, share }: ReturnType<typeof rectangleOf>,
  plate: HalfPlate,
): Float64Array[] {
  const [first, second] = [0, 1].map((axis) => modesOf(element, axis));
  const columns = first.wavenumbers.length;
  // For equal and for opposite faces: the static admittance of each TM mode, and that over k².
  const [ofTm, overK2, ofTem] = [0, 1, 2].map(() =>
    [0, 1].map(() => new Float64Array(columns * second.wavenumbers.length)),
  );
  // From this order on, an even field is in the basis, and needs no correction.
  const holdsTem = Math.min(...element.orders) >= 3;
  second.wavenumbers.forEach((along, n) => {
    first.wavenumbers.forEach((across, m) => {
      const isFiner = m >= first.coarse;
      if (isFiner !== n >= second.coarse) return;
      const k = Math.sqrt((across / halves[0]) ** 2 + (along / halves[1]) ** 2);
      admittances(k, plate, isFiner).forEach((own, parity) => {
        const value = isFiner ? own : -own;
        if (k > 0) {
          ofTm[parity][n * columns + m] = value / (k * k);
          overK2[parity][n * columns + m] = -value / (k * k * k * k);
        } else if (!holdsTem) {
          ofTem[parity][n * columns + m] = value;
        }
      });
    });
  });
  // On a line of half length a, the product of two currents goes as a, and that of two charges as 1/a.
  const factorsOf = (
    kernel: Float64Array,
    ofCurrents: number,
    ofCharges: number,
  ): SpanIntegrals[] => {
    const summed = (rows: RealMatrix, factor: number): RealMatrix => {
      const values = new Float64Array(kernel.length);
      addMultiple(values, kernel, factor);
      return { values: transposedProduct({ values, columns }, rows), columns: rows.columns };
    };
    return [
      first,
      { currents: summed(second.currents, ofCurrents), charges: summed(second.charges, ofCharges) },
    ];
  };
  const aspect = halves[1] / halves[0];
  const own = { orders: element.orders, axes: [0, 1] };
  return [0, 1].flatMap((parity) =>
    [
      [ofTem[parity], ofTm[parity]],
      [ofTm[parity], overK2[parity]],
    ].map(([currents, charges]) => {
      const isNone = currents.every((value) => value === 0);
      const reactions = productReactions(
        [own, own],
        isNone ? [] : [factorsOf(currents, aspect, 1 / aspect)],
        [factorsOf(charges, 0, 1 / (halves[0] * halves[1]))],
      );
      return combined(reactions, [[share], [share]], false, 0).slice();
    }),
  );
}

const recent = new BoundedCache<Float64Array[]>((all) => all.length * all[0].length);

/**
 * By how much a finer guide differs from an element's own, in the static limit: for TE and TM with
 * equal faces, and then with opposite ones. They are to be multiplied by −1/κμ for TE and κε for TM.
 */
export function rimCorrections(element: FiniteElement, plate: HalfPlate): Float64Array[] {
  const rectangle = rectangleOf(element);
  const sizes = [...rectangle.halves, rectangle.share, plate.depth].map((size) =>
    Number(size.toPrecision(DIGITS_KEPT)),
  );
  const key = [...sizes, plate.doublings, axisKey(element, 0), axisKey(element, 1)].join();
  const own = { halves: sizes.slice(0, 2), share: sizes[2] };
  return recent.get(key, () => correctionsOf(element, own, { ...plate, depth: sizes[3] }));
}
