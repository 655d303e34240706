// The Galerkin system of one group of meshed sheets, and its reduction to the sheet matrix.
import { complex, SPEED_OF_LIGHT, type Complex } from '@fss-stack/core';
import { cellArea, plane } from '@fss-stack/core/internal';
import { exchangePorts, PROBES } from '../floquet/discretisation.js';
import { lobesOf, type FloquetHarmonic, type Lobe } from '../floquet/harmonics.js';
import type { LineSolver } from '../floquet/line-solver.js';
import {
  addProduct,
  addTransposedProduct,
  adjoint,
  complexMatrix,
  solveBlocks,
  type ComplexMatrix,
  type RealMatrix,
} from '../linear/index.js';
import { ApertureGuide } from './aperture-guide.js';
import type { FiniteElement } from './element.js';
import { LoadPorts } from './load-currents.js';
import { NearField, type SheetBlocks } from './near-field.js';
import { PairKernel, SampledLine, type TailShares } from './pair-kernel.js';
import { floquetPhases, harmonicAmplitudes } from './sheet-basis.js';
import { shared, type GroupPlan } from './plan.js';
import type { SheetUnknowns } from './unknowns.js';

/**
 * Below this D/λ, rounding in the charges would swamp the currents that have none. The sheet matrix
 * keeps its value there, which moves S by about as much.
 */
const LEAST_KAPPA = 1e-5;
/** Its multiples scatter evenly, which makes the probes arbitrary. */
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
/** The tail's functions are chosen from the kernel at these shares of the band. */
const TAIL_SAMPLES = [0, 0.15, 0.5, 0.85, 1];

/** One class's solution at a frequency, for a source at each port and each probe. */
interface ClassSolution {
  readonly unknowns: readonly SheetUnknowns[];
  readonly solution: ComplexMatrix;
}

/** One channel at a frequency: its matrix as a `Reducer` gives it, and the solutions behind that. */
export interface ChannelSolution {
  readonly reduced: ComplexMatrix;
  readonly solutions: readonly ClassSolution[];
}

/** The complex rows of some amplitudes, each times a factor that follows from its kernel. */
function timesKernels(
  { values, columns }: RealMatrix,
  kernels: Float64Array,
  factorsOf: (re: number, im: number) => Complex,
): RealMatrix {
  const result = new Float64Array(kernels.length * columns);
  for (let row = 0; row < kernels.length; row += 2) {
    const [re, im] = factorsOf(kernels[row], kernels[row + 1]);
    for (let at = row * columns; at < (row + 1) * columns; at++) {
      result[at] = re * values[at] - im * values[at + columns];
      result[at + columns] = re * values[at + columns] + im * values[at];
    }
  }
  return { values: result, columns };
}

export class GroupSystem {
  private readonly kernels: PairKernel[];
  private readonly nearField: NearField;
  private readonly loadPorts: LoadPorts;
  private readonly guides: ApertureGuide[];
  private readonly isNormal: boolean;
  /** At normal incidence, by sheet and class. */
  private amplitudes?: RealMatrix[][];

  constructor(private readonly plan: GroupPlan) {
    const { setting, split, density, symmetry } = plan;
    this.isNormal = symmetry.transverse === 0;
    const span = setting.highestHz - plan.lowestHz;
    const frequenciesHz = [
      ...new Set(TAIL_SAMPLES.map((share) => this.solvedAt(plan.lowestHz + share * span))),
    ];
    const ofMedia = setting.media.frequenciesHz.slice(0, -1).filter((hz) => hz > frequenciesHz[0]);
    const lines = [...frequenciesHz, ...ofMedia].map(
      (hz) => new SampledLine(setting, plan.pairs, hz),
    );
    this.kernels = plan.pairs.map((pair) => {
      const hasTail = pair.reach === Infinity;
      return new PairKernel(setting, pair, split, { lines, hasTail, density });
    });
    this.nearField = new NearField(plan, this.kernels);
    this.loadPorts = new LoadPorts(plan);
    const plates = new Map<string, number[]>();
    setting.group.sheets.forEach(({ face, sheet }, front) => {
      const key = JSON.stringify([plan.firstEqual[front], sheet]);
      if (face === 'front') plates.set(key, [...(plates.get(key) ?? []), front]);
    });
    this.guides = [...plates.values()].map(
      (fronts) => new ApertureGuide({ ...plan, lowestHz: frequenciesHz[0] }, fronts),
    );
  }

  solve(frequencyHz: number): ChannelSolution[] {
    const { setting, symmetry, elements, unknowns } = this.plan;
    const { stack, group } = setting;
    const line = new SampledLine(setting, this.plan.pairs, this.solvedAt(frequencyHz));
    const { solver } = line;
    const incident = plane.times(symmetry.direction, solver.line.kappa * symmetry.transverse);
    const amplitudesOf = (harmonics: readonly FloquetHarmonic[]): RealMatrix[][] => {
      const set = {
        harmonics,
        incident,
        direction: symmetry.direction,
        reciprocal: group.reciprocal,
      };
      return shared(this.plan.firstEqual, (sheet) => {
        const { unknown } = group.sheets[sheet];
        const classes = unknowns.map((own) => own[sheet]);
        return harmonicAmplitudes({ elements: elements[sheet], unknown }, classes, set);
      });
    };
    const summed = this.plan.harmonics.map(({ m, n, k }) => ({ m, n, k: plane.plus(k, incident) }));
    const amplitudes = this.amplitudes ?? amplitudesOf(summed);
    if (this.isNormal) this.amplitudes = amplitudes;
    const lobes = lobesOf(stack, group, symmetry, frequencyHz);
    const ofLobes = lobes.length > 0 ? amplitudesOf(lobes) : [];
    const shares = this.kernels.map((kernel) => kernel.sharesAt(line));
    const kernels = this.harmonicKernels(line, summed, shares);
    const addNearField = this.nearField.at(solver.line, shares, incident);

    let next = 0;
    return symmetry.channels.map(({ polarizations, classes }) => {
      const ports = group.sheets.length * polarizations.length;
      const sources = ports + this.plan.loads.length + PROBES;
      const reduced = complexMatrix(sources + 2 * lobes.length, sources);
      const solutions = classes.map((): ClassSolution => {
        const index = next++;
        const own = amplitudes.map((sheet) => sheet[index]);
        const blocks = this.summedBlocks(own, kernels);
        addNearField(blocks, index);
        for (const guide of this.guides)
          guide.addTo(blocks, index, this.solvedAt(frequencyHz), incident);
        const outputs = complexMatrix(
          reduced.rows,
          own.reduce((sum, { columns }) => sum + columns, 0),
        );
        this.writePorts(
          outputs,
          own,
          polarizations.map((wave) => Number(wave === 'TM')),
          solver,
        );
        this.loadPorts.write(outputs, ports, unknowns[index], incident);
        writeLobes(
          outputs,
          ofLobes.map((sheet) => sheet[index]),
          lobes,
          solver,
        );
        const solution = solveBlocks(blocks, adjoint(outputs, reduced.columns), this.isNormal);
        addProduct(reduced, outputs, solution);
        return { unknowns: unknowns[index], solution };
      });
      exchangePorts(reduced, ports);
      return { reduced, solutions };
    });
  }

  /**
   * By sheet and element: the coefficients that give the fundamental its amplitude at each port.
   *
   * @param outputs Those amplitudes, and then the voltage over j that drives each load's port.
   */
  expansion(
    { reduced, solutions }: ChannelSolution,
    outputs: readonly Complex[],
    frequencyHz: number,
  ): { element: FiniteElement; coefficients: Complex[] }[][] {
    const { setting, symmetry, elements, lattice } = this.plan;
    const rowTimes = (
      { columns, re, im }: ComplexMatrix,
      row: number,
      vector: readonly Complex[],
    ): Complex =>
      vector.reduce(
        (sum, value, at) =>
          complex.add(
            sum,
            complex.multiply(value, [re[row * columns + at], im[row * columns + at]]),
          ),
        complex.ZERO,
      );
    const ports = outputs.length - this.plan.loads.length;
    const sources = outputs.map((own, port) =>
      complex.scale(port < ports ? rowTimes(reduced, port, outputs) : own, cellArea(lattice)),
    );
    const kappa = (this.solvedAt(frequencyHz) * setting.group.period) / SPEED_OF_LIGHT;
    const incident = plane.times(symmetry.direction, kappa * symmetry.transverse);
    return elements.map((own, sheet) =>
      own.map((element, index) => {
        const [re, im] = floquetPhases(element, incident);
        const coefficients = Array.from(re, (_, at) => {
          const terms = solutions.map(({ unknowns, solution }) => {
            const { places, signs } = unknowns[sheet];
            if (places[index][at] < 0) return complex.ZERO;
            const first = unknowns.slice(0, sheet).reduce((sum, { count }) => sum + count, 0);
            return complex.scale(
              rowTimes(solution, first + places[index][at], sources),
              signs[index][at],
            );
          });
          return complex.multiply(terms.reduce(complex.add), [re[at], im[at]]);
        });
        return { element, coefficients };
      }),
    );
  }

  private solvedAt(frequencyHz: number): number {
    return Math.max(frequencyHz, (LEAST_KAPPA * SPEED_OF_LIGHT) / this.plan.setting.group.period);
  }

  /** By pair of sheets: each harmonic's kernels less their tail, in the order of its rows. */
  private harmonicKernels(
    line: SampledLine,
    summed: readonly FloquetHarmonic[],
    shares: readonly TailShares[],
  ): Float64Array[] {
    const { pairs, harmonics } = this.plan;
    const kernels = pairs.map(
      ({ reach }) => new Float64Array(4 * harmonics.filter(({ rank }) => rank < reach).length),
    );
    const none = [0, 1].map(() => new Float64Array(2 * pairs.length));
    summed.forEach(({ k: vector }, index) => {
      const k = plane.norm(vector);
      // The fundamental has only its tail to lose, since its own line is solved apart.
      const waves = index > 0 ? line.kernelsAt(k) : none;
      kernels.forEach((own, pair) => {
        if (4 * index >= own.length) return;
        for (let at = 0; at < 4; at++) own[4 * index + at] = waves[at >> 1][2 * pair + (at & 1)];
        this.kernels[pair].subtractTail(line.solver, shares[pair], k, own, 4 * index);
        for (let at = 0; at < 4; at++) own[4 * index + at] *= harmonics[index].weight;
      });
    });
    return kernels;
  }

  /** The sums over the harmonics. At normal incidence each stands for its opposite too. */
  private summedBlocks(
    amplitudes: readonly RealMatrix[],
    kernels: readonly Float64Array[],
  ): SheetBlocks {
    const blocks = amplitudes.map(() => new Array<ComplexMatrix | undefined>(amplitudes.length));
    const fill = (row: number, column: number, own: Float64Array): void => {
      const { values, columns } = amplitudes[row];
      const left = { values: values.subarray(0, own.length * columns), columns };
      const block = (blocks[row][column] = complexMatrix(columns, amplitudes[column].columns));
      const add = (target: Float64Array, factorsOf: (re: number, im: number) => Complex): void =>
        addTransposedProduct(target, left, timesKernels(amplitudes[column], own, factorsOf));
      add(block.re, (re, im) => [re, this.isNormal ? 0 : im]);
      if (this.isNormal && own.every((value, at) => at % 2 === 0 || value === 0)) return;
      add(block.im, (re, im) => [im, this.isNormal ? 0 : -re]);
    };
    this.plan.pairs.forEach(({ row, column }, index) => {
      fill(row, column, kernels[index]);
      if (row !== column && !this.isNormal) fill(column, row, kernels[index]);
    });
    return blocks;
  }

  /**
   * Writes the rows of the fundamental at each sheet, and of the probes. A probe is an arbitrary mix
   * of the harmonics of one polarisation, scaled so that its response is even in frequency.
   */
  private writePorts(
    outputs: ComplexMatrix,
    amplitudes: readonly RealMatrix[],
    waves: readonly number[],
    { line }: LineSolver,
  ): void {
    const ports = amplitudes.length * waves.length;
    let first = 0;
    amplitudes.forEach(({ values, columns }, sheet) => {
      const rowOf = (row: number): Float64Array =>
        values.subarray(row * columns, (row + 1) * columns);
      waves.forEach((wave, index) => {
        const at = (sheet * waves.length + index) * outputs.columns + first;
        outputs.re.set(rowOf(2 * wave), at);
        outputs.im.set(rowOf(2 * wave + 1), at);
      });
      const isCurrent = this.plan.setting.group.sheets[sheet].unknown === 'current';
      for (let probe = 0; probe < PROBES; probe++) {
        const wave = probe >> 1;
        const scale = line.kappa ** (isCurrent === (wave === 1) ? -0.5 : 0.5);
        const at = (ports + this.plan.loads.length + probe) * outputs.columns + first;
        for (let row = 2; row < 2 * this.plan.harmonics.length; row++) {
          const size = scale * ((((row * row * (probe + 1) + sheet) * GOLDEN_RATIO) % 1) - 0.5);
          const from = (4 * (row >> 1) + 2 * wave + (row & 1)) * columns;
          for (let j = 0; j < columns; j++) outputs.re[at + j] += size * values[from + j];
        }
      }
      first += columns;
    });
  }
}

/** Writes the last rows, whose products with a solution are the waves that leave in each lobe. */
function writeLobes(
  outputs: ComplexMatrix,
  amplitudes: readonly RealMatrix[],
  lobes: readonly Lobe[],
  solver: LineSolver,
): void {
  lobes.forEach(({ k, side }, index) => {
    solver.setHarmonic(plane.dot(k, k));
    for (const wave of [0, 1]) {
      solver.setPolarization(wave === 1);
      let to = (outputs.rows - 2 * (lobes.length - index) + wave) * outputs.columns;
      amplitudes.forEach(({ values, columns }, sheet) => {
        const [re, im] = solver.radiated(sheet, side);
        for (let j = 0, at = (4 * index + 2 * wave) * columns; j < columns; j++, at++, to++) {
          outputs.re[to] = re * values[at] - im * values[at + columns];
          outputs.im[to] = re * values[at + columns] + im * values[at];
        }
      });
    }
  });
}
