import type { Incidence } from '@fss-stack/core';
import { errorWeights, layoutOf, takeSnapshot } from './sweep/snapshot.js';
import { Sweep } from './sweep/sweep.js';
import { Assembler, basesOf } from './system/assembly.js';
import { lobesOf } from './system/harmonics.js';
import {
  leastOrders,
  nextOrder,
  planLattice,
  requireWithinLimits,
  type Plan,
  type Setting,
} from './system/plan.js';
import { isFilm, isPerfect, type Structure } from './system/structure.js';
import { symmetryOf, type Symmetry } from './system/symmetry.js';

/** A stack at one incidence, and the frequencies that are asked for: rising and distinct. */
export interface Problem {
  readonly structure: Structure;
  readonly symmetry: Symmetry;
  readonly incidence: Incidence;
  readonly frequenciesHz: readonly number[];
}

export function problemOf(
  structure: Structure,
  incidence: Incidence,
  frequenciesHz: readonly number[],
): Problem {
  return {
    structure,
    symmetry: symmetryOf(structure, incidence),
    incidence,
    frequenciesHz: [...new Set(frequenciesHz)].sort((a, b) => a - b),
  };
}

/** The most entries of a matrix, which with its factors takes about 300 MB. */
const MOST_ENTRIES = 6e6;

/** A fit is checked before it takes in its last node, which cuts its error at least this much. */
const FORESIGHT = 4;

function settingsOf({ structure, symmetry, frequenciesHz }: Problem): Setting[] {
  const highestHz = frequenciesHz[frequenciesHz.length - 1];
  const { stack, lattices } = structure;
  return lattices.map((lattice) => ({ stack, lattice, symmetry, highestHz }));
}

/** The lowest orders that resolve the geometry, by lattice and then by sheet. */
export function wantedOrders(problem: Problem): number[][] {
  const settings = settingsOf(problem);
  settings.forEach(requireWithinLimits);
  return settings.map(leastOrders);
}

/** One rung of the ladder of discretisations. */
export class Level {
  private readonly plans: Plan[];
  private readonly assemblers: Assembler[];

  /**
   * @param orders By lattice and then by sheet.
   * @param accuracy The relative error allowed in the sums and the interpolation.
   */
  constructor(
    private readonly problem: Problem,
    readonly orders: readonly (readonly number[])[],
    readonly accuracy = 1e-3,
  ) {
    this.plans = settingsOf(problem).map((setting, i) => planLattice(setting, orders[i], accuracy));
    this.assemblers = this.plans.map(() => new Assembler());
  }

  /** The order of each of the stack's patterned sheets. */
  get sheetOrders(): number[] {
    const orders: number[] = [];
    this.problem.structure.lattices.forEach(({ sheets }, lattice) => {
      sheets.forEach(({ node }, index) => (orders[node] = this.orders[lattice][index]));
    });
    return orders;
  }

  /** About how many multiplications one frequency takes. Infinite beyond the limit on memory. */
  get work(): number {
    const { structure, symmetry } = this.problem;
    let work = 0;
    this.plans.forEach((plan, lattice) => {
      const { sheets } = structure.lattices[lattice];
      for (const symmetryClass of symmetry.channels.flatMap(({ classes }) => classes)) {
        const bases = basesOf({ sheets, plan }, symmetryClass);
        const widths = sheets.map(() => 0);
        for (const { row, column } of plan.couplings) widths[row] += bases[column].size;
        const total = (power: number): number =>
          widths.reduce((sum, width, row) => sum + bases[row].size * width ** power, 0);
        work += total(1) <= MOST_ENTRIES ? total(2) : Infinity;
      }
    });
    return work;
  }

  /** The level above. A tighter tolerance on S tightens its sums by a larger step. */
  next(tolerance: number): Level {
    const orders = this.orders.map((lattice) => lattice.map(nextOrder));
    const step = Math.min(0.45, (50 * tolerance) ** 0.25);
    return new Level(this.problem, orders, Math.max(1e-10, this.accuracy * step));
  }

  /** Solves this level's stack, or one with the same layers and other dimensions, at a frequency. */
  solver(structure = this.problem.structure): (frequencyHz: number) => Float64Array {
    const { symmetry } = this.problem;
    const layout = layoutOf(structure, symmetry);
    const problems = structure.lattices.map((lattice, index) => ({
      stack: structure.stack,
      lattice,
      symmetry,
      plan: this.plans[index],
      assembler: this.assemblers[index],
    }));
    return (frequencyHz) => takeSnapshot(problems, layout, frequencyHz);
  }

  /** The sheet matrix over the problem's frequencies, interpolated where `interpolate`. */
  sweep(interpolate = true): Sweep {
    const { structure, symmetry, frequenciesHz } = this.problem;
    const { stack, sheets, lattices } = structure;
    const layout = layoutOf(structure, symmetry);
    const metal = [...sheets.map(({ sheet }) => sheet), ...stack.layers.filter(isFilm)];
    const sweep = new Sweep({
      evaluate: this.solver(),
      branchAt: (hz) =>
        lattices
          .flatMap((lattice) => lobesOf(stack, lattice, symmetry, hz))
          .map(({ m, n, side }) => `${m} ${n} ${side}`)
          .join(),
      errorWeights: (samples) => errorWeights(layout, samples, FORESIGHT * this.accuracy),
      power: symmetry.centred && metal.every(isPerfect) ? 2 : 1,
    });
    return interpolate ? sweep.cover(frequenciesHz) : sweep;
  }
}
