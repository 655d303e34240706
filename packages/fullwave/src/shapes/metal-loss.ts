// What the impedance of the metal adds to an element's reactions with itself
// (docs/internals/fullwave.md, "Lossy metal").
import { complex, type Complex } from '@fss-stack/core';
import { plane } from '@fss-stack/core/internal';
import { EDGE_CUT_OFF } from '../floquet/discretisation.js';
import type { Unknown } from '../floquet/structure.js';
import { addMultiple, addProduct, complexMatrix, solveBlocks } from '../linear/index.js';
import { Crowding, ENDS, lengthAlong, sideOf } from '../mesh/quad.js';
import { gaussRule } from '../numerics/gauss.js';
import { axisSamples, gaussSamples, gramOf, sampleBasis, type BasisSamples } from './element.js';
import type { TailShares } from './pair-kernel.js';
import { ReactionTable, type FramedElement, type Reactions } from './reactions.js';

/** How near an edge Gauss's rule of some points cuts off a logarithm, over the crowding's scale. */
function cutOffOfRule(points: number): number {
  let harmonicSum = 0;
  for (let n = 1; n <= points; n++) harmonicSum += 1 / n;
  return 4 * Math.exp(-4 * harmonicSum);
}

/**
 * A field's loss is that of its charges up to this order across the slot. Higher ones resolve the
 * layer at the edge, where a field that vanishes there is wrong.
 */
const FIELD_LOSS_ORDER = 5;

/** The kernel 1/k, or 1/(2πR) in space, between charges. */
const STATIC_KERNEL = {
  key: 'static',
  table: {
    count: 1,
    values: new Float64Array(3).fill(0.5 / Math.PI),
    height: 0,
    scale: 1e-3,
    last: 1,
  },
  currentCount: 0,
  isMixed: false,
  density: 1,
};

/**
 * Both unknowns lose power through a Gram matrix: that of the currents, or of the magnetic charges. It
 * diverges along each edge of the metal, where it is cut off at the metal's own scale.
 */
export class MetalLoss {
  /** The reactions, for the element in its first frame. */
  readonly reactions: Reactions;
  private readonly grams: Float64Array[];
  /** By edge: how near it the basis reaches, and the logarithm of that over the rule's reach. */
  private readonly edges: { resolved: number; excess: number }[] = [];
  /** For a field, the reactions of the charges through 1/k. */
  private readonly statics?: Float64Array;
  /** The places of the charges that count, among all of the element's. */
  private readonly places: number[] = [];

  constructor({ frames: [frame] }: FramedElement, unknown: Unknown) {
    const width = Math.min(lengthAlong(frame.element, 0), lengthAlong(frame.element, 1));
    const [s, t] = frame.element.orders.map((order, axis) =>
      Math.min(
        order,
        Math.round(FIELD_LOSS_ORDER * (lengthAlong(frame.element, axis) / width) ** 0.25),
      ),
    );
    const element =
      unknown === 'field' ? { ...frame.element, orders: [s, t] as const } : frame.element;
    const { orders, points } = element;
    const gramOfUnknown = ({ areas, currents, charges }: BasisSamples): Float64Array =>
      gramOf(unknown === 'current' ? currents : charges, areas);
    const grams = (this.grams = [gramOfUnknown(gaussSamples(element))]);
    for (const axis of [0, 1]) {
      ENDS[axis].forEach((side, end) => {
        if (!element.isEdge[side]) return;
        const { nodes, weights } = gaussRule(points[1 - axis]);
        const along = axisSamples(element, 1 - axis, nodes, weights);
        // With this slope, the sum along the edge is the integral for each e-fold of distance from it.
        const slopes = [4 * Crowding.of(element, axis).curvature];
        const across = { ...axisSamples(element, axis, [2 * end - 1]), slopes };
        const samples =
          axis === 0 ? sampleBasis(element, across, along) : sampleBasis(element, along, across);
        grams.push(gramOfUnknown(samples));
        const scale =
          samples.areas.reduce((a, b) => a + b) / (4 * plane.lengthOf(sideOf(element, side)));
        const resolved = cutOffOfRule(orders[axis]);
        const excess = Math.log(resolved / cutOffOfRule(points[axis]));
        this.edges.push({ resolved: scale * resolved, excess });
      });
    }
    if (unknown === 'current') {
      this.reactions = { orders: [orders, orders], currents: grams, charges: [] };
      return;
    }
    const own = { element, frames: [{ ...frame, element, key: `${frame.key} ${element.orders}` }] };
    this.statics = new ReactionTable(STATIC_KERNEL).between(own, own, [0, 0])?.reactions.charges[0];
    const all = frame.element.orders;
    this.places = Array.from({ length: s * t }, (_, at) => Math.floor(at / t) * all[1] + (at % t));
    const charges = [0, 1].map(() => new Float64Array((all[0] * all[1]) ** 2));
    this.reactions = { orders: [all, all], currents: [], charges };
  }

  /**
   * Brings the reactions to a surface reactance at D/λ = `kappa`, and gives their shares.
   *
   * @param reluctivity The mean of 1/μ on the sheet's two sides.
   */
  at(reactance: Complex, kappa: number, reluctivity: Complex): TailShares {
    const stiffness = complex.scale(reluctivity, 2 / kappa);
    const layer = complex.multiply(reactance, stiffness);
    const cutOff = complex.scale(layer, EDGE_CUT_OFF);
    const logarithms = this.edges.map(({ resolved, excess }): Complex => {
      const span = complex.add(complex.ONE, complex.divide([resolved, 0], cutOff));
      return complex.subtract(complex.log(span), [excess, 0]);
    });
    const { statics } = this;
    const shares = [complex.ONE, ...logarithms].map((each) =>
      complex.multiply(each, statics ? layer : reactance),
    );
    if (!statics) return [0, 1].map((part) => [shares.map((share) => share[part]), []]);

    // A field's kernel gains δ/(1 + kδ), which is δ in parallel with 1/k. So are its matrices.
    const size = Math.sqrt(statics.length);
    const gram = complexMatrix(size, size);
    this.grams.forEach((each, at) => {
      addMultiple(gram.re, each, shares[at][0]);
      addMultiple(gram.im, each, shares[at][1]);
    });
    const sum = { ...gram, re: gram.re.map((value, at) => value + statics[at]) };
    const parallel = complexMatrix(size, size);
    addProduct(
      parallel,
      { ...complexMatrix(size, size), re: statics },
      solveBlocks([[sum]], gram, false),
    );
    const { places } = this;
    this.reactions.charges.forEach((target, part) => {
      const width = Math.sqrt(target.length);
      (part === 0 ? parallel.re : parallel.im).forEach((value, at) => {
        target[places[Math.floor(at / size)] * width + places[at % size]] = value;
      });
    });
    return [
      [[], [stiffness[0], -stiffness[1]]],
      [[], [stiffness[1], stiffness[0]]],
    ];
  }
}
