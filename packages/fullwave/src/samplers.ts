import { circuit } from '@fss-stack/cascade';
import type { Sampler, SamplerScope, Stack } from '@fss-stack/core';
import { converge, lowestLevel } from './convergence.js';
import { problemOf, type Problem } from './level.js';
import { demandsOf, withoutPattern } from './solve.js';
import { layoutOf } from './sweep/snapshot.js';
import { samplerOf, type Blend } from './sweep/waves.js';
import { isPerfect, structureOf, type Structure } from './system/structure.js';
import { symmetryOf, type Symmetry } from './system/symmetry.js';
import { convergenceWarning } from './warnings.js';

/** From this tolerance upwards the lowest level is taken as it is, with no check of its error. */
const DRAFT_TOLERANCE = 0.03;
/** The frequencies that stand for a scope while its error is checked. */
const SCOPE_POINTS = 72;

function problemFor(structure: Structure, { incidence, bandsHz }: SamplerScope): Problem {
  const steps = Math.max(1, Math.ceil(SCOPE_POINTS / bandsHz.length));
  const frequenciesHz = bandsHz.flatMap(([from, to]) =>
    Array.from({ length: steps + 1 }, (_, i) =>
      i === steps ? to : from + ((to - from) * i) / steps,
    ),
  );
  return problemOf(structure, incidence, frequenciesHz);
}

export function sampler(stack: Stack, scope: SamplerScope): Sampler {
  const structure = structureOf(stack);
  if (structure.sheets.length === 0) {
    return Object.assign(circuit.sampler(withoutPattern(stack), scope), { errorEstimate: 0 });
  }
  const problem = problemFor(structure, scope);
  const demands = demandsOf({ tolerance: scope.tolerance });
  if (demands.tolerance >= DRAFT_TOLERANCE) {
    return samplerOf(problem, [[lowestLevel(problem).level.sweep(), 1]]);
  }
  const { blend, errorEstimate } = converge(problem, demands);
  const warnings = convergenceWarning(errorEstimate, demands.tolerance);
  return Object.assign(samplerOf(problem, blend), { errorEstimate, warnings });
}

/** Equal for stacks that one discretisation can serve. */
function topologyOf({ lattices }: Structure, { folded, isotropic, centred }: Symmetry): string {
  const sheets = lattices.map((lattice) =>
    lattice.sheets.map(({ layer, sheet }) => `${layer}${sheet.kind}${isPerfect(sheet)}`).join(),
  );
  return [...sheets, ...folded, isotropic, centred].join(' ');
}

/**
 * Space mapping on the sheet matrix: the converged matrix of the anchor, plus the change that the
 * lowest level sees between the anchor and the stack. That level's discretisation is the anchor's,
 * so the result is smooth in every dimension.
 */
export function near(anchor: Stack, scope: SamplerScope): (stack: Stack) => Sampler {
  const afresh = (stack: Stack): Sampler => sampler(stack, scope);
  const anchored = structureOf(anchor);
  if (anchored.sheets.length === 0) return afresh;
  const problem = problemFor(anchored, scope);
  const { level } = lowestLevel(problem);
  const draft = level.sweep();
  const demands = demandsOf({ tolerance: scope.tolerance });
  const converged =
    demands.tolerance < DRAFT_TOLERANCE ? converge(problem, demands).blend : undefined;
  const { probesAt } = layoutOf(anchored, problem.symmetry);
  const correction = draft.remember((hz) => {
    const values = new Float64Array(probesAt);
    for (const [sweep, factor] of converged ?? []) sweep.addTo(values, probesAt, hz, factor);
    draft.addTo(values, probesAt, hz, -1);
    return values;
  });
  const topology = topologyOf(anchored, problem.symmetry);
  return (stack) => {
    const structure = structureOf(stack);
    if (topologyOf(structure, symmetryOf(structure, scope.incidence)) !== topology) {
      return afresh(stack);
    }
    const moved = draft.follow(level.solver(structure));
    const blend: Blend = converged
      ? [
          [moved, 1],
          [correction, 1],
        ]
      : [[moved, 1]];
    return samplerOf({ ...problem, structure }, blend);
  };
}
