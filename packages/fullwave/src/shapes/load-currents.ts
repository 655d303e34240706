// The current that the basis sends through each load (docs/internals/fullwave.md, "Loads").
import type { Lattice, Point } from '@fss-stack/core';
import { boundsOf, cellArea, latticePoint } from '@fss-stack/core/internal';
import { overlapSearch, plane, reciprocalLattice } from '@fss-stack/core/internal';
import { addMultiple, type ComplexMatrix } from '../linear/index.js';
import { Crowding, QuadMap, sidesOf } from '../mesh/quad.js';
import { gaussRule } from '../numerics/gauss.js';
import { axisSamples, functionCount, sampleBasis, type FiniteElement } from './element.js';
import type { CellLoad } from './group-mesh.js';
import type { GroupPlan } from './plan.js';
import { floquetPhases } from './sheet-basis.js';
import type { SheetUnknowns } from './unknowns.js';

/** A line across an element is searched for a load's sides in this many steps, and then by halving. */
const SEARCH = { steps: 4, halvings: 44 };
/** A point this near a load's side, in periods over 2π, is on it. */
const ON_SIDE = 1e-9;

/** For each side of a rectangle, how far within it the point at some s and t of an element lies. */
type Depths = (s: number, t: number) => number[];

function depthsIn(element: FiniteElement, corners: readonly Point[]): Depths {
  const map = new QuadMap(element);
  const [alongS, alongT] = [0, 1].map((axis) => Crowding.of(element, axis));
  const directions = corners.map((from, at) =>
    plane.unit(plane.minus(corners[(at + 1) & 3], from)),
  );
  return (s, t) => {
    map.evaluate(alongS.at(s), alongT.at(t));
    return corners.map((from, at) =>
      plane.cross(directions[at], plane.minus([map.x, map.y], from)),
    );
  };
}

/** The stretches from −1 to 1 between the places where any of some functions changes sign. */
function stretchesOf(valuesAt: (place: number) => number[]): [number, number][] {
  const places = Array.from({ length: SEARCH.steps + 1 }, (_, at) => (2 * at) / SEARCH.steps - 1);
  const values = places.map(valuesAt);
  const ends = [-1, 1];
  values[0].forEach((_, which) => {
    const clear = places.flatMap((_, at) => (Math.abs(values[at][which]) > ON_SIDE ? [at] : []));
    clear.slice(1).forEach((next, step) => {
      const sign = Math.sign(values[next][which]);
      if (sign * values[clear[step]][which] > 0) return;
      let [low, high] = [places[clear[step]], places[next]];
      for (let halving = 0; halving < SEARCH.halvings; halving++) {
        if (sign * valuesAt((low + high) / 2)[which] > 0) high = (low + high) / 2;
        else low = (low + high) / 2;
      }
      ends.push(low);
    });
  });
  ends.sort((a, b) => a - b);
  return ends.slice(1).map((end, at) => [ends[at], end]);
}

function ruleOn([from, to]: readonly number[], points: number): [number[], number[]] {
  const { nodes, weights } = gaussRule(points);
  const half = (to - from) / 2;
  return [Array.from(nodes, (x) => from + half * (x + 1)), Array.from(weights, (w) => half * w)];
}

/** Each function's current along a load, integrated over their common part and divided by its length. */
function meanCurrents(element: FiniteElement, corners: readonly Point[]): Float64Array {
  const depths = depthsIn(element, corners);
  const length = plane.minus(corners[1], corners[0]);
  const [x, y] = plane.times(length, 1 / plane.dot(length, length));
  const count = functionCount(element.orders);
  const sums = new Float64Array(count);
  for (const band of stretchesOf((t) => [...depths(-1, t), ...depths(1, t)])) {
    const [ts, tWeights] = ruleOn(band, element.points[1]);
    ts.forEach((t, line) => {
      for (const [from, to] of stretchesOf((s) => depths(s, t))) {
        if (Math.min(...depths((from + to) / 2, t)) < 0) continue;
        const along = axisSamples(element, 0, ...ruleOn([from, to], element.points[0]));
        const across = axisSamples(element, 1, [t], [tWeights[line]]);
        const { values } = sampleBasis(element, along, across).currents;
        for (let row = 0; row * count < values.length; row++) {
          addMultiple(sums, values.subarray(row * count, (row + 1) * count), row & 1 ? y : x);
        }
      }
    });
  }
  return sums;
}

/** An element, in some cell, that carries a load's current. */
interface LoadPart {
  readonly index: number;
  readonly moved: FiniteElement;
  readonly currents: Float64Array;
}

function partsOf(load: CellLoad, elements: readonly FiniteElement[], lattice: Lattice): LoadPart[] {
  const reciprocal = reciprocalLattice(lattice);
  const search = overlapSearch(elements.map((element) => boundsOf(sidesOf(element), reciprocal)));
  const bounds = boundsOf(sidesOf({ corners: load.corners, bulges: [0, 0, 0, 0] }), reciprocal);
  const parts: LoadPart[] = [];
  search(bounds, (index, m, n) => {
    const offset = latticePoint(lattice, m, n);
    const corners = elements[index].corners.map((corner) => plane.plus(corner, offset));
    const moved = { ...elements[index], corners };
    const currents = meanCurrents(moved, load.corners);
    if (currents.some((current) => current !== 0)) parts.push({ index, moved, currents });
  });
  return parts;
}

/** The ports at which a group's loads are joined to its sheets. */
export class LoadPorts {
  private readonly parts: LoadPart[][];

  constructor(private readonly plan: GroupPlan) {
    this.parts = plan.loads.map((load) => partsOf(load, plan.elements[load.sheet], plan.lattice));
  }

  /** Writes a row for each load from `firstRow` on, whose product with a solution is its current. */
  write(
    outputs: ComplexMatrix,
    firstRow: number,
    unknowns: readonly SheetUnknowns[],
    incident: Point,
  ): void {
    // The Galerkin matrix is the reactions times the cell's area.
    const scale = Math.sqrt(cellArea(this.plan.lattice));
    this.plan.loads.forEach(({ sheet }, load) => {
      const { places, signs } = unknowns[sheet];
      const first = unknowns.slice(0, sheet).reduce((sum, { count }) => sum + count, 0);
      const origin = (firstRow + load) * outputs.columns + first;
      for (const { index, moved, currents } of this.parts[load]) {
        const [re, im] = floquetPhases(moved, incident);
        places[index].forEach((place, at) => {
          if (place < 0) return;
          outputs.re[origin + place] += scale * signs[index][at] * currents[at] * re[at];
          outputs.im[origin + place] += scale * signs[index][at] * currents[at] * im[at];
        });
      }
    });
  }
}
