// The matrices over the holes of a plate, from which their susceptance follows at any frequency.
import { complex, type Complex, type Point } from '@fss-stack/core';
import {
  complexMatrix,
  transposedProduct,
  type ComplexMatrix,
  type RealMatrix,
} from '../linear/index.js';
import { isRectangle, lengthAlong, NUMBERINGS } from '../mesh/quad.js';
import { BoundedCache } from '../numerics/cache.js';
import { gaussRule } from '../numerics/gauss.js';
import {
  axisSamples,
  functionCount,
  gaussSamples,
  gradientsOf,
  gramOf,
  potentialSamples,
} from './element.js';
import type { FiniteElement } from './element.js';
import type { GroupPlan } from './plan.js';
import { combined, frameOf } from './reactions.js';
import { productReactions } from './rectangles.js';
import { rimCorrections, type HalfPlate } from './rim-correction.js';
import { floquetPhases, potentialPhases } from './sheet-basis.js';
import type { SheetUnknowns } from './unknowns.js';

/** The integrals over the holes of products of the fields E, and of the potentials φ of TM modes. */
interface Grams<Matrix> {
  /** E·E, and curl E · curl E. */
  readonly field: Matrix;
  readonly curl: Matrix;
  /** E·∇φ, ∇φ·∇φ and φφ. */
  readonly mixed: Matrix;
  readonly gradient: Matrix;
  readonly potential: Matrix;
}

type SampledGrams = Pick<Grams<Float64Array>, 'field' | 'potential'> & {
  readonly charges: Float64Array;
};

function sampledGrams(element: FiniteElement): SampledGrams {
  const { areas, currents, charges } = gaussSamples(element);
  return {
    field: gramOf(currents, areas),
    charges: gramOf(charges, areas),
    potential: gramOf(potentialSamples(element, areas), areas),
  };
}

/** The same on a rectangle, where each is a product of integrals along its two axes. */
function rectangleGrams(element: FiniteElement): SampledGrams {
  const lines = element.orders.map((order, axis) => {
    const { nodes, weights } = gaussRule(element.points[axis]);
    const { slopes, legendre, integrated } = axisSamples(element, axis, nodes);
    const half = lengthAlong(element, axis) / 2;
    const gram = (rows: number[][], columns: number, power: number): RealMatrix => {
      const values = Float64Array.from(rows.flatMap((row) => row.slice(0, columns)));
      const inverses = weights.map((weight, at) => (half * slopes[at]) ** -power / weight);
      return { values: gramOf({ values, columns }, inverses), columns: columns ** 2 };
    };
    return { currents: gram(integrated, order + 1, 1), charges: gram(legendre, order, -1) };
  });
  const own = { orders: element.orders, axes: [0, 1] };
  const { currents, charges } = productReactions([own, own], [lines], [lines]);
  // The potentials are laid out as the charges of one more order.
  const higher = { ...own, orders: [own.orders[0] + 1, own.orders[1] + 1] as const };
  const ofPotentials = lines.map((line) => ({ ...line, charges: line.currents }));
  const [potential] = productReactions([higher, higher], [], [ofPotentials]).charges;
  return { field: currents[0], charges: charges[0], potential };
}

function integrateGrams(element: FiniteElement): Grams<Float64Array> {
  const { orders } = element;
  const { field, charges, potential } = (isRectangle(element) ? rectangleGrams : sampledGrams)(
    element,
  );
  const curl = combined(
    { orders: [orders, orders], currents: [], charges: [charges] },
    [[], [1]],
    false,
    0,
  ).slice();
  const gradients = gradientsOf(element.orders);
  const mixed = transposedProduct({ values: field, columns: functionCount(orders) }, gradients);
  return {
    field,
    curl,
    mixed,
    gradient: transposedProduct(gradients, { values: mixed, columns: gradients.columns }),
    potential,
  };
}

const recentGrams = new BoundedCache<Grams<Float64Array>>(({ field }) => 3 * field.length);

/** They depend on an element's shape alone, so equal elements share them. */
function gramsOf(given: FiniteElement): Grams<Float64Array> {
  const { element, key } = frameOf(given, NUMBERINGS[0]);
  return recentGrams.get(key, () => integrateGrams(element));
}

/** One kind of function on every element: its unknowns, and its Floquet phases. */
interface PhasedUnknowns extends SheetUnknowns {
  readonly phases: readonly (readonly Float64Array[])[];
}

/** @param multiplicities How many elements each stands for. */
function assembled(
  parts: readonly Float64Array[],
  multiplicities: readonly number[],
  rows: PhasedUnknowns,
  columns: PhasedUnknowns,
): ComplexMatrix {
  const matrix = complexMatrix(rows.count, columns.count);
  parts.forEach((values, element) => {
    if (multiplicities[element] === 0) return;
    const [[rowRe, rowIm], [columnRe, columnIm]] = [rows.phases[element], columns.phases[element]];
    const [places, signs] = [columns.places[element], columns.signs[element]];
    for (let i = 0; i < rowRe.length; i++) {
      const row = rows.places[element][i];
      const factor = multiplicities[element] * rows.signs[element][i];
      const [re, im] = [factor * rowRe[i], factor * rowIm[i]];
      for (let j = 0; row >= 0 && j < places.length; j++) {
        if (places[j] < 0) continue;
        const value = signs[j] * values[i * places.length + j];
        const at = row * columns.count + places[j];
        matrix.re[at] += value * (re * columnRe[j] + im * columnIm[j]);
        matrix.im[at] += value * (re * columnIm[j] - im * columnRe[j]);
      }
    }
  });
  return matrix;
}

/** Phases that differ by less than this are one. */
const SAME_PHASE = 1e-9;

/** The Floquet phase of each unknown, unless the holes lead into other cells, so that one has several. */
function phasesOf({ count, places, phases }: PhasedUnknowns): Complex[] | undefined {
  const own = new Array<Complex>(count);
  const agree = places.every((unknowns, element) =>
    unknowns.every((unknown, at) => {
      if (unknown < 0) return true;
      const phase = [phases[element][0][at], phases[element][1][at]] as const;
      return complex.magnitude(complex.subtract((own[unknown] ??= phase), phase)) < SAME_PHASE;
    }),
  );
  return agree ? own : undefined;
}

/** Multiplies each entry by the conjugate of its row's phase and by its column's. */
export function applyPhases({ re, im }: ComplexMatrix, phases: readonly Complex[]): void {
  const [cosines, sines] = [0, 1].map((part) => Float64Array.from(phases, (own) => own[part]));
  for (let i = 0, at = 0; i < phases.length; i++) {
    for (let j = 0; j < phases.length; j++, at++) {
      const cos = cosines[i] * cosines[j] + sines[i] * sines[j];
      const sin = cosines[i] * sines[j] - sines[i] * cosines[j];
      const value = re[at] * cos - im[at] * sin;
      im[at] = re[at] * sin + im[at] * cos;
      re[at] = value;
    }
  }
}

/** The Grams of one class, and its {@link rimCorrections}. */
export interface GuideMatrices extends Grams<ComplexMatrix> {
  readonly rims: readonly ComplexMatrix[];
}

export class GuideAssembler {
  /** By element. */
  private readonly grams: Grams<Float64Array>[];
  private readonly rims: Float64Array[][];
  /** By class. */
  private readonly potentials: SheetUnknowns[] = [];

  /** @param front The place of the plate's first face in its group. */
  constructor(
    private readonly plan: GroupPlan,
    private readonly front: number,
    half: HalfPlate,
  ) {
    this.grams = plan.elements[front].map(gramsOf);
    this.rims = plan.elements[front].map((element) => rimCorrections(element, half));
  }

  /** The Floquet phase of each unknown, if the holes are closed within a cell. */
  phases(symmetryClass: number, incident: Point): Complex[] | undefined {
    return phasesOf(this.fieldsOf(symmetryClass, incident));
  }

  assemble(symmetryClass: number, incident: Point): GuideMatrices {
    const { elements, potentials, multiplicities } = this.plan;
    const fields = this.fieldsOf(symmetryClass, incident);
    const scalars = {
      ...(this.potentials[symmetryClass] ??= potentials(symmetryClass, this.front)),
      phases: elements[this.front].map((element) => potentialPhases(element, incident)),
    };
    const sum = (parts: Float64Array[], rows = fields, columns = rows): ComplexMatrix =>
      assembled(parts, multiplicities[this.front], rows, columns);
    const of = (name: keyof Grams<unknown>): Float64Array[] => this.grams.map((each) => each[name]);
    return {
      field: sum(of('field')),
      curl: sum(of('curl')),
      mixed: sum(of('mixed'), fields, scalars),
      gradient: sum(of('gradient'), scalars),
      potential: sum(of('potential'), scalars),
      rims: this.rims[0].map((_, at) => sum(this.rims.map((each) => each[at]))),
    };
  }

  private fieldsOf(symmetryClass: number, incident: Point): PhasedUnknowns {
    const { elements, unknowns } = this.plan;
    const phases = elements[this.front].map((element) => floquetPhases(element, incident));
    return { ...unknowns[symmetryClass][this.front], phases };
  }
}
