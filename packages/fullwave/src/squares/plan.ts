import {
  clearance,
  electricalSize,
  mutualReaches,
  offsetOf,
  plasmonReach,
  separation,
  type GroupSetting,
} from '../floquet/harmonics.js';
import type { SheetPair } from '../floquet/line.js';
import { isPerfect, type PatternedSheet } from '../floquet/structure.js';
import { besselJ } from '../numerics/bessel.js';
import { nodesUpTo, spectralNodes, type SpectralNodes } from './nodes.js';
import { relativeShift } from './symmetry.js';

/** Two sheets of a lattice, or one with itself, and how far out their kernel matters. */
export interface SummedPair extends SheetPair {
  /** A harmonic index, and the number of nodes up to it. */
  readonly reach: number;
  readonly count: number;
}

/** The discretisation of one lattice. */
export interface SummationPlan {
  /** The highest Bessel order of each sheet. */
  readonly orders: readonly number[];
  /** The highest that the waves and the other sheets feel. The higher ones are eliminated first. */
  readonly coupledOrders: readonly number[];
  /** The relative error allowed in the sums. */
  readonly accuracy: number;
  readonly nodes: SpectralNodes;
  /** Beyond this many nodes, only loaded kernels are summed. */
  readonly nearCount: number;
  /** By row, and then by rising column from the diagonal. */
  readonly couplings: readonly SummedPair[];
}

/** Whether the metal's impedance or thickness is in a sheet's kernel, which then has no simple asymptote. */
export function hasLoadedKernel({ sheet, unknown, foil }: PatternedSheet): boolean {
  return foil !== undefined || (unknown === 'field' && !isPerfect(sheet));
}

/** Up to this order, a neighbour counts as close wherever its edges lie. */
const ORDER_FOR_ANY_EDGE = 6;

/**
 * The least order that resolves the marks which another sheet's edges leave on a square. They are as
 * wide as the sheets are apart. The basis resolves about w/N² at its own edges, and (w/N)·√(1 − x²)
 * at x half-widths from its centre, so an edge that lies inside the square needs far more than one
 * that lies outside.
 */
function orderBeside(setting: GroupSetting, own: PatternedSheet, other: PatternedSheet): number {
  const { ratio } = own.sheet;
  const distance = separation(setting, own, other) / setting.group.period;
  const fromCentre = Math.min(
    ...([0, 1] as const).flatMap((axis) =>
      [-1, 1].map((side) => {
        const edge = relativeShift(own, other, axis) + (side * other.sheet.ratio) / 2;
        return Math.abs(edge - Math.round(edge));
      }),
    ),
  );
  const atEdge = (across: number): number => 1.1 * Math.sqrt(ratio / Math.hypot(distance, across));
  const inside = Math.sqrt(Math.max(0, ratio ** 2 - 4 * fromCentre ** 2));
  return Math.max(
    Math.min(ORDER_FOR_ANY_EDGE, atEdge(0)),
    atEdge(Math.max(0, fromCentre - ratio / 2)),
    Math.min(0.35 * inside, 0.2 * ratio) / distance,
  );
}

/**
 * The least order that resolves each sheet: its gap, the nearest interface, the wave, and the edges of
 * the sheets near it, for which it takes no more than `mostForNeighbours`.
 */
export function leastOrders(setting: GroupSetting, mostForNeighbours = Infinity): number[] {
  const { sheets } = setting.group;
  const size = electricalSize(setting);
  return sheets.map((own, index) => {
    const { ratio } = own.sheet;
    const ofNeighbours = sheets
      .slice(Math.max(0, index - 2), index + 3)
      .map((other) => (other === own ? 0 : orderBeside(setting, own, other)));
    const order = Math.max(
      0.8 * Math.sqrt(ratio / (1 - ratio)),
      Math.min(6, 0.6 * Math.sqrt(ratio / clearance(setting, own))),
      Math.min(mostForNeighbours, Math.max(...ofNeighbours)),
      0.7 + 2 * ratio * size,
    );
    return 2 * Math.ceil(order / 2);
  });
}

/** The even order that is about 1.4 times as high. */
export function nextOrder(order: number): number {
  return Math.max(order + 2, 2 * Math.round(0.7 * order));
}

/** Eliminating a sheet's high orders apart does not repay below this order. */
const LEAST_CONDENSED = 6;
/** A coupling below this share of the sums' accuracy is left out. More would blur the steps in order. */
const LEFT_OUT_SHARE = 0.1;

/**
 * The order above which the functions of a sheet meet nothing but that sheet. Harmonic k reaches
 * order n as J_n(πrk), which is tiny above πrk, and the current in that order falls as 1/n².
 *
 * @param reach The harmonic at which the coupling to the nearest sheet has fallen to `accuracy`.
 */
function coupledOrder(
  setting: GroupSetting,
  { ratio }: PatternedSheet['sheet'],
  order: number,
  { reach, accuracy }: { readonly reach: number; readonly accuracy: number },
): number {
  const size = electricalSize(setting);
  const offset = offsetOf(setting);
  // The power of grating lobes must come from all the orders that radiate it.
  if (order < LEAST_CONDENSED || size + offset >= 1) return order;
  const decay = Math.log(accuracy) / Math.sqrt(Math.max(1, reach ** 2 - size ** 2));
  const values = new Float64Array(order + 2);
  let coupled = 2;
  for (let m = 0; m <= reach && coupled < order; m++) {
    const share = Math.exp(decay * Math.sqrt(Math.max(0, (m - offset) ** 2 - size ** 2)));
    besselJ(Math.PI * ratio * (m + offset), values);
    for (let n = coupled + 1; n <= order; n++)
      if ((share * Math.abs(values[n])) / n ** 2 > LEFT_OUT_SHARE * accuracy) coupled = n;
  }
  return coupled < order - 1 ? coupled : order;
}

/**
 * Chooses the harmonics that go with the given orders.
 *
 * @param accuracy The relative error allowed in the sums: 1e-3 or less.
 */
export function planSums(
  setting: GroupSetting,
  orders: readonly number[],
  accuracy: number,
): SummationPlan {
  const { sheets } = setting.group;
  const size = electricalSize(setting);
  const decades = Math.log10(1e-3 / accuracy);
  const core = 2 + Math.ceil(Math.max(2.5 * size, plasmonReach(setting)) + 0.6 * decades);
  const digits = -Math.log(accuracy);
  // What the two-term asymptote leaves of a kernel adds up to largest⁴/5k⁵ beyond k.
  const largest = size * Math.sqrt(setting.media.largestDensity / setting.media.density);
  const dynamicReach = (largest ** 4 / (5 * accuracy)) ** 0.2 + largest;
  const pairs = sheets.flatMap((sheet, row) => {
    const echo = Math.hypot(digits / (4 * Math.PI * clearance(setting, sheet)), size) + size;
    const reaches = [
      [row, Math.max(core, echo, dynamicReach)],
      ...mutualReaches(setting, row, digits - 0.5),
    ];
    return reaches.map(([column, reach]) => ({ row, column, reach }));
  });
  const ratios = sheets.map(({ sheet }) => sheet.ratio);
  const detailed = Math.max(
    ...pairs.map(({ reach }) => reach),
    ...ratios.map((ratio, index) => Math.max(orders[index] / ratio, 0.5 / (1 - ratio))),
  );
  const nodes = spectralNodes(
    core,
    Math.min(10, 4 + Math.round(1.2 * decades)),
    detailed,
    // The tail of the static sums goes as ln k / k.
    digits / (accuracy * Math.min(...ratios)),
    offsetOf(setting),
  );
  const couplings = pairs.map((pair) => {
    const isEndless = pair.row === pair.column && hasLoadedKernel(sheets[pair.row]);
    return { ...pair, count: nodesUpTo(nodes, isEndless ? Infinity : pair.reach) };
  });
  const coupledOrders = sheets.map(({ sheet }, index) => {
    const own = pairs.filter(({ row, column }) => (row === index) !== (column === index));
    const reach = Math.max(0, ...own.map((pair) => pair.reach));
    return coupledOrder(setting, sheet, orders[index], { reach, accuracy });
  });
  const nearCount = nodesUpTo(nodes, Math.max(2 * core + 2, ...pairs.map(({ reach }) => reach)));
  return { orders, coupledOrders, accuracy, nodes, nearCount, couplings };
}
