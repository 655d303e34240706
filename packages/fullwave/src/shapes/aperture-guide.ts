// The holes through a plate as a waveguide between its two faces (docs/internals/fullwave.md, "Plates").
import { complex, pollInterrupt, SPEED_OF_LIGHT, type Complex, type Point } from '@fss-stack/core';
import { cellArea, fillOf } from '@fss-stack/core/internal';
import { openingsOf } from '../floquet/foil.js';
import { lineMediumOf } from '../floquet/media.js';
import { isPerfect, surfaceReactance } from '../floquet/structure.js';
import {
  addMultiple,
  adjoint,
  combination,
  complexMatrix,
  product,
  solveBlocks,
  transposedProduct,
  type ComplexMatrix,
} from '../linear/index.js';
import { NUMBERINGS } from '../mesh/quad.js';
import { BoundedCache } from '../numerics/cache.js';
import { chargesOf, gaussSamples, gradientsOf, gramOf, potentialSamples } from './element.js';
import type { FiniteElement } from './element.js';
import type { SheetBlocks } from './near-field.js';
import type { GroupPlan } from './plan.js';
import { frameOf } from './reactions.js';
import { rimCorrections, type HalfPlate } from './rim-correction.js';
import { floquetPhases, potentialPhases } from './sheet-basis.js';
import type { SheetUnknowns } from './unknowns.js';

const { add, divide, multiply, scale, ONE } = complex;

/**
 * The rim of a wall is as deep as the metal, but at most a share of the holes' width. Its loss is
 * fitted to Wheeler's incremental inductance on grids from 18 µm to 3 mm thick.
 */
const RIM = { ofWidth: 0.2, loss: 8 };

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

function integrateGrams(element: FiniteElement): Grams<Float64Array> {
  const { areas, currents, charges } = gaussSamples(element);
  const { places, factors } = chargesOf(element.orders);
  const ofCharges = gramOf(charges, areas);
  const curl = new Float64Array(places.length ** 2);
  places.forEach((row, i) => {
    for (let j = 0; j < places.length; j++) {
      curl[i * places.length + j] =
        factors[i] * factors[j] * ofCharges[row * charges.columns + places[j]];
    }
  });
  const field = gramOf(currents, areas);
  const gradients = gradientsOf(element.orders);
  const mixed = transposedProduct({ values: field, columns: places.length }, gradients);
  return {
    field,
    curl,
    mixed,
    gradient: transposedProduct(gradients, { values: mixed, columns: gradients.columns }),
    potential: gramOf(potentialSamples(element, areas), areas),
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
function applyPhases({ re, im }: ComplexMatrix, phases: readonly Complex[]): void {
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

const solved = (matrix: ComplexMatrix, right: ComplexMatrix): ComplexMatrix =>
  solveBlocks([[matrix]], right, false);

/** The Grams of one class, and its {@link rimCorrections}. */
interface GuideMatrices extends Grams<ComplexMatrix> {
  readonly rims: readonly ComplexMatrix[];
}

/** The susceptance that the holes of one plate put between the fields on its two faces. */
export class ApertureGuide {
  private readonly grams: Grams<Float64Array>[];
  /** By class, with no Floquet phase. */
  private readonly kept: GuideMatrices[] = [];
  private readonly potentials: SheetUnknowns[] = [];
  private readonly half: HalfPlate;
  /** By element. */
  private readonly rims: Float64Array[][];

  private readonly front: number;

  /** @param fronts The places in their group of the first faces of some equal plates. */
  constructor(
    private readonly plan: GroupPlan,
    private readonly fronts: readonly number[],
  ) {
    const front = (this.front = fronts[0]);
    const { sheets, period } = plan.setting.group;
    const depth = (Math.PI * (sheets[front].sheet.thickness ?? 0)) / period;
    this.half = { depth, doublings: plan.doublings[front] };
    this.grams = plan.elements[front].map(gramsOf);
    this.rims = plan.elements[front].map((element) => rimCorrections(element, this.half));
  }

  addTo(blocks: SheetBlocks, symmetryClass: number, frequencyHz: number, incident: Point): void {
    const { fronts, plan } = this;
    // Closed holes are the same guides at every angle, and real ones if they have no loss.
    const isNormal = plan.symmetry.transverse === 0;
    const phases = isNormal ? undefined : phasesOf(this.fieldsOf(symmetryClass, incident));
    const grams =
      isNormal || phases
        ? (this.kept[symmetryClass] ??= this.assemble(symmetryClass, [0, 0]))
        : this.assemble(symmetryClass, incident);
    const [even, odd] = this.susceptances(grams, frequencyHz);
    if (phases) for (const own of [even, odd]) applyPhases(own, phases);
    const half = cellArea(plan.lattice) / 2;
    for (const front of fronts) {
      for (let pair = 0; pair < 4; pair++) {
        const [row, column] = [front + (pair >> 1), front + (pair & 1)];
        const block = blocks[row][column];
        if (!block) continue;
        for (const part of ['re', 'im'] as const) {
          addMultiple(block[part], even[part], half);
          addMultiple(block[part], odd[part], row === column ? half : -half);
        }
      }
    }
  }

  private fieldsOf(symmetryClass: number, incident: Point): PhasedUnknowns {
    const { elements, unknowns } = this.plan;
    const phases = elements[this.front].map((element) => floquetPhases(element, incident));
    return { ...unknowns[symmetryClass][this.front], phases };
  }

  private assemble(symmetryClass: number, incident: Point): GuideMatrices {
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

  /** What each face sees when the other has the same field, and when it has the opposite one. */
  private susceptances(grams: GuideMatrices, frequencyHz: number): ComplexMatrix[] {
    const { field, curl, mixed, gradient, potential, rims } = grams;
    const { sheets, period } = this.plan.setting.group;
    const { sheet } = sheets[this.front];
    const { depth, doublings } = this.half;
    const kappa = (frequencyHz * period) / SPEED_OF_LIGHT;
    const half = depth / 2 ** doublings;
    const width = (2 * Math.PI * openingsOf(sheet).gapWidth) / period;
    const fill = lineMediumOf(fillOf(sheet), frequencyHz);
    const metal = surfaceReactance(sheets[this.front], frequencyHz);
    // Lossy walls act as if they stood back by Zs/jωμ0, for the magnetic field alone.
    const mu = add(fill.permeability, scale(metal, 2 / (kappa * width)));
    const stiffness = divide([-1 / kappa, 0], mu);

    const cutOff = scale(multiply(fill.permittivityZ, mu), -kappa * kappa);
    const ofTm =
      mixed.columns === 0
        ? complexMatrix(field.rows, field.rows)
        : product(
            mixed,
            solved(combination([gradient, ONE], [potential, cutOff]), adjoint(mixed, mixed.rows)),
          );
    let even = combination(
      [field, scale(fill.permittivity, kappa * half)],
      [curl, scale(stiffness, half)],
    );
    let odd = combination([field, scale(stiffness, 1 / half)], [ofTm, scale(stiffness, -1 / half)]);
    // As tanh 2x and coth 2x are the harmonic and the arithmetic mean of tanh x and coth x.
    for (let step = 0; step < doublings; step++) {
      pollInterrupt();
      const mean = combination([even, [0.5, 0]], [odd, [0.5, 0]]);
      [even, odd] = [product(even, solved(mean, odd)), mean];
    }
    even = combination(
      [even, ONE],
      [rims[0], stiffness],
      [rims[1], scale(fill.permittivity, kappa)],
    );
    odd = combination(
      [odd, ONE],
      [rims[2], stiffness],
      [rims[3], scale(fill.permittivityZ, kappa)],
    );
    if (isPerfect(sheet)) return [even, odd];

    const detail = Math.min(RIM.ofWidth * width, 2 * depth);
    const smooth = combination([field, ONE], [curl, [detail ** 2, 0]]);
    // The current that crowds onto the walls at their rims goes with the field of that scale.
    const rim = solved(smooth, curl);
    const ofRim = product(adjoint(rim, rim.rows), product(field, rim));
    // The kernel gives each face the metal's impedance over its holes too, which is taken back.
    return [even, odd].map((own) =>
      combination(
        [own, ONE],
        [product(own, solved(smooth, own)), scale(metal, -1)],
        [ofRim, scale(metal, RIM.loss * (detail / kappa) ** 2)],
      ),
    );
  }
}
