// Chooses between the two methods for foil, and says where leaving it out matters
// (docs/internals/fullwave.md, "Foil").
import { findMaterial, InputError, touchingMedium } from '@fss-stack/core';
import type { Stack, Warning } from '@fss-stack/core';
import type { CrossSampler } from '@fss-stack/core/internal';
import { converge, type Converged } from './convergence.js';
import { highestOf, type ScatteringProblem } from './floquet/discretisation.js';
import type { Openings } from './floquet/foil.js';
import { canBePlate, structureOf, type SortedStack } from './floquet/structure.js';
import { firstRefinement, workBudget, type AccuracyGoal, type Refinement } from './refinement.js';
import { largestChange, respond } from './sweep/distance.js';
import { samplerOf } from './sweep/waves.js';
import { convergenceWarning } from './warnings.js';

/** The shares by which a network's susceptance and its arms are in doubt. They are measured. */
const DOUBT = { susceptance: 0.1, arms: 0.25 };
/** A network is kept where that is within this share of the tolerance. */
const NETWORK_SHARE = 0.5;
/** Below this order the exact plates are no nearer than the networks. */
const LEAST_EXACT_ORDER = 7;
/** That order is mostly solved at no more frequencies than this, to correct the one below. */
const CORRECTING_SOLVES = 2;
/** A plate has no quicker model to fall back on, so its refinement may take this many times the work. */
const PLATE_EFFORT = 4;
/** One ounce of copper a square foot, in metres. */
const USUAL_FOIL = 35e-6;
/** A permittivity up to this is that of a spacer, and of no laminate. */
const DENSEST_FOAM = 1.5;

/** A problem at the lowest order: the solves of its sweep, and how far S moves with other sheets. */
function lowestOrderOf(problem: ScatteringProblem): {
  solves: number;
  changeTo: (structure: SortedStack) => number;
} {
  const solved = (own: ScatteringProblem): [Float64Array[], number] => {
    const { level, sweep } = firstRefinement(own, 'lowest');
    return [respond(own, level, [[sweep, 1]]), sweep.evaluations];
  };
  const [before, solves] = solved(problem);
  return {
    solves,
    changeTo: (structure) => largestChange(before, solved({ ...problem, structure })[0]),
  };
}

/** The result of work on a stack that the user did not give, or none where the solver refuses that. */
function unlessInvalid<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The error of the networks that stand for a problem's foils, and the solves that their sweep takes. */
function networksOf(problem: ScatteringProblem): { error: number; solves: number } {
  const { structure } = problem;
  if (!structure.sheets.some(({ foil }) => foil)) return { error: 0, solves: 0 };
  const { changeTo, solves } = lowestOrderOf(problem);
  const changeWith = (change: (foil: Openings) => Partial<Openings>): number => {
    const sheets = structure.sheets.map(({ foil, ...own }) => ({
      ...own,
      foil: foil && { ...foil, ...change(foil) },
    }));
    const groups = structure.groups.map((group) => ({
      ...group,
      sheets: group.sheets.map(({ node }) => sheets[node]),
    }));
    return changeTo({ ...structure, sheets, groups });
  };
  // The arms go as the thickness times the open share, and are exact where that is 0 or 1.
  const kept = 1 - DOUBT.susceptance;
  const error =
    changeWith(({ thickness, share }) => ({ thickness: kept * thickness, share: share / kept })) +
    changeWith(({ share }) => ({ share: share - DOUBT.arms * Math.min(share, 1 - share) }));
  return { error, solves };
}

/** A converged result, whose estimate covers the foils' networks too. */
export interface Solution extends Converged {
  /** The one that was given, or that with plates in the place of its foils. */
  readonly problem: ScatteringProblem;
  readonly hasExactFoil: boolean;
  readonly sampler: CrossSampler;
  readonly warnings: readonly Warning[];
}

function networkWarning({ sheets }: SortedStack, error: number): Warning {
  const layers = sheets.filter(({ foil }) => foil).map(({ layer }) => layer);
  const message =
    `The thickness of ${layers.map((layer) => `layers[${layer}]`).join(', ')} is approximated, with an ` +
    `estimated error of ${error.toPrecision(2)}. It is solved exactly only for a good conductor with no ` +
    'loads and no point contacts, and within the limits on time and memory.';
  return { code: 'approximate-thickness', message, layers };
}

/**
 * The problem with every foil that can be as a plate, if the solver can refine that far enough to gain.
 *
 * @param solves Those of a sweep.
 */
function withExactFoil(
  given: ScatteringProblem,
  goal: AccuracyGoal,
  solves: number,
): { problem: ScatteringProblem; first?: Refinement } | undefined {
  const { stack, sheets } = given.structure;
  if (!sheets.some((own) => canBePlate(own, highestOf(given)))) return undefined;
  const structure = structureOf(stack, highestOf(given), { hasExactFoil: true });
  const problem = { ...given, structure };
  if (goal.foil === 'exact') return { problem };
  return unlessInvalid(() => {
    const first = firstRefinement(problem, 'converging', goal);
    const { level } = first.next.next;
    const work = Math.max(
      first.next.level.work(solves),
      level.work(Math.min(solves, CORRECTING_SOLVES)),
    );
    const isHighEnough = Math.min(...level.orders) >= LEAST_EXACT_ORDER;
    return isHighEnough && work <= workBudget(goal) ? { problem, first } : undefined;
  });
}

/** Converges, with each foil solved exactly where it can be and its network would miss the tolerance. */
export function solveProblem(given: ScatteringProblem, goal: AccuracyGoal): Solution {
  const asGiven = goal.foil === 'exact' ? undefined : networksOf(given);
  const isKept =
    goal.foil === 'network' || (asGiven?.error ?? Infinity) <= NETWORK_SHARE * goal.tolerance;
  const exact = isKept ? undefined : withExactFoil(given, goal, asGiven?.solves ?? 0);
  const problem = exact?.problem ?? given;
  const ofNetworks = (exact || !asGiven ? networksOf(problem) : asGiven).error;
  const effort = given.structure.sheets.some(({ face }) => face) ? PLATE_EFFORT : 1;
  // The basis takes what the networks leave of the tolerance, or else ends well within their error.
  const left = Math.sqrt(Math.max(0, goal.tolerance ** 2 - ofNetworks ** 2));
  const target = goal.foil ? goal.tolerance : Math.max(left, NETWORK_SHARE * ofNetworks);
  const correctsLevels = goal.correctsLevels ?? (exact !== undefined && goal.interpolate);
  const converged = converge(problem, { ...goal, effort, correctsLevels }, target, exact?.first);
  const errorEstimate = Math.min(2, Math.hypot(converged.errorEstimate, ofNetworks));
  const warnings =
    errorEstimate > goal.tolerance && ofNetworks > converged.errorEstimate
      ? [networkWarning(problem.structure, errorEstimate)]
      : convergenceWarning(problem.structure, errorEstimate, goal.tolerance);
  const sampler = samplerOf(problem, converged.level.symmetry, converged.sweeps);
  return { ...converged, errorEstimate, problem, hasExactFoil: !!exact, sampler, warnings };
}

/** Any material with a name counts, but for those of the table that are not sold in clad sheets. */
function liesOnLaminate(stack: Stack, layer: number): boolean {
  return ([-1, 1] as const).some((side) => {
    const medium = touchingMedium(stack, layer, side);
    if (!('material' in medium) || typeof medium.material !== 'string') return false;
    const isStocked = findMaterial(medium.material)?.stockThicknesses.length !== 0;
    return isStocked && medium.permittivity > DENSEST_FOAM;
  });
}

/** One warning where sheets on a named laminate state no thickness, and the usual foil would matter. */
export function missingFoilWarning(problem: ScatteringProblem, tolerance: number): Warning[] {
  const { stack, sheets } = problem.structure;
  const layers = sheets
    .filter(({ sheet }) => sheet.thickness === undefined && !sheet.resistance)
    .map(({ layer }) => layer)
    .filter((layer) => liesOnLaminate(stack, layer));
  if (layers.length === 0) return [];
  const clad = stack.layers.map((layer, index) =>
    layers.includes(index) ? { ...layer, thickness: USUAL_FOIL } : layer,
  );
  const change = unlessInvalid(() =>
    lowestOrderOf(problem).changeTo(structureOf({ ...stack, layers: clad }, highestOf(problem))),
  );
  if (change === undefined || change <= tolerance) return [];
  const message =
    `The metal on this laminate has no thickness here. Copper of 1 oz (35 µm) would move S by about ` +
    `${change.toPrecision(1)}. Give each sheet its \`thickness\`, or 0 to keep it ideal.`;
  return [{ code: 'copper-thickness', message, layers }];
}
