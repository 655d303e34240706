// What a descent on a mask minimises: least squares on the characteristic function, on a fixed grid.
import { mediumAt, SAMPLE, type Complex, type Layer, type Slab, type Stack } from '@fss-stack/core';
import { withinTables } from '@fss-stack/core/internal';
import { decibels, powerAt } from '../design/quantities.js';
import { centreOf, needsFullwave } from '../design/rules.js';
import { fringesAcross, gridOf, samplingFactor, spreadOver } from '../mask/grid.js';
import type { FrequencyGrid } from '../mask/grid.js';
import { oneAzimuthEach } from '../mask/incidences.js';
import { SampleBuffer, type IncidenceMask, type LimitLine } from '../mask/limits.js';
import { leastSquares } from '../numerics/least-squares.js';
import { nelderMead } from '../numerics/nelder-mead.js';
import { dot, type ResidualFunction, type Residuals } from '../numerics/residuals.js';
import type { Steps } from '../numerics/steps.js';
import { EXPLORE, MINIMAX, SHAPES } from '../tuning.js';
import type { Candidate, CostFunction, DescentTarget, Evaluator, LocalOptions } from './problem.js';
import type { Subspace } from './space.js';

/** A grid with `density` points for each ripple that a stack like this one can have. */
export function searchGrid(
  incidenceMask: IncidenceMask,
  stack: Stack,
  density: number,
  extraHz: readonly number[] = [],
): FrequencyGrid {
  const { base, perSheet, mostPerSheet } = MINIMAX.ripples;
  const sheets = stack.layers.filter(({ kind }) => kind !== 'slab').length;
  const factor = samplingFactor(incidenceMask);
  return gridOf(
    incidenceMask.bands.map(({ band }) => {
      const octaves = Math.log2(band.toHz / band.fromHz);
      const ofSheets = factor * (base + sheets * Math.min(mostPerSheet, perSheet + octaves));
      const intervals = Math.ceil(density * (ofSheets + fringesAcross(stack, band)));
      return spreadOver(band, Math.min(MINIMAX.maxIntervals, intervals), extraHz);
    }),
  );
}

/** One limit line at one frequency. */
interface TargetRow {
  readonly line: LimitLine;
  readonly frequencyHz: number;
  /** Its place among the frequencies that are sampled together. */
  readonly index: number;
  /** In decibels: the power over the rest of it, or the violation of a phase. */
  readonly targetDb: number;
  readonly weight: number;
}

/** The rows of one incidence, in the order of their frequencies. */
interface TargetRows {
  readonly frequenciesHz: Float64Array;
  readonly rows: readonly TargetRow[];
}

function packed(rows: readonly TargetRow[]): TargetRows {
  const frequencies: number[] = [];
  const renumbered = rows.map(({ line, frequencyHz, targetDb, weight }) => {
    if (frequencies[frequencies.length - 1] !== frequencyHz) frequencies.push(frequencyHz);
    return { line, frequencyHz, index: frequencies.length - 1, targetDb, weight };
  });
  return { frequenciesHz: new Float64Array(frequencies), rows: renumbered };
}

function isAbsorber({ exit, layers }: Stack, hz: number): boolean {
  const isLossy = (slab: Slab): boolean =>
    Object.values<Complex>({ ...mediumAt(slab, withinTables(slab, hz)) }).some(
      ([re, im]) => -im > EXPLORE.absorberLossTangent * Math.abs(re),
    );
  const absorbs = (layer: Layer): unknown => {
    if (layer.kind === 'slab') return isLossy(layer);
    if (layer.kind === 'touchstone' || layer.resistance) return true;
    return 'loads' in layer && layer.loads?.some((load) => load.resistance);
  };
  return exit === 'ground' || layers.some(absorbs);
}

function isStopbandLimit({ band: { quantity, axialRatio }, sign }: LimitLine): boolean {
  return !axialRatio && quantity === (sign > 0 ? 'transmission' : 'reflection');
}

/**
 * Of the characteristic function: 1 − P, or 2 − P. T/(1 − T) has a pole wherever a stack is transparent, which would be a
 * barrier between basins; an upper limit on transmission needs none.
 */
function denominatorOf(line: LimitLine, power: number): number {
  return line.sign > 0 && isStopbandLimit(line) ? 2 - power : Math.max(1 - power, 1e-12);
}

/** Nothing for a limit that every passive stack meets. */
function targetDbOf(
  line: LimitLine,
  frequencyHz: number,
  target: DescentTarget,
): number | undefined {
  const { rule, sign, weight } = line;
  const allowed = target.cost > 0 ? target.cost / weight : target.cost * weight;
  if (!rule.power) return allowed - target.extraMarginDb;
  const power = rule.power.of(line.limit(frequencyHz) + sign * allowed * rule.unitsPerDb);
  if (sign > 0 ? power >= 1 : power <= 0) return undefined;
  const powerFraction = Math.max(1e-20, Math.min(EXPLORE.highestPower, power));
  const { extraMarginDb } = (isStopbandLimit(line) && target.stopband) || target;
  return decibels(powerFraction / denominatorOf(line, powerFraction)) - sign * extraMarginDb;
}

function targetRowsOf(
  incidenceMask: IncidenceMask,
  gridStack: Stack,
  target: DescentTarget,
): TargetRows {
  const { frequenciesHz, starts } = searchGrid(incidenceMask, gridStack, EXPLORE.gridDensity);
  const stride = Math.ceil(incidenceMask.bands.length / EXPLORE.maxBands);
  const rows: TargetRow[] = [];
  incidenceMask.bands.forEach(({ lines }, band) => {
    // Each run of `stride` bands gives one, from a place that shifts so as to miss no kind of band.
    if (band % stride !== Math.floor(band / stride) % stride) return;
    for (let index = starts[band]; index < starts[band + 1]; index++) {
      const frequencyHz = frequenciesHz[index];
      for (const line of lines) {
        const targetDb = targetDbOf(line, frequencyHz, target);
        const weight =
          line.weight * (target.stopband && isStopbandLimit(line) ? target.stopband.weight : 1);
        if (targetDb !== undefined) rows.push({ line, frequencyHz, index, targetDb, weight });
      }
    }
  });
  return packed(rows);
}

/**
 * The least-squares problem that leads from anywhere to a basin. The margin itself cannot: wherever
 * a filter is opaque its reflection sits at 0 dB, and says nothing of the way out. So each power is
 * divided by the rest of the power. For reflection that gives the characteristic function
 * |S11/S21|², which keeps growing. Only what is beyond the target counts.
 */
export class CharacteristicLeastSquares implements CostFunction {
  private readonly samples = new SampleBuffer();
  private readonly targetSchedule: readonly TargetRows[];
  private readonly absorbs: boolean;

  constructor(
    incidenceMasks: readonly IncidenceMask[],
    private readonly on: Evaluator,
    target: DescentTarget,
  ) {
    // Squares differ little from one azimuth to another, and the minimax that follows sees them all.
    const outer = oneAzimuthEach(incidenceMasks, on.gridStack, on.model);
    this.targetSchedule = incidenceMasks.map((incidenceMask, index) =>
      outer.includes(index) ? targetRowsOf(incidenceMask, on.gridStack, target) : packed([]),
    );
    this.absorbs = isAbsorber(on.gridStack, centreOf(on.space.design.mask));
  }

  costAt(x: Float64Array): number {
    const values = this.residualsAt(x, (same) => same)?.values;
    return values ? dot(values, values) : Infinity;
  }

  *minimize(point: Float64Array, { axes, method }: LocalOptions): Steps<Candidate> {
    const { start, expand } = this.on.space.subspace(point, axes);
    if (method === 'auto') {
      const { iterations, relativeGain } = EXPLORE.leastSquares;
      const options = needsFullwave(this.on.gridStack)
        ? SHAPES.leastSquares
        : { maxIterations: iterations + start.length, relativeGain };
      const found = yield* leastSquares((x) => this.residualsAt(x, expand), start, options);
      return { x: expand(found.x), cost: found.sumOfSquares };
    }
    const { evaluationsPerVariable, ...simplex } = EXPLORE.simplex;
    const options = { ...simplex, maxEvaluations: evaluationsPerVariable * start.length };
    const { x, value } = yield* nelderMead((at) => this.costAt(expand(at)), start, options);
    return { x: expand(x), cost: value };
  }

  private residual({ line, frequencyHz, index, targetDb, weight }: TargetRow): number {
    const samples = this.samples.of(line);
    const offset = index * SAMPLE.stride;
    const { rule, sign, band } = line;
    if (!rule.power) return weight * (line.violation(samples, offset, frequencyHz) - targetDb);
    const power = rule.power.read(samples, offset);
    // A little loss would put a floor under 1 − |S11|², and bring the plateau back.
    const isWhole = !line.projection || line.projection.into === 'total';
    const mustPass = sign > 0 && band.quantity === 'reflection' && isWhole && !this.absorbs;
    const denominator = mustPass
      ? powerAt(samples, offset + SAMPLE.s21)
      : denominatorOf(line, power);
    return weight * sign * (decibels(power / Math.max(denominator, 1e-200)) - targetDb);
  }

  private residualsAt(x: Float64Array, expand: Subspace['expand']): Residuals | undefined {
    const { space, samplerOf } = this.on;
    const stack = space.stackAt(expand(x));
    if (!stack) return undefined;
    this.on.count();
    const values: number[] = [];
    const beyond = this.targetSchedule.map(({ frequenciesHz, rows }, index) => {
      if (rows.length === 0) return rows;
      const alike = this.samples.take(samplerOf(stack, index), frequenciesHz).polarizationsAlike;
      return rows.filter((row) => {
        const residual = alike && row.line.repeatsTe ? 0 : this.residual(row);
        return !(residual <= 0) && values.push(residual);
      });
    });
    if (values.some(Number.isNaN)) return undefined;
    let active: TargetRows[] | undefined;
    const sameRowsAt: ResidualFunction = (probe) =>
      this.residualsOf((active ??= beyond.map(packed)), space.stackAt(expand(probe)));
    return { values: this.withPenalties(values, stack), sameRowsAt };
  }

  private residualsOf(targetSchedule: readonly TargetRows[], stack?: Stack): Residuals | undefined {
    if (!stack) return undefined;
    this.on.count();
    const values: number[] = [];
    targetSchedule.forEach(({ frequenciesHz, rows }, index) => {
      if (rows.length > 0) this.samples.take(this.on.samplerOf(stack, index), frequenciesHz);
      for (const row of rows) values.push(this.residual(row));
    });
    return { values: this.withPenalties(values, stack) };
  }

  private withPenalties(values: number[], stack: Stack): number[] {
    for (const excess of this.on.space.ruleExcessOf(stack)) {
      values.push(EXPLORE.rulePenaltyDb * Math.max(0, excess));
    }
    return values;
  }
}
