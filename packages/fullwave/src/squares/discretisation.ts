// Square patches and holes on square lattices, whose basis is a product of factors in x and y.
import { InputError, type Polarization, type Stack } from '@fss-stack/core';
import {
  exchangePorts,
  sizeOfSystem,
  PROBES,
  settingsOf,
  type Discretisation,
  type Reducer,
  type ScatteringProblem,
} from '../floquet/discretisation.js';
import { lobesOf, type Lobe } from '../floquet/harmonics.js';
import { lineOf } from '../floquet/line.js';
import { LineSolver } from '../floquet/line-solver.js';
import { layoutKey, type SheetGroup, type SortedStack } from '../floquet/structure.js';
import { complexMatrix, solveBlocks, type ComplexMatrix } from '../linear/index.js';
import { Assembler, basesOf } from './assembly.js';
import { transformAlong, type Basis } from './basis.js';
import { asymptoteOf, couplingKernels, type SquareSpectrum } from './kernels.js';
import { wavenumber } from './nodes.js';
import { leastOrders, nextOrder, planSums, type SummationPlan } from './plan.js';
import { isReversible, relativeShift, symmetryOf } from './symmetry.js';
import type { Channel, SquareSymmetry } from './symmetry.js';

/**
 * The basis lacks the singularity of the charge at the right-angled corner of a plate, r^(ν − 1) with
 * ν = 0.2966. It resolves r ~ 1/N², so the error falls as N^−(4ν + 2).
 */
const CORNER_EXPONENT = 3.186;
/** The most entries of a matrix, which with its factors takes about 300 MB. */
const MOST_ENTRIES = 6e6;
const HIGHEST_FIRST_ORDER = 40;
/** A search solves the lowest order hundreds of times, so a close neighbour raises it no further. */
const HIGHEST_LOWEST_ORDER = 8;

/** All that is fixed about a lattice while the frequency varies. */
interface GroupProblem {
  readonly stack: Stack;
  readonly group: SheetGroup;
  readonly symmetry: SquareSymmetry;
  readonly plan: SummationPlan;
  readonly assembler: Assembler;
  readonly isReversible: boolean;
}

/**
 * The amplitude that each basis function of a sheet gives one polarisation of harmonic (m, n), before
 * any shift.
 *
 * @param plane The unit vector of the harmonic's plane of incidence.
 */
function projection(
  { sheets, axes }: SquareSpectrum,
  index: number,
  basis: Basis,
  harmonic: { m: number; n: number; plane: readonly [number, number]; polarization: Polarization },
): Float64Array {
  const { sheet, unknown } = sheets[index];
  const { m, n, plane, polarization } = harmonic;
  const [x, y] = polarization === 'TM' ? plane : [-plane[1], plane[0]];
  const k = [wavenumber(axes[0], m), wavenumber(axes[1], n)] as const;
  // A hole's basis spans ẑ × E.
  return transformAlong(basis, sheet.ratio, k, unknown === 'current' ? [x, y] : [-y, x]);
}

/**
 * The complex row, over all unknowns, whose product with a solution is the wave that leaves in one
 * polarisation of a lobe. Its squared magnitude is that wave's power.
 */
function lobeRow(
  spectrum: SquareSpectrum,
  bases: readonly Basis[],
  { m, n, side }: Lobe,
  polarization: Polarization,
): [re: number[], im: number[]] {
  const { sheets, axes, solver } = spectrum;
  const [kx, ky] = [wavenumber(axes[0], m), wavenumber(axes[1], n)];
  const k = Math.hypot(kx, ky);
  solver.setHarmonic(k * k);
  solver.setPolarization(polarization === 'TM');
  const row: [number[], number[]] = [[], []];
  sheets.forEach((sheet, index) => {
    const [re, im] = solver.radiated(index, side);
    const turns = m * relativeShift(sheets[0], sheet, 0) + n * relativeShift(sheets[0], sheet, 1);
    const cos = Math.cos(2 * Math.PI * turns);
    const sin = Math.sin(2 * Math.PI * turns);
    const harmonic = { m, n, plane: [kx / k, ky / k] as const, polarization };
    for (const amplitude of projection(spectrum, index, bases[index], harmonic)) {
      row[0].push(amplitude * (re * cos - im * sin));
      row[1].push(amplitude * (re * sin + im * cos));
    }
  });
  return row;
}

/**
 * Writes arbitrary sources that excite every mode, however weakly the incident wave does, so that
 * the sweep sees each resonance as a strong pole. Each pair of probes takes the functions of one
 * parity in frequency, scaled so that its response is even in it.
 */
function writeProbes(
  spectrum: SquareSpectrum,
  bases: readonly Basis[],
  sources: ComplexMatrix,
): void {
  const { kappa } = spectrum.solver.line;
  let unknown = 0;
  bases.forEach((basis, index) => {
    const own = spectrum.sheets[index];
    const star = 1 / Math.sqrt(kappa * own.sheet.ratio);
    for (let n = 0; n < basis.size; n++, unknown++) {
      const order = basis.ordersX[basis.placeX[n]] + basis.ordersY[basis.placeY[n]];
      const size = (basis.charge[n] ? star : 1 / (star * order)) / order;
      const parity = (order + basis.charge[n] + (own.unknown === 'field' ? 1 : 0)) % 2;
      const at = (unknown + 1) * sources.columns - PROBES + 2 * parity;
      sources.re[at] = size * Math.cos(1 + 2.4 * unknown);
      sources.re[at + 1] = size * Math.cos(0.7 * unknown * unknown);
    }
  });
}

/** Adds weights · solution to one row of `reduced`, as its real part or as its imaginary part. */
function addRow(
  reduced: ComplexMatrix,
  row: number,
  weightOf: (unknown: number) => number,
  solution: ComplexMatrix,
  imaginary = false,
): void {
  const { rows, columns, re, im } = solution;
  const [ofRe, ofIm] = imaginary ? [reduced.im, reduced.re] : [reduced.re, reduced.im];
  for (let unknown = 0; unknown < rows; unknown++) {
    const weight = weightOf(unknown);
    if (weight === 0) continue;
    for (let j = 0, from = unknown * columns, to = row * columns; j < columns; j++) {
      ofRe[to + j] += weight * re[from + j];
      ofIm[to + j] += (imaginary ? -weight : weight) * im[from + j];
    }
  }
}

function spectrumAt(problem: GroupProblem, frequencyHz: number): SquareSpectrum {
  const { stack, group, symmetry, plan } = problem;
  const line = lineOf(stack, group, frequencyHz);
  const [x, y] = [0, 1].map((axis) => ({
    offset: line.kappa * symmetry.transverse * symmetry.direction[axis],
    folded: symmetry.folded[axis],
  }));
  return {
    sheets: group.sheets,
    isReversible: problem.isReversible,
    plan,
    axes: [x, y],
    solver: new LineSolver(line),
    asymptotes: group.sheets.map((sheet, index) => asymptoteOf(line, sheet, index)),
  };
}

/** The fundamental harmonic at each sheet, in each polarisation, and then the probes. */
function sourcesOf(
  spectrum: SquareSpectrum,
  bases: readonly Basis[],
  { polarizations }: Channel,
  plane: readonly [number, number],
): ComplexMatrix {
  const unknowns = bases.reduce((sum, basis) => sum + basis.size, 0);
  const sources = complexMatrix(unknowns, bases.length * polarizations.length + PROBES);
  let first = 0;
  bases.forEach((basis, index) => {
    polarizations.forEach((polarization, p) => {
      const amplitudes = projection(spectrum, index, basis, { m: 0, n: 0, plane, polarization });
      for (let n = 0; n < basis.size; n++) {
        sources.re[(first + n) * sources.columns + index * polarizations.length + p] =
          amplitudes[n];
      }
    });
    first += basis.size;
  });
  writeProbes(spectrum, bases, sources);
  return sources;
}

function reduceGroup(problem: GroupProblem, frequencyHz: number): ComplexMatrix[] {
  const { stack, group, symmetry, assembler } = problem;
  const spectrum = spectrumAt(problem, frequencyHz);
  const kernels = couplingKernels(spectrum);
  const lobes = lobesOf(stack, group, symmetry, frequencyHz);
  return symmetry.channels.map((channel) => {
    const ports = group.sheets.length * channel.polarizations.length;
    const columns = ports + PROBES;
    const reduced = complexMatrix(columns + 2 * lobes.length, columns);
    for (const symmetryClass of channel.classes) {
      const bases = basesOf(group.sheets, problem.plan.coupledOrders, symmetryClass);
      const sources = sourcesOf(spectrum, bases, channel, symmetry.direction);
      const blocks = assembler.blocks(spectrum, kernels, symmetryClass, symmetry.centred);
      const solution = solveBlocks(blocks, sources, symmetry.centred);
      let row = 0;
      for (; row < columns; row++) {
        addRow(reduced, row, (unknown) => sources.re[unknown * columns + row], solution);
      }
      for (const lobe of lobes) {
        for (const polarization of ['TE', 'TM'] as const) {
          const [re, im] = lobeRow(spectrum, bases, lobe, polarization);
          addRow(reduced, row, (unknown) => re[unknown], solution);
          addRow(reduced, row++, (unknown) => im[unknown], solution, true);
        }
      }
    }
    exchangePorts(reduced, ports);
    return reduced;
  });
}

/** Equal for stacks that one discretisation can serve. */
function topologyOf(
  structure: SortedStack,
  { folded, isotropic, centred, channels }: SquareSymmetry,
): string {
  return [layoutKey(structure), ...folded, isotropic, centred, channels.length].join(' ');
}

class SquareDiscretisation implements Discretisation {
  readonly errorExponent = CORNER_EXPONENT;
  readonly resonates = false;
  readonly symmetry: SquareSymmetry;
  readonly isEven: boolean;
  private readonly plans: SummationPlan[];
  private readonly assemblers: Assembler[];

  constructor(
    private readonly problem: ScatteringProblem,
    readonly orders: readonly number[],
    readonly accuracy = 1e-3,
    like?: SquareDiscretisation,
  ) {
    this.symmetry = symmetryOf(problem.structure, problem.incidence);
    this.isEven = this.symmetry.centred;
    this.plans =
      like?.plans ??
      settingsOf(problem).map((setting) =>
        planSums(
          setting,
          setting.group.sheets.map(({ node }) => orders[node]),
          accuracy,
        ),
      );
    this.assemblers = like?.assemblers ?? this.plans.map(() => new Assembler());
  }

  work(solves: number): number {
    const { symmetry } = this;
    let work = 0;
    this.plans.forEach((plan, group) => {
      const { sheets } = this.problem.structure.groups[group];
      for (const symmetryClass of symmetry.channels.flatMap(({ classes }) => classes)) {
        const bases = basesOf(sheets, plan.orders, symmetryClass);
        work += sizeOfSystem(
          plan.couplings,
          bases.map(({ size }) => size),
          MOST_ENTRIES,
        ).elimination;
      }
    });
    return solves * work;
  }

  refined(tolerance: number): Discretisation {
    const step = Math.min(0.45, (50 * tolerance) ** 0.25);
    const accuracy = Math.max(1e-10, this.accuracy * step);
    return new SquareDiscretisation(this.problem, this.orders.map(nextOrder), accuracy);
  }

  /** It is also kept above a share of the change before, in case two orders agree by chance. */
  remainingError(_: Discretisation, change: number, changeBefore?: number): number {
    return changeBefore === undefined ? 2 * change : Math.max(0.7 * change, 0.1 * changeBefore);
  }

  movedTo(structure: SortedStack): Discretisation | undefined {
    const moved = new SquareDiscretisation(
      { ...this.problem, structure },
      this.orders,
      this.accuracy,
      this,
    );
    const fits =
      topologyOf(structure, moved.symmetry) === topologyOf(this.problem.structure, this.symmetry);
    return fits ? moved : undefined;
  }

  reducer(): Reducer {
    const { stack, groups } = this.problem.structure;
    const { symmetry, plans, assemblers } = this;
    const problems = groups.map((group, index) => ({
      stack,
      group,
      symmetry,
      plan: plans[index],
      assembler: assemblers[index],
      isReversible: isReversible(stack, group),
    }));
    return (frequencyHz) => problems.map((problem) => reduceGroup(problem, frequencyHz));
  }
}

/**
 * The lowest orders that resolve the geometry, or lower ones where the step after them would take
 * more than `mostWork`. `doubt` is by how much the error may then exceed what refinement shows.
 */
export function discretiseSquares(
  problem: ScatteringProblem,
  purpose: 'lowest' | 'converging',
  mostWork: number,
): { initial: Discretisation; doubt: number } {
  const wanted: number[] = [];
  for (const setting of settingsOf(problem)) {
    const orders = leastOrders(setting, purpose === 'lowest' ? HIGHEST_LOWEST_ORDER : Infinity);
    orders.forEach((order, at) => (wanted[setting.group.sheets[at].node] = order));
  }
  const highest = Math.max(...wanted);
  for (
    let most = Math.min(highest, HIGHEST_FIRST_ORDER);
    most >= 2;
    most = 2 * Math.floor(0.45 * most)
  ) {
    const initial = new SquareDiscretisation(
      problem,
      wanted.map((order) => Math.min(order, most)),
    );
    if (initial.refined(1).work(1) <= mostWork) return { initial, doubt: (highest / most) ** 2 };
  }
  throw new InputError(
    'too-large',
    `The ${problem.structure.sheets.length} sheets of this stack are coupled too closely for the ` +
      "full-wave solver's limits on time and memory. Use fewer sheets, or the circuit model.",
    'layers',
  );
}
