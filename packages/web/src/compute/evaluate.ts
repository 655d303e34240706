import { stackProblems, type Polarization, type Stack, type Warning } from '@fss-stack/core';
import { describeWaves, needsCrossTerms, quantityOfBand } from '@fss-stack/core/internal';
import type { DesignFile, PlotQuantity } from '@fss-stack/formats';
import { quantityValues } from '@fss-stack/formats/internal';
import {
  checkFabrication,
  currentValues,
  judge,
  type Band,
  type Requirements,
  type Values,
  type Variable,
  type Verdict,
} from '@fss-stack/optimizer';
import { waveCurves, type WaveCurves } from './curves.js';
import { solverFor } from './solvers.js';
import { stackOf, type SolverChoice, type SolverName } from './source.js';

/** A free variable, with its present value and its place in the file. */
export type VariableOverview = Variable &
  DesignFile['variables'][number] & { readonly value: number };

/** What the page needs of a parsed design, as plain data that can leave the worker. */
export interface DesignOverview extends Requirements {
  /** Whether the file has `layers`, or leaves them to synthesis. */
  readonly kind: 'stack' | 'synthesis';
  readonly grounded: boolean;
  /** So that it can be drawn before it is solved. */
  readonly stack?: Stack;
  readonly frequenciesHz: readonly number[];
  readonly units: DesignFile['units'];
  readonly variables: readonly VariableOverview[];
  readonly files: readonly string[];
  readonly warnings: readonly Warning[];
}

export function overviewOf(file: DesignFile): DesignOverview {
  const { name, incidences, mask, fabrication, tolerances } = file.requirements;
  const { frequenciesHz, units, files } = file;
  const common = { name, incidences, mask, fabrication, tolerances, frequenciesHz, units, files };
  if (!file.design) {
    const grounded = file.synthesis.exit === 'ground';
    return { ...common, kind: 'synthesis', grounded, variables: [], warnings: file.warnings };
  }
  const { values, warnings } = currentValues(file.design);
  const stack = file.design.build(values);
  return {
    ...common,
    kind: 'stack',
    grounded: stack.exit === 'ground',
    ...(stackProblems(stack).length === 0 && { stack }),
    variables: file.design.variables.map((variable, i) => ({
      ...variable,
      ...file.variables[i],
      value: values[variable.name],
    })),
    warnings: [...file.warnings, ...warnings],
  };
}

/** What overrides parts of the file during a drag or a search. */
export interface Preview {
  readonly values?: Values;
  readonly mask?: readonly Band[];
  readonly stack?: Stack;
}

export interface PlotSolution {
  readonly model: SolverName;
  /** Equal for equal stacks, frequencies, angles and waves, whatever the model. */
  readonly key: string;
  readonly stack: Stack;
  readonly frequenciesHz: readonly number[];
  readonly waves: readonly WaveCurves[];
  readonly warnings: readonly Warning[];
  readonly errorEstimate?: number;
}

export interface Judgement extends Verdict {
  readonly model: SolverName;
  /** Equal for equal stacks, masks, angles and limits of fabrication, whatever the model. */
  readonly key: string;
  readonly warnings: readonly Warning[];
}

export interface SolveQuestion extends SolverChoice {
  readonly preview: Preview;
  readonly groupDelay: boolean;
}

export function solve(
  file: DesignFile,
  { preview, groupDelay, ...choice }: SolveQuestion,
): PlotSolution {
  const stack = preview.stack ?? stackOf(file, preview.values);
  const { frequenciesHz, requirements } = file;
  const { name: model, solver } = solverFor(stack, choice);
  const response = solver.solve(stack, frequenciesHz, requirements.incidences, {
    groupDelay,
  });
  const { mask, incidences } = requirements;
  const waves = waveCurves(response, mask);
  const named =
    mask.some(needsCrossTerms) && mask.map((band) => [quantityOfBand(band), describeWaves(band)]);
  const key = JSON.stringify([stack, frequenciesHz, incidences, groupDelay, named]);
  const { warnings, errorEstimate } = response;
  return { model, key, stack, frequenciesHz, waves, warnings, errorEstimate };
}

export function assess(file: DesignFile, { preview, ...choice }: SolveQuestion): Judgement {
  const stack = preview.stack ?? stackOf(file, preview.values);
  const { incidences, fabrication } = file.requirements;
  const mask = preview.mask ?? file.requirements.mask;
  const { name: model, solver } = solverFor(stack, choice);
  return {
    ...judge(stack, { incidences, mask }, solver),
    model,
    key: JSON.stringify([stack, mask, incidences, fabrication]),
    warnings: checkFabrication(stack, fabrication),
  };
}

/** Colour resolves no more than this, and it makes each oblique solve several times cheaper. */
const TOLERANCE = 1e-2;

export interface MapQuestion extends SolverChoice {
  readonly stack: Stack;
  readonly quantity: PlotQuantity;
  readonly frequenciesHz: readonly number[];
  readonly thetaDeg: readonly number[];
  readonly phiDeg: number;
}

/** For each polarisation, the quantity at each frequency. */
export type MapRow = Readonly<Record<Polarization, readonly number[]>>;

/** One row for each angle. */
export function mapRows(question: MapQuestion): MapRow[] {
  const { stack, quantity, frequenciesHz, phiDeg } = question;
  const { solver } = solverFor(stack, question);
  const options = { tolerance: TOLERANCE, groupDelay: quantity === 'groupDelay' };
  return question.thetaDeg.map((thetaDeg) => {
    const { results } = solver.solve(stack, frequenciesHz, [{ thetaDeg, phiDeg }], options);
    return { TE: quantityValues(results[0], quantity), TM: quantityValues(results[1], quantity) };
  });
}
