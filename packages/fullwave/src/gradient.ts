// The derivatives of a response by a stack's dimensions (docs/internals/fullwave.md, "Gradients").
import { circuit } from '@fss-stack/cascade';
import { sampleCrossWaves, solveWithDataError } from '@fss-stack/cascade/internal';
import { InputError, NORMAL_INCIDENCE, SAMPLE, validateSweep } from '@fss-stack/core';
import type { Incidence, Response, Stack, WaveResponse } from '@fss-stack/core';
import type { CrossSampler } from '@fss-stack/core/internal';
import {
  highestOf,
  type Discretisation,
  type ScatteringProblem,
} from './floquet/discretisation.js';
import { structureOf, withPlainSheets } from './floquet/structure.js';
import type { AccuracyGoal } from './refinement.js';
import { goalOf, solveStack, type FullwaveOptions } from './solve.js';
import type { AdaptiveSweep } from './sweep/adaptive-sweep.js';
import { layoutOf, sweepSheetMatrix } from './sweep/sheet-matrix.js';
import { correctionTo, samplerOf, samplesOf, type SweepSum } from './sweep/waves.js';
import { solveProblem, type Solution } from './thick-metal.js';

/** A variable moves by this share of itself: clear of a mesh's rounding, and far within a resonance. */
const RELATIVE_STEP = 1e-5;

export interface GradientOptions<Name extends string> extends FullwaveOptions {
  /** The usual size of a variable, of which it moves by 1e-5. Its value where absent, so one at 0 needs this. */
  readonly scales?: Readonly<Partial<Record<Name, number>>>;
}

export interface GradientResponse<Name extends string> extends Response {
  /** By variable: `results` with each quantity's derivative in its place, and without group delays. */
  readonly gradient: Readonly<Record<Name, readonly WaveResponse[]>>;
}

/** The response of a stack at one incidence, in TE and TM and then across them. */
type Samples = readonly Float64Array[];

/** Gives the samples of stacks near one, smoothly. Nothing where a stack needs other unknowns. */
type NearbySamples = (stack: Stack) => Samples | undefined;

/** The sweep of a moved discretisation, on the nodes of the one that it was moved from. */
function sweepAs(
  problem: ScatteringProblem,
  level: Discretisation,
  known: AdaptiveSweep,
): AdaptiveSweep {
  const own = sweepSheetMatrix(problem, level, false);
  if (level.resonates || !known.isSmoothOver(problem.frequenciesHz)) return own.coverAs(known);
  return known.follow((hz) => own.exactly(hz));
}

/**
 * On a lower order of a solution, with its mesh, its harmonics and its nodes kept. Where the sheets do
 * not resonate, that order's change is added to the converged sheet matrix, so a still lower one serves.
 */
function nearbySamples(
  { problem, below, sweeps, hasExactFoil }: Solution,
  frequenciesHz: readonly number[],
): NearbySamples {
  const highestHz = highestOf(problem);
  const { resonates, symmetry } = below[0].level;
  const known = resonates ? below[0] : (below.at(1) ?? below[0]);
  const { probesAt } = layoutOf(problem.structure, symmetry);
  const rest: SweepSum = resonates ? [] : [[correctionTo(sweeps, known.sweep, probesAt), 1]];
  return (stack) => {
    const moved = { ...problem, structure: structureOf(stack, highestHz, { hasExactFoil }) };
    const level = known.level.movedTo(moved.structure);
    if (!level || layoutName(level) !== layoutName(known.level)) return undefined;
    const sweep = sweepAs(moved, level, known.sweep);
    return samplesOf(samplerOf(moved, level.symmetry, [[sweep, 1], ...rest]), frequenciesHz);
  };
}

const layoutName = ({ symmetry, isEven }: Discretisation): string =>
  [symmetry.isotropic, symmetry.channels.length, isEven].join();

/** A stack with no patterned sheet, which a cascade solves exactly. */
function cascadeSamples(incidence: Incidence, frequenciesHz: readonly number[]): NearbySamples {
  const rising = frequenciesHz.toSorted((a, b) => a - b);
  const bandsHz = [[rising[0], rising[rising.length - 1]]] as const;
  return (stack) =>
    structureOf(stack, bandsHz[0][1]).sheets.length > 0
      ? undefined
      : samplesOf(circuit.sampler(withPlainSheets(stack), { incidence, bandsHz }), frequenciesHz);
}

/** For a move that breaks a symmetry: the stack that has moved is solved, and moves on by as much. */
function onNewUnknowns(
  { problem, hasExactFoil }: Solution,
  goal: AccuracyGoal,
  stacks: readonly Stack[],
  frequenciesHz: readonly number[],
): (Samples | undefined)[] {
  const highestHz = highestOf(problem);
  const moved = { ...problem, structure: structureOf(stacks[0], highestHz) };
  if (moved.structure.sheets.length === 0) return [];
  const solution = solveProblem(moved, { ...goal, foil: hasExactFoil ? 'exact' : 'network' });
  return stacks.map(nearbySamples(solution, frequenciesHz));
}

function stepOf(name: string, value: number, scale = value): number {
  if (Number.isFinite(value) && Number.isFinite(scale) && scale !== 0) return RELATIVE_STEP * scale;
  const message = Number.isFinite(value)
    ? `The variable ${name} needs a size other than 0 in \`scales\`, since its step is a share of that.`
    : `The variable ${name} must be a finite number, not ${String(value)}.`;
  throw new InputError('invalid-option', message, name);
}

/**
 * The response of the stack that `build` makes of some values, and its derivative by each of them.
 *
 * @throws InputError `not-differentiable` where a variable adds or removes a sheet or an edge.
 */
export function solveGradient<Name extends string>(
  build: (values: Readonly<Record<Name, number>>) => Stack,
  values: Readonly<Record<Name, number>>,
  frequenciesHz: readonly number[],
  incidences: readonly Incidence[] = [NORMAL_INCIDENCE],
  options: GradientOptions<Name> = {},
): GradientResponse<Name> {
  const stack = build(values);
  const moves = (Object.keys(values) as Name[]).map((name) => {
    const step = stepOf(name, values[name], options.scales?.[name]);
    const after = (steps: number): Stack => {
      const moved = build({ ...values, [name]: values[name] + steps * step });
      validateSweep(moved, frequenciesHz, incidences);
      return moved;
    };
    return { name, step, after, results: [] as WaveResponse[] };
  });
  const differentiate = (incidence: Incidence, solution?: Solution): void => {
    const nearby = solution
      ? nearbySamples(solution, frequenciesHz)
      : cascadeSamples(incidence, frequenciesHz);
    const atValues = nearby(stack);
    for (const { name, step, after, results } of moves) {
      let [from, to] = [atValues, nearby(after(1))];
      if (solution && !(from && to))
        [from, to] = onNewUnknowns(solution, goalOf(options), [1, 2].map(after), frequenciesHz);
      if (!from || !to) {
        const message = `The response has no derivative by ${name} at ${values[name]}, where a sheet or an edge appears or vanishes.`;
        throw new InputError('not-differentiable', message, name);
      }
      const [start, end] = [from, to];
      const slopes: CrossSampler = (_, te, tm, others) => {
        [te, tm, others?.TE, others?.TM].forEach((target, array) => {
          for (let at = 0; target && at < frequenciesHz.length * SAMPLE.stride; at++)
            target[at] = (end[array][at] - start[array][at]) / step;
        });
      };
      results.push(...sampleCrossWaves(slopes, stack, frequenciesHz, incidence));
    }
  };
  const response = solveWithDataError(stack, (each) =>
    solveStack(
      each,
      frequenciesHz,
      incidences,
      options,
      each === stack ? differentiate : undefined,
    ),
  );
  const gradient = Object.fromEntries(moves.map(({ name, results }) => [name, results]));
  return { ...response, gradient: gradient as Record<Name, WaveResponse[]> };
}
