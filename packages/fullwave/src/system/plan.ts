import {
  complexPermittivity,
  InputError,
  SPEED_OF_LIGHT,
  touchingMedium,
  type Medium,
  type Stack,
} from '@fss-stack/core';
import { nodesUpTo, spectralNodes, type SpectralNodes } from '../spectrum/nodes.js';
import {
  densestPermittivity,
  hasLoadedKernel,
  isFilm,
  isPerfect,
  type Lattice,
  type PatternedSheet,
} from './structure.js';
import type { Symmetry } from './symmetry.js';

/** The longest period that is taken, in wavelengths of the densest medium. */
export const MAX_PERIOD_IN_WAVELENGTHS = 10;
/** The least distance between two sheets of one lattice that is taken, in periods. */
export const MIN_SHEET_DISTANCE = 1e-4;

/** Two sheets of a lattice, or one with itself, and how far out their kernel matters. */
export interface Coupling {
  readonly row: number;
  readonly column: number;
  /** A harmonic index, and the number of nodes up to it. */
  readonly reach: number;
  readonly count: number;
}

/** The discretisation of one lattice. */
export interface Plan {
  /** The highest Bessel order of each sheet. */
  readonly orders: readonly number[];
  /** The relative error allowed in the sums. */
  readonly accuracy: number;
  readonly nodes: SpectralNodes;
  /** By row, and then by rising column from the diagonal. */
  readonly couplings: readonly Coupling[];
}

/** A lattice in its stack, up to a highest frequency. */
export interface Setting {
  readonly stack: Stack;
  readonly lattice: Lattice;
  readonly symmetry: Symmetry;
  readonly highestHz: number;
}

function isSameMedium(a: Medium, b: Medium): boolean {
  const [first, second] = [complexPermittivity(a), complexPermittivity(b)];
  return first[0] === second[0] && first[1] === second[1];
}

/** The distance in periods from a sheet to the nearest thing that reflects its harmonics. */
function clearance({ stack, lattice }: Setting, { layer }: PatternedSheet): number {
  const towards = (side: -1 | 1): number => {
    const medium = touchingMedium(stack, layer, side);
    let distance = 0;
    for (let index = layer + side; index >= 0 && index < stack.layers.length; index += side) {
      const next = stack.layers[index];
      if (next.kind === 'slab' && next.thickness > 0) {
        if (!isSameMedium(next, medium)) return distance;
        distance += next.thickness;
      } else if (isFilm(next) || lattice.sheets.some((sheet) => sheet.layer === index)) {
        return distance;
      }
    }
    const beyond = side < 0 ? stack.incident : stack.exit;
    return beyond !== 'ground' && isSameMedium(beyond, medium) ? Infinity : distance;
  };
  return Math.min(towards(-1), towards(1)) / lattice.period;
}

/** The period in wavelengths of the densest medium. */
function electricalSize({ stack, lattice, highestHz }: Setting): number {
  return (highestHz * lattice.period * Math.sqrt(densestPermittivity(stack))) / SPEED_OF_LIGHT;
}

/** Throws where a lattice is beyond the method's limits. */
export function requireWithinLimits(setting: Setting): void {
  const { sheets, period } = setting.lattice;
  const size = electricalSize(setting);
  if (!(size <= MAX_PERIOD_IN_WAVELENGTHS)) {
    throw new InputError(
      'too-large',
      `The period is ${size.toPrecision(3)} wavelengths in the densest medium; the full-wave ` +
        `solver's limit is ${MAX_PERIOD_IN_WAVELENGTHS}. Check the units of the period and the sweep.`,
      `layers[${sheets[0].layer}].period`,
    );
  }
  sheets.slice(1).forEach(({ depth, layer }, before) => {
    if (depth - sheets[before].depth >= MIN_SHEET_DISTANCE * period * (1 - 1e-9)) return;
    throw new InputError(
      'too-thin',
      `layers[${sheets[before].layer}] and layers[${layer}] are closer than the full-wave ` +
        `solver's limit of ${MIN_SHEET_DISTANCE} periods. Check the unit of the thickness.`,
      `layers[${layer}]`,
    );
  });
}

/**
 * The least order that resolves each sheet. The basis resolves about w/N² at its edges, which must
 * match the gap and the nearest interface, and about w/N inside, where a close neighbour's edges and
 * the wave itself leave their marks.
 */
export function leastOrders(setting: Setting): number[] {
  const { sheets, period } = setting.lattice;
  const size = electricalSize(setting);
  return sheets.map((own, index) => {
    const { ratio } = own.sheet;
    const distances = [sheets[index - 1], sheets[index + 1]].map((other?: PatternedSheet) =>
      other ? Math.abs(other.depth - own.depth) / period : Infinity,
    );
    const nearest = Math.min(...distances);
    const order = Math.max(
      0.8 * Math.sqrt(ratio / (1 - ratio)),
      Math.min(6, 0.6 * Math.sqrt(ratio / clearance(setting, own))),
      1.1 * Math.sqrt(ratio / nearest),
      (0.2 * ratio) / nearest,
      0.7 + 2 * ratio * size,
    );
    return 2 * Math.ceil(order / 2);
  });
}

/** The even order that is about 1.4 times as high. */
export function nextOrder(order: number): number {
  return Math.max(order + 2, 2 * Math.round(0.7 * order));
}

/** The sheets that each sheet's higher harmonics reach before they die out or meet solid metal. */
function mutualReaches(setting: Setting, row: number, digits: number): [number, number][] {
  const { stack, lattice, symmetry, highestHz } = setting;
  const { sheets, period } = lattice;
  const size = electricalSize(setting);
  const offset = (symmetry.transverse * highestHz * period) / SPEED_OF_LIGHT;
  const reaches: [number, number][] = [];
  for (let column = row + 1; column < sheets.length; column++) {
    const between = stack.layers.slice(sheets[column - 1].layer, sheets[column].layer);
    if (between.some((layer) => isFilm(layer) && isPerfect(layer))) break;
    const distance = (2 * Math.PI * (sheets[column].depth - sheets[row].depth)) / period;
    const reach = Math.hypot(digits / distance, size) + offset;
    if (reach < 1) break;
    reaches.push([column, reach]);
    const { sheet, formulation } = sheets[column];
    if (formulation.unknown === 'field' && isPerfect(sheet)) break;
  }
  return reaches;
}

/**
 * Chooses the harmonics that go with the given orders.
 *
 * @param accuracy The relative error allowed in the sums: 1e-3 or less.
 */
export function planLattice(setting: Setting, orders: readonly number[], accuracy: number): Plan {
  const { sheets } = setting.lattice;
  const size = electricalSize(setting);
  const decades = Math.log10(1e-3 / accuracy);
  const core = 2 + Math.ceil(2.5 * size + 0.6 * decades);
  const digits = -Math.log(accuracy);
  // What the two-term asymptote leaves of a kernel adds up to size⁴/5k⁵ beyond k.
  const dynamicReach = (size ** 4 / (5 * accuracy)) ** 0.2 + size;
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
  );
  const couplings = pairs.map((pair) => {
    const isEndless = pair.row === pair.column && hasLoadedKernel(sheets[pair.row]);
    return { ...pair, count: nodesUpTo(nodes, isEndless ? Infinity : pair.reach) };
  });
  return { orders, accuracy, nodes, couplings };
}
