import { padded } from '../linear/index.js';
import { besselJ, besselJY } from '../numerics/bessel.js';
import { gaussRule, lagrangeWeights } from '../numerics/gauss.js';
import {
  panelCoordinate,
  slotCount,
  slotOf,
  wavenumber,
  type SpectralAxis,
  type HarmonicPanel,
  type SpectralNodes,
} from './nodes.js';

/** The factors J_i(π · ratio · k) that a sheet's basis has along one axis. */
export interface Factors {
  readonly ratio: number;
  /** The orders i, rising. */
  readonly orders: readonly number[];
}

/**
 * Products of two sheets' factors, summed over the harmonics that each slot stands for, as
 * [slot][pair of factors], each slot padded for the product kernels.
 * `high` is weighted with k^power and `low` with k^(power − 2).
 */
export interface AxisTable {
  readonly high: Float64Array;
  readonly low: Float64Array;
  /** The place of each product in a slot, as [row factor][column factor]. Equal ones share theirs. */
  readonly pairs: Int32Array;
  readonly pairCount: number;
  /** The imaginary parts, which only a shift of other than half a period leaves. */
  readonly imaginary: AxisTable | undefined;
}

const pairPlaces = new Map<number, Int32Array>();

/** Row by row and, for a sheet with itself, from the diagonal on. */
function placesOfPairs(rows: number, columns: number, isSelf: boolean): Int32Array {
  const key = isSelf ? -rows : rows * columns;
  let places = pairPlaces.get(key);
  if (places) return places;
  pairPlaces.set(key, (places = new Int32Array(rows * columns)));
  for (let i = 0, pair = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++)
      places[i * columns + j] = isSelf && j < i ? places[j * columns + i] : pair++;
  }
  return places;
}

/** Shares out the products at one harmonic index among the slots of a table. */
class TableBuilder {
  readonly table: AxisTable;
  private readonly products: Float64Array;
  private readonly shares = new Float64Array(16);
  private readonly first: Float64Array;
  private readonly second: Float64Array;

  constructor(
    private readonly axis: SpectralAxis,
    private readonly count: number,
    private readonly rows: Factors,
    private readonly columns: Factors,
    private readonly power: 0 | 1,
    private readonly shift: number,
  ) {
    const pairs = placesOfPairs(rows.orders.length, columns.orders.length, rows === columns);
    const pairCount = pairs[pairs.length - 1] + 1;
    this.products = new Float64Array(pairCount);
    const size = slotCount(axis, count) * padded(pairCount);
    const empty = (imaginary?: AxisTable): AxisTable => ({
      high: new Float64Array(size),
      low: new Float64Array(size),
      pairs,
      pairCount,
      imaginary,
    });
    this.table = empty(Number.isInteger(2 * shift) ? undefined : empty());
    const highest = (factors: Factors): number => Math.max(1, ...factors.orders);
    this.first = new Float64Array(highest(rows) + 1);
    this.second = new Float64Array(highest(columns) + 1);
  }

  /** Adds the harmonics ±m. */
  addHarmonic(m: number, weight: number, panel?: HarmonicPanel): void {
    const { rows, columns, first, products } = this;
    const second = rows === columns ? first : this.second;
    for (let side = 1; side >= (this.axis.folded || m === 0 ? 1 : -1); side -= 2) {
      const k = wavenumber(this.axis, side * m);
      besselJ(Math.PI * rows.ratio * k, first);
      if (second !== first) besselJ(Math.PI * columns.ratio * k, second);
      for (let i = 0, pair = 0; i < rows.orders.length; i++) {
        const factor = first[rows.orders[i]];
        for (let j = second === first ? i : 0; j < columns.orders.length; j++)
          products[pair++] = factor * second[columns.orders[j]];
      }
      this.share(m, side, weight, panel);
    }
  }

  /** Adds the part of a sheet's products with itself that does not oscillate: (JJ + YY)/2. */
  addMean(m: number, weight: number, panel: HarmonicPanel): void {
    const { rows, first, second, products } = this;
    const { orders } = rows;
    for (let side = 1; side >= (this.axis.folded ? 1 : -1); side -= 2) {
      besselJY(Math.PI * rows.ratio * wavenumber(this.axis, side * m), first, second);
      for (let i = 0, pair = 0; i < orders.length; i++) {
        const ofFirst = first[orders[i]] / 2;
        const ofSecond = second[orders[i]] / 2;
        for (let j = i; j < orders.length; j++)
          products[pair++] = ofFirst * first[orders[j]] + ofSecond * second[orders[j]];
      }
      this.share(m, side, weight, panel);
    }
  }

  private share(m: number, side: number, weight: number, panel: HarmonicPanel | undefined): void {
    const { axis, shares, table } = this;
    const k = wavenumber(axis, side * m);
    const scale = weight * (axis.folded && m !== 0 ? 2 : 1) * (this.power === 1 ? k : 1);
    const phase = 2 * Math.PI * side * m * this.shift;
    const re = phase === 0 ? scale : scale * Math.cos(phase);
    if (panel) lagrangeWeights(panel.rule, panelCoordinate(panel, m), shares);
    else shares[0] = 1;
    const first = panel ? panel.first : m;
    const end = Math.min(this.count, first + (panel ? panel.rule.nodes.length : 1));
    for (let node = first; node < end; node++) {
      const slot = slotOf(axis, node, side);
      const share = shares[node - first];
      this.accumulate(table, slot, share * re, k);
      if (table.imaginary) {
        this.accumulate(table.imaginary, slot, share * scale * Math.sin(phase), k);
      }
    }
  }

  private accumulate({ high, low }: AxisTable, slot: number, weight: number, k: number): void {
    const { products } = this;
    const lowWeight = weight / (k * k);
    for (let pair = 0, at = slot * padded(products.length); pair < products.length; pair++, at++) {
      high[at] += weight * products[pair];
      low[at] += lowWeight * products[pair];
    }
  }
}

/** What couples two different sheets along one axis. */
export interface MutualFactors {
  readonly rows: Factors;
  readonly columns: Factors;
  /** 0 between sheets with the same kind of unknown, and 1 between a current and a field. */
  readonly power: 0 | 1;
  /** Of the column sheet against the row sheet, in periods. */
  readonly shift: number;
  /** The harmonic index past which the kernel has died out. */
  readonly reach: number;
}

/** The table between two sheets, over the first `count` nodes. */
export function mutualTable(
  nodes: SpectralNodes,
  axis: SpectralAxis,
  count: number,
  { rows, columns, power, shift, reach }: MutualFactors,
): AxisTable {
  const builder = new TableBuilder(axis, count, rows, columns, power, shift);
  for (let m = 0; m <= Math.min(nodes.core, reach); m++) builder.addHarmonic(m, 1);
  for (const panel of nodes.panels) {
    for (let m = Math.floor(panel.from) + 1; m <= Math.min(panel.to, reach); m++) {
      builder.addHarmonic(m, 1, panel);
    }
  }
  return builder.table;
}

/**
 * The table of a sheet with itself, over all nodes. The harmonics are summed under a smooth taper,
 * which removes the oscillating part of the tail, and the rest of the tail is an integral.
 *
 * @param accuracy The relative error allowed.
 */
export function selfTable(
  nodes: SpectralNodes,
  axis: SpectralAxis,
  factors: Factors,
  accuracy: number,
): AxisTable {
  const { ratio, orders } = factors;
  const builder = new TableBuilder(axis, nodes.indices.length, factors, factors, 0, 0);
  const order = 2 * Math.ceil(orders[orders.length - 1] / 2);
  const digits = -Math.log(accuracy);
  // On the lattice the products oscillate once in 1/ratio harmonics, or in 1/(1 − ratio) by aliasing.
  const width = (digits - 2) / (10 * Math.min(ratio, Math.max(1 - ratio, 1e-4)));
  const halfSpan = Math.sqrt(digits / 1.3) * width;
  const start = Math.max(nodes.core + 1, (1.5 * order + 6) / (Math.PI * ratio) + nodes.core);
  const end = start + 2 * halfSpan;
  const taper = (m: number): number => {
    const x = (m - start - halfSpan) / width;
    return m <= start ? 1 : 1 / (1 + Math.exp(x * (2.26 + 0.2 * x * x)));
  };
  const integrate = (panel: HarmonicPanel, from: number, to: number, extra: number): void => {
    if (to <= from) return;
    const chirp = (order * order) / (4 * Math.PI * ratio * from);
    const rule = gaussRule(panel.rule.nodes.length + extra + Math.round(chirp));
    const halfLength = Math.log(to / from) / 2;
    for (let point = 0; point < rule.nodes.length; point++) {
      const m = from * Math.exp(halfLength * (rule.nodes[point] + 1));
      builder.addMean(m, rule.weights[point] * halfLength * m * (1 - taper(m)), panel);
    }
  };

  for (let m = 0; m <= nodes.core; m++) builder.addHarmonic(m, 1);
  for (const panel of nodes.panels) {
    for (let m = Math.floor(panel.from) + 1; m <= Math.min(panel.to, end); m++) {
      builder.addHarmonic(m, taper(m), panel);
    }
    integrate(panel, Math.max(panel.from, start), Math.min(panel.to, end), Math.round(digits));
    integrate(panel, Math.max(panel.from, end), panel.to, 1);
  }
  return builder.table;
}
