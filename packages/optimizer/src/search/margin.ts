// The objective of optimising and of synthesis: the worst weighted violation of a mask, in decibels.
import { SAMPLE, type Stack } from '@fss-stack/core';
import { inSlices } from '@fss-stack/core/internal';
import type { Requirements } from '../design/design.js';
import { QUANTITIES } from '../design/quantities.js';
import { needsFullwave } from '../design/rules.js';
import { resolvingGrid, type FrequencyGrid } from '../mask/grid.js';
import { distinctIncidences, outerIncidences } from '../mask/incidences.js';
import { resolvedPeaks } from '../mask/judge.js';
import { masksByIncidence, SampleBuffer, weigh } from '../mask/limits.js';
import type { IncidenceMask } from '../mask/limits.js';
import { findPeaks, type Peak } from '../mask/peaks.js';
import { minimax } from '../numerics/minimax.js';
import { nelderMead } from '../numerics/nelder-mead.js';
import { largest, type ResidualFunction, type Residuals } from '../numerics/residuals.js';
import type { Steps } from '../numerics/steps.js';
import { BINDING, MINIMAX, MODEL_TOLERANCE, SHAPES } from '../tuning.js';
import {
  corrected,
  costOfPeak,
  partCostsOf,
  withBinding,
  worstOf,
  type PartCosts,
} from './binding.js';
import { CharacteristicLeastSquares, searchGrid } from './characteristic.js';
import { candidateAt, distinct, separation } from './problem.js';
import type { Candidate, CostFunction, Evaluator, LocalOptions } from './problem.js';
import type { SearchObjective } from './problem.js';
import type { Subspace } from './space.js';

const DB_PER_NEPER = 20 / Math.LN10;

/** The objective whose cost is the negative of a mask's margin. */
export function marginObjective(requirements: Requirements): SearchObjective {
  const incidenceMasks = masksByIncidence(requirements);
  return {
    scopes: incidenceMasks.map(({ scope }) => scope),
    isMargin: requirements.mask.every(
      ({ quantity, weight = 1 }) => weight === 1 && QUANTITIES[quantity].unit === 'dB',
    ),
    choosesScopes: true,
    costFunction: (evaluator) => new MinimaxViolation(incidenceMasks, evaluator),
    descentFunction: (evaluator, target) =>
      new CharacteristicLeastSquares(incidenceMasks, evaluator, target),
  };
}

/**
 * The error to allow in an S-parameter: less where the mask limits reflection very low. Shapes stop a
 * wave by a resonance, in which an error counts as much, so for them transmission is taken too.
 */
export function toleranceFor({ mask }: Requirements, isShaped = false): number {
  const { usual, least, shareOfLimit } = MODEL_TOLERANCE;
  const lowestDb = mask
    .filter(
      ({ quantity }) => quantity === 'reflection' || (isShaped && quantity === 'transmission'),
    )
    .flatMap(({ max = [] }) => max)
    .reduce((lowest, db) => Math.min(lowest, db), 0);
  return Math.max(least, Math.min(usual, shareOfLimit * 10 ** (lowestDb / 20)));
}

const worstCostOf = (peaks?: Peak[][]): number =>
  peaks ? largest(peaks.flat().map(costOfPeak)) : Infinity;

/** The highest peaks of all incidences, still sorted by incidence. */
function highestOf(peaks: Peak[][], most: number): Peak[][] {
  if (peaks.reduce((count, some) => count + some.length, 0) <= most) return peaks;
  const costs = Float64Array.from(peaks.flat(), costOfPeak).sort();
  return peaks.map((some) => some.filter((peak) => costOfPeak(peak) >= costs[costs.length - most]));
}

/** The peaks, without those of incidences that are too far from the worst to bind within a step. */
function bindingOf(peaks: Peak[][]): Peak[][] {
  const worst = peaks.map((some) => largest(some.map(costOfPeak)));
  return peaks.map((some, i) => (worst[i] > largest(worst) - SHAPES.bindingDb ? some : []));
}

/**
 * The cost as a minimax problem. Its residuals are the violations at the bands' edges and at the tops
 * of the ripples, found afresh at each point. A top does not move to first order, so its slope can be
 * taken at a fixed frequency: a few frequencies serve where a fixed grid needs hundreds, and a narrow
 * resonance cannot slip between them. On squares it is minimised at the incidences that bind, and
 * then checked at all of them.
 */
class MinimaxViolation implements CostFunction {
  private readonly samples = new SampleBuffer();
  private grids: FrequencyGrid[] = [];
  private gridStack: Stack;
  private density: number = MINIMAX.gridDensity;
  private readonly extraHz: number[] = [];
  private readonly isShaped: boolean;
  /** The indices of the incidences that differ, and of those among them that it minimises at. */
  private readonly distinct: readonly number[];
  private active: readonly number[];

  constructor(
    private readonly incidenceMasks: readonly IncidenceMask[],
    private readonly on: Evaluator,
  ) {
    this.isShaped = needsFullwave(on.gridStack);
    // The lowest order only ranks basins, and whatever is finished is checked at every incidence.
    const isScreening = on.model.near !== undefined && !on.roughSamplerOf;
    const choose = isScreening ? outerIncidences : distinctIncidences;
    this.distinct = choose(incidenceMasks, on.gridStack, on.model);
    // Screening may have few steps, and none to spare for an incidence that joins late.
    this.active = this.isShaped || isScreening || this.distinct.length === 1 ? this.distinct : [];
    this.gridStack = on.gridStack;
  }

  costAt(x: Float64Array): number {
    const stack = this.on.space.feasibleStackAt(x);
    const { roughSamplerOf } = this.on;
    if (stack && roughSamplerOf && !this.activate(stack)) return Infinity;
    return worstCostOf(stack && this.peaksOf(stack, roughSamplerOf ? this.active : this.distinct));
  }

  private thetaAt(index: number): number {
    return this.incidenceMasks[index].scope.incidence.thetaDeg;
  }

  /** Chooses the active incidences where there are none yet. False where the response is no number. */
  private activate(stack: Stack): boolean {
    if (this.active.length > 0) return true;
    const peaks = this.peaksOf(stack, this.distinct, this.on.roughSamplerOf);
    if (!peaks) return false;
    const { binding, gridStack, model, roughSamplerOf } = this.on;
    const worst = worstCostOf(peaks);
    // The lowest order may misjudge normal incidence, which costs little beside an oblique one. An
    // outer one that is nearly the worst would join after the first minimisation, and undo it.
    const likely = outerIncidences(this.incidenceMasks, gridStack, model).filter(
      (index) =>
        roughSamplerOf &&
        (this.thetaAt(index) === 0 || worstCostOf([peaks[index]]) > worst - BINDING.tieDb),
    );
    this.join(
      [...new Set([...likely, ...(binding ?? [])])],
      peaks.map(partCostsOf),
      BINDING.slackDb,
    );
    return true;
  }

  private join(...args: Parameters<typeof withBinding>): void {
    this.active = withBinding(...args);
    for (const index of this.active) this.on.binding?.add(index);
  }

  /**
   * Wherever the judge finds a peak that the grid has missed, or an incidence that is worse than the
   * active ones, that is taken in and this goes on.
   */
  *minimize(start: Float64Array, options: LocalOptions): Steps<Candidate> {
    // With shapes, each stack has a grid that resolves it.
    if (this.isShaped) return yield* this.minimizeOnGrid(start, { ...options, ...SHAPES.minimax });
    const { on } = this;
    const { tolerance = 0, cutoff = Infinity } = options;
    const { regrid } = MINIMAX;
    let best = candidateAt(start);
    let found = best;
    const first = on.space.stackAt(start);
    if (!first || !this.activate(first)) return best;
    for (let regrids = 0; regrids < regrid.times;) {
      const curvature = regrids === 0 ? (found.curvature ?? options.curvature) : options.curvature;
      found = yield* this.minimizeOnGrid(found.x, { ...options, curvature });
      const stack = on.space.stackAt(found.x);
      if (!stack || found.cost === Infinity) break;
      if (found.cost > cutoff) return best.cost < Infinity ? best : found;
      const { peaks, costs } = this.judge(stack);
      const cost = largest([...worstOf(costs).values()]);
      if (cost < best.cost) best = { ...found, cost };
      const ofActive = largest(this.active.flatMap((index) => [...costs[index].values()]));
      const missesIncidence = cost - ofActive > tolerance;
      const missesPeak = ofActive - found.cost >= 2 * tolerance;
      if (!(missesIncidence || missesPeak) || (yield)) break;
      if (missesIncidence) {
        this.join(this.active, costs, tolerance);
        for (const index of this.active) yield* inSlices(() => on.samplerOf(on.gridStack, index));
        // The cost of an incidence that was not active is only an estimate.
        if (on.roughSamplerOf)
          best = { ...best, cost: Math.max(best.cost, this.activeCostAt(best.x)) };
      }
      if (!missesPeak) continue;
      regrids++;
      const worstFirst = peaks.flat().sort((a, b) => b.violation - a.violation);
      const ofBands = distinct(worstFirst, (a, b) => a.line.band === b.line.band, regrid.bands);
      this.extraHz.push(...ofBands.map(({ frequencyHz }) => frequencyHz));
      this.density *= regrid.factor;
      [this.gridStack, this.grids] = [stack, []];
    }
    return best;
  }

  /** The peaks of the active incidences as the judge finds them, and the costs of all incidences. */
  private judge(stack: Stack): { peaks: Peak[][]; costs: PartCosts[] } {
    const { incidenceMasks, on, active } = this;
    const resolved = (indices: readonly number[], samplerOf = on.samplerOf): Peak[][] =>
      incidenceMasks.map((incidenceMask, index) =>
        indices.includes(index) ? resolvedPeaks(stack, incidenceMask, samplerOf(stack, index)) : [],
      );
    if (!on.roughSamplerOf || active.length === this.distinct.length) {
      const all = resolved(this.distinct);
      return { peaks: active.map((index) => all[index]), costs: all.map(partCostsOf) };
    }
    const peaks = resolved(active);
    const exact = peaks.map(partCostsOf);
    const rough = resolved(this.distinct, on.roughSamplerOf).map(partCostsOf);
    const [roughWorst, exactWorst] = [worstOf(active.map((index) => rough[index])), worstOf(exact)];
    const doubtAt = (index: number): number =>
      active.some((other) => this.thetaAt(other) === this.thetaAt(index)) ? 0 : BINDING.doubtDb;
    const costs = rough.map((own, index) =>
      active.includes(index)
        ? exact[index]
        : corrected(own, roughWorst, exactWorst, doubtAt(index)),
    );
    return { peaks, costs };
  }

  private *minimizeOnGrid(point: Float64Array, options: LocalOptions): Steps<Candidate> {
    const { space } = this.on;
    const { start, expand } = space.subspace(point);
    const { method, tolerance = 0, maxDistance = 1, cutoff = Infinity } = options;
    let best = candidateAt(start);
    if (method === 'auto') {
      const { x, worst, stalled, curvature } = yield* minimax(
        (at) => this.residualsAt(at, expand),
        start,
        { ...options, constraints: (at) => space.excessAt(expand(at)), logScale: DB_PER_NEPER },
      );
      best = { x, cost: worst, curvature };
      if (!stalled || worst > cutoff || this.isShaped) return { ...best, x: expand(x) };
    }
    const simplex = method === 'auto' ? MINIMAX.simplexAtCorner : MINIMAX.simplexAlone;
    const { x, value } = yield* nelderMead(
      (at) => (separation(at, start) > maxDistance ? Infinity : this.activeCostAt(expand(at))),
      best.x,
      {
        maxEvaluations: simplex.evaluationsPerVariable * start.length,
        size: Math.min(simplex.size, maxDistance),
        tolerance,
      },
    );
    return { ...best, x: expand(x), cost: value };
  }

  private activeCostAt(x: Float64Array): number {
    const stack = this.on.space.feasibleStackAt(x);
    return worstCostOf(stack && this.peaksOf(stack, this.active));
  }

  /** The peaks of some incidences, and none for the others. */
  private peaksOf(
    stack: Stack,
    indices: readonly number[],
    samplerOf = this.on.samplerOf,
  ): Peak[][] | undefined {
    this.on.count();
    const peaks = this.incidenceMasks.map((incidenceMask, index) => {
      if (!indices.includes(index)) return [];
      const sampler = samplerOf(stack, index);
      // Shapes have very narrow resonances, and frequencies cost little beside their solution.
      const grid = this.isShaped
        ? resolvingGrid(stack, incidenceMask, sampler)
        : (this.grids[index] ??= searchGrid(
            incidenceMask,
            this.gridStack,
            this.density,
            this.extraHz,
          ));
      return findPeaks(incidenceMask, sampler, grid, this.samples, false);
    });
    return peaks.every((found) => found !== undefined) ? peaks : undefined;
  }

  private residualsAt(x: Float64Array, expand: Subspace['expand']): Residuals | undefined {
    const { space } = this.on;
    const stack = space.stackAt(expand(x));
    const found = stack && this.peaksOf(stack, this.active);
    if (!stack || !found) return undefined;
    const most = MINIMAX.rows.base + MINIMAX.rows.perVariable * x.length;
    const peaks = highestOf(this.isShaped ? bindingOf(found) : found, most);
    const values: number[] = [];
    const rows: { group: number; position: number }[] = [];
    peaks.forEach((some, index) => {
      for (const peak of some) {
        values.push(costOfPeak(peak));
        const group = 2 * (peak.line.id * peaks.length + index) + Number(peak.isEdge);
        rows.push({ group, position: peak.frequencyHz });
      }
    });
    let frequencies: Float64Array[] | undefined;
    const sameRowsAt: ResidualFunction = (probe) => {
      frequencies ??= peaks.map((some) => new Float64Array(some.map((peak) => peak.frequencyHz)));
      return this.residualsOf(peaks, frequencies, space.stackAt(expand(probe)));
    };
    return { values, rows, constraints: space.excessOf(stack), sameRowsAt };
  }

  /** The violations of a stack at the frequencies of another's peaks. */
  private residualsOf(
    peaks: Peak[][],
    frequencies: Float64Array[],
    stack?: Stack,
  ): Residuals | undefined {
    if (!stack) return undefined;
    this.on.count();
    const values: number[] = [];
    for (let index = 0; index < peaks.length; index++) {
      if (peaks[index].length === 0) continue;
      const samples = this.samples.take(this.on.samplerOf(stack, index), frequencies[index]);
      peaks[index].forEach(({ line, frequencyHz }, i) => {
        const violation = line.violation(samples.of(line), i * SAMPLE.stride, frequencyHz);
        values.push(weigh(violation, line.weight));
      });
    }
    return { values, constraints: this.on.space.excessOf(stack) };
  }
}
