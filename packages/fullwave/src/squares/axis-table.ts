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
    private readonly nodes: SpectralNodes,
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
    const size = slotCount(nodes, axis, count) * padded(pairCount);
    const empty = (imaginary?: AxisTable): AxisTable => {
      const both = new Float64Array(2 * size);
      return {
        high: both.subarray(0, size),
        low: both.subarray(size),
        pairs,
        pairCount,
        imaginary,
      };
    };
    this.table = empty(Number.isInteger(2 * shift) ? undefined : empty());
    const highest = (factors: Factors): number => Math.max(1, ...factors.orders);
    this.first = new Float64Array(highest(rows) + 1);
    this.second = new Float64Array(highest(columns) + 1);
  }

  /** Adds the harmonics up to an index, or whose wavenumbers are within `end`, each times its weight. */
  addHarmonics(last: number, end = Infinity, weightAt?: (k: number) => number): void {
    const { axis, nodes } = this;
    const { core, panels } = nodes;
    for (let side = 1; side >= (axis.folded ? 1 : -1); side -= 2) {
      for (let m = side > 0 ? 0 : 1, at = 0; m <= last; m++) {
        const k = wavenumber(axis, side * m);
        const size = Math.abs(k);
        // Rounded, so that no small change of the incidence takes a harmonic to another panel.
        while (at < panels.length && Math.round(size) > panels[at].to) at++;
        if (m > core && (size > end || at === panels.length)) break;
        this.writeProducts(k);
        const weight = (axis.folded && m > 0 ? 2 : 1) * (weightAt?.(size) ?? 1);
        this.share(side * m, k, weight, m > core ? panels[at] : undefined);
      }
    }
  }

  private writeProducts(k: number): void {
    const { rows, columns, first, products } = this;
    const second = rows === columns ? first : this.second;
    besselJ(Math.PI * rows.ratio * k, first);
    if (second !== first) besselJ(Math.PI * columns.ratio * k, second);
    for (let i = 0, pair = 0; i < rows.orders.length; i++) {
      const factor = first[rows.orders[i]];
      for (let j = second === first ? i : 0; j < columns.orders.length; j++)
        products[pair++] = factor * second[columns.orders[j]];
    }
  }

  /** Adds, at ±k, the part of a sheet's products with itself that does not oscillate: (JJ + YY)/2. */
  addMean(k: number, weight: number, panel: HarmonicPanel): void {
    const { rows, first, second, products } = this;
    const { orders } = rows;
    besselJY(Math.PI * rows.ratio * k, first, second);
    for (let i = 0, pair = 0; i < orders.length; i++) {
      const ofFirst = first[orders[i]];
      const ofSecond = second[orders[i]];
      for (let j = i; j < orders.length; j++) {
        const isEven = (orders[i] + orders[j]) % 2 === 0;
        products[pair++] = isEven ? ofFirst * first[orders[j]] + ofSecond * second[orders[j]] : 0;
      }
    }
    this.share(0, k, weight, panel);
  }

  private share(m: number, k: number, weight: number, panel: HarmonicPanel | undefined): void {
    const { nodes, axis, shares, table } = this;
    const scale = this.power === 1 ? weight * k : weight;
    const phase = 2 * Math.PI * m * this.shift;
    const re = phase === 0 ? scale : scale * Math.cos(phase);
    if (panel) lagrangeWeights(panel.rule, panelCoordinate(panel, Math.abs(k)), shares);
    else shares[0] = 1;
    const first = panel ? panel.first : Math.abs(m);
    const end = Math.min(this.count, first + (panel ? panel.rule.nodes.length : 1));
    for (let node = first; node < end; node++) {
      const slot = slotOf(nodes, axis, node, m);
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
  const builder = new TableBuilder(nodes, axis, count, rows, columns, power, shift);
  builder.addHarmonics(reach);
  return builder.table;
}

/** Falls smoothly from 1 at one wavenumber to 0 at another. */
interface Taper {
  readonly start: number;
  readonly end: number;
  readonly at: (k: number) => number;
}

function evenOrderOf({ orders }: Factors): number {
  return 2 * Math.ceil(orders[orders.length - 1] / 2);
}

function taperOf({ core, spread }: SpectralNodes, factors: Factors, accuracy: number): Taper {
  const { ratio } = factors;
  const digits = -Math.log(accuracy);
  // On the lattice the products oscillate once in 1/ratio harmonics, or in 1/(1 − ratio) by aliasing.
  const width = (digits - 2) / (10 * Math.min(ratio, Math.max(1 - ratio, 1e-4)));
  const halfSpan = Math.sqrt(digits / 1.3) * width;
  const start = core + Math.max(2 * spread, (1.5 * evenOrderOf(factors) + 6) / (Math.PI * ratio));
  const at = (k: number): number => {
    const x = (k - start - halfSpan) / width;
    return k <= start ? 1 : 1 / (1 + Math.exp(x * (2.26 + 0.2 * x * x)));
  };
  return { start, end: start + 2 * halfSpan, at };
}

/**
 * What the taper of {@link selfTable} leaves out, as an integral. It is the same at every incidence,
 * and is laid out for a folded axis.
 */
export function tailTable(nodes: SpectralNodes, factors: Factors, accuracy: number): AxisTable {
  const axis = { offset: 0, folded: true };
  const builder = new TableBuilder(nodes, axis, nodes.indices.length, factors, factors, 0, 0);
  const taper = taperOf(nodes, factors, accuracy);
  const integrate = (panel: HarmonicPanel, from: number, to: number, extra: number): void => {
    if (to <= from) return;
    const chirp = evenOrderOf(factors) ** 2 / (4 * Math.PI * factors.ratio * from);
    const rule = gaussRule(panel.rule.nodes.length + extra + Math.round(chirp));
    const halfLength = Math.log(to / from) / 2;
    for (let point = 0; point < rule.nodes.length; point++) {
      const k = from * Math.exp(halfLength * (rule.nodes[point] + 1));
      builder.addMean(k, rule.weights[point] * halfLength * k * (1 - taper.at(k)), panel);
    }
  };
  const digits = Math.round(-Math.log(accuracy));
  for (const panel of nodes.panels) {
    integrate(panel, Math.max(panel.from, taper.start), Math.min(panel.to, taper.end), digits);
    integrate(panel, Math.max(panel.from, taper.end), panel.to, 1);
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
  tail = tailTable(nodes, factors, accuracy),
): AxisTable {
  const builder = new TableBuilder(nodes, axis, nodes.indices.length, factors, factors, 0, 0);
  const { high, low } = builder.table;
  high.set(tail.high, high.length - tail.high.length);
  low.set(tail.low, low.length - tail.low.length);
  const { end, at } = taperOf(nodes, factors, accuracy);
  builder.addHarmonics(Infinity, end, at);
  return builder.table;
}
