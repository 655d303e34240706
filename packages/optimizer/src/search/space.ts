import { InputError, isSheet, SPEED_OF_LIGHT, stackProblems } from '@fss-stack/core';
import type { Medium, Stack } from '@fss-stack/core';
import { travellingIndexSquared } from '@fss-stack/core/internal';
import { isFree, rangeOf } from '../design/check.js';
import type { Design, Values, Variable } from '../design/design.js';
import { checkFabrication, fabricationExcess, isSolvable } from '../design/rules.js';
import { needsFullwave, sideToPeriodRatiosOf, solvableExcess } from '../design/rules.js';
import type { IncidenceMask } from '../mask/limits.js';
import { isFeasible, nearestFeasible } from '../numerics/quadratic-program.js';
import { createRandom, type Random } from '../numerics/random.js';
import { largest } from '../numerics/residuals.js';
import { CELL_RESONANCE, SPACE } from '../tuning.js';

/** How one variable is laid along the interval from 0 to 1. */
export interface VariableAxis {
  readonly name: string;
  /** The length of a discrete variable's list, whose entries are evenly spaced; otherwise 0. */
  readonly choices: number;
  readonly valueAt: (position: number) => number;
  readonly positionOf: (value: number) => number;
}

/** `auto` is linear, but logarithmic for a wide range. The `ratio` of a square is spread by its gap. */
type AxisScale = 'linear' | 'auto' | 'ratio';

function listAxis(name: string, values: readonly number[]): VariableAxis {
  const list = [...new Set(values)].sort((a, b) => a - b);
  const last = list.length - 1;
  return {
    name,
    choices: list.length,
    valueAt: (position) => {
      const index = position * last;
      if (Math.abs(index - Math.round(index)) < 1e-9) return list[Math.round(index)];
      const below = Math.floor(index);
      return list[below] + (index - below) * (list[below + 1] - list[below]);
    },
    positionOf: (value) => {
      const distances = list.map((entry) => Math.abs(entry - value));
      return distances.indexOf(Math.min(...distances)) / last;
    },
  };
}

/** The axis of a variable that has more than one value. */
export function axisOf(variable: Variable, scale: AxisScale): VariableAxis {
  const { name } = variable;
  if ('values' in variable) return listAxis(name, variable.values);
  const { min, max: bound } = variable;
  const isRatio = scale === 'ratio' && bound <= 1;
  const max = isRatio && min < SPACE.highestRatio ? Math.min(bound, SPACE.highestRatio) : bound;
  const isWide = scale !== 'linear' && min > 0 && max > SPACE.logarithmicSpan * min;
  const pole = isRatio ? SPACE.gapPole : isWide ? 0 : undefined;
  const span = pole === undefined ? max - min : Math.log((max - pole) / (min - pole));
  return {
    name,
    choices: 0,
    valueAt: (position) => {
      if (position <= 0 || position >= 1) return position <= 0 ? min : max;
      const value =
        pole === undefined
          ? min + position * span
          : pole + (min - pole) * Math.exp(position * span);
      return Math.max(min, Math.min(max, value));
    },
    positionOf: (value) => {
      const along = pole === undefined ? value - min : Math.log((value - pole) / (min - pole));
      return Math.max(0, Math.min(1, along / span));
    },
  };
}

/** Some axes of a space, with the others held where they are: what a local method moves in. */
export interface Subspace {
  readonly start: Float64Array;
  /** The whole point for a point of the subspace. */
  readonly expand: (x: Float64Array) => Float64Array;
}

export interface SpaceOptions {
  /** Lays every range evenly along its axis, up to its very bounds. */
  readonly isLinear?: boolean;
  /** Rules besides the design's own: the share of each by which a stack oversteps it. */
  readonly moreRules?: (stack: Stack) => number[];
}

/** A design's free variables as the unit box, and the part of it that gives stacks fit to make. */
export class DesignSpace {
  readonly axes: readonly VariableAxis[];
  /** The indices of the axes that are lists, and of those that are ranges. */
  readonly discrete: readonly number[];
  readonly continuous: readonly number[];
  /** The least value of every variable, which is the only one of those that are not free. */
  private readonly lowest: Values;
  private readonly wavelength: number;

  constructor(
    readonly design: Design,
    private readonly options: SpaceOptions = {},
  ) {
    const { variables, mask } = design;
    this.lowest = Object.fromEntries(variables.map((each) => [each.name, rangeOf(each)[0]]));
    this.wavelength = SPEED_OF_LIGHT / (mask[0]?.toHz ?? SPACE.defaultFrequencyHz);
    const free = variables.filter(isFree);
    const ratios = options.isLinear ? [] : this.ratiosAmong(free);
    const others = options.isLinear ? 'linear' : 'auto';
    this.axes = free.map((each) => axisOf(each, ratios.includes(each) ? 'ratio' : others));
    this.discrete = [...this.axes.keys()].filter((axis) => this.axes[axis].choices > 0);
    this.continuous = [...this.axes.keys()].filter((axis) => this.axes[axis].choices === 0);
  }

  /** The variables that are the ratios of squares. Each is known by its value turning up in a sheet. */
  private ratiosAmong(free: readonly Variable[]): Variable[] {
    const random = createRandom(0);
    for (let attempt = 0; attempt < SPACE.drawsBeforeRepair; attempt++) {
      const probe = { ...this.lowest };
      for (const each of free) probe[each.name] = axisOf(each, 'auto').valueAt(random.uniform());
      const ratios = this.build(probe)?.layers.filter(isSheet).flatMap(sideToPeriodRatiosOf);
      if (ratios) return free.filter(({ name }) => ratios.includes(probe[name]));
    }
    return [];
  }

  valuesAt(x: Float64Array): Values {
    const values = { ...this.lowest };
    for (let i = 0; i < x.length; i++) values[this.axes[i].name] = this.axes[i].valueAt(x[i]);
    return values;
  }

  pointOf(values: Values): Float64Array {
    return Float64Array.from(this.axes, (axis) => axis.positionOf(values[axis.name]));
  }

  /** Values that the design refuses, as where a shape makes no sense, lie outside the search. */
  private build(values: Values): Stack | undefined {
    try {
      const stack = this.design.build(values);
      return needsFullwave(stack) && stackProblems(stack).length > 0 ? undefined : stack;
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  /** Nothing where the values give no stack that can be solved. */
  stackOf(values: Values): Stack | undefined {
    const stack = this.build(values);
    return stack && isSolvable(stack) ? stack : undefined;
  }

  stackAt(x: Float64Array): Stack | undefined {
    return this.stackOf(this.valuesAt(x));
  }

  /** The shares by which a stack oversteps the design rules. */
  ruleExcessOf(stack: Stack): number[] {
    const excess = fabricationExcess(stack, this.design.fabrication);
    return this.options.moreRules ? excess.concat(this.options.moreRules(stack)) : excess;
  }

  /** Numbers that are positive where a stack cannot be made or solved. */
  excessOf(stack: Stack): number[] {
    return this.ruleExcessOf(stack).concat(solvableExcess(stack, this.wavelength));
  }

  excessAt(x: Float64Array): number[] | undefined {
    const stack = this.build(this.valuesAt(x));
    return stack && this.excessOf(stack);
  }

  /** The stack, where it can be both solved and made. */
  feasibleStackAt(x: Float64Array): Stack | undefined {
    const stack = this.stackAt(x);
    return stack && isFeasible(this.excessOf(stack)) ? stack : undefined;
  }

  subspace(point: Float64Array, axes: readonly number[] = this.continuous): Subspace {
    if (axes.length === point.length) return { start: point, expand: (x) => x };
    return {
      start: Float64Array.from(axes, (axis) => point[axis]),
      expand: (x) => {
        const whole = point.slice();
        for (let i = 0; i < axes.length; i++) whole[axes[i]] = x[i];
        return whole;
      },
    };
  }

  /** Each discrete variable on the entry of its list that is nearest, or drawn from the two nearest. */
  rounded(point: Float64Array, random?: Random): Float64Array {
    const x = point.slice();
    for (const axis of this.discrete) {
      const last = this.axes[axis].choices - 1;
      x[axis] = Math.min(last, Math.floor(x[axis] * last + (random?.uniform() ?? 0.5))) / last;
    }
    return x;
  }

  /** The points at which one discrete variable has gone to its next entry, or two in opposite ways. */
  neighboursOf(point: Float64Array): Float64Array[] {
    const shifted = (x: Float64Array, axis: number, entries: number): Float64Array[] => {
      const last = this.axes[axis].choices - 1;
      const entry = Math.round(x[axis] * last) + entries;
      return entry < 0 || entry > last ? [] : [x.with(axis, entry / last)];
    };
    return this.discrete.flatMap((axis, i) =>
      [1, -1].flatMap((way) =>
        shifted(point, axis, way).flatMap((x) => [
          x,
          ...this.discrete
            .slice(i + 1, i + 1 + SPACE.pairedLists)
            .flatMap((other) => shifted(x, other, -way)),
        ]),
      ),
    );
  }

  /** A feasible point near this one that differs from it only along `axes`; or nothing. */
  repaired(point: Float64Array, axes = this.continuous): Float64Array | undefined {
    const { start, expand } = this.subspace(point, axes);
    const found = nearestFeasible((x) => this.excessAt(expand(x)), start);
    return found && this.stackAt(expand(found)) ? expand(found) : undefined;
  }

  /** The stacks of a Latin hypercube over the space, the same each time. */
  scatteredStacks(count: number): Stack[] {
    const random = createRandom(0);
    const places = Array.from({ length: count }, (_, at) => (at + 0.5) / count);
    const left = this.axes.map(() => [...places]);
    const points = places.map(() =>
      Float64Array.from(left, (own) => own.splice(random.integer(own.length), 1)[0]),
    );
    return points.flatMap((x) => this.stackAt(this.rounded(x)) ?? []);
  }

  /** A random feasible point, or nothing if this try finds none. */
  draw(random: Random): Float64Array | undefined {
    let x = new Float64Array(0);
    for (let attempt = 0; attempt < SPACE.drawsBeforeRepair; attempt++) {
      x = Float64Array.from(this.axes, ({ choices }) =>
        choices > 0 ? random.integer(choices) / (choices - 1) : random.uniform(),
      );
      if (this.feasibleStackAt(x)) return x;
    }
    if (this.discrete.length === 0) return this.repaired(x);
    const relaxed = this.repaired(x, [...this.axes.keys()]);
    return relaxed && this.repaired(this.rounded(relaxed, random));
  }
}

/** Of the corners and some random points, the stack that comes nearest to being feasible. */
function nearestMiss(space: DesignSpace): Stack {
  const random = createRandom(0);
  const steps = SPACE.stepsForNearestMiss;
  const points = Array.from({ length: SPACE.pointsForNearestMiss }, (_, i) =>
    space.rounded(
      Float64Array.from(space.axes, () => (i < 2 ? i : random.integer(steps + 1) / steps)),
    ),
  );
  const misses = points.flatMap((x) => {
    const stack = space.stackAt(x);
    return stack ? [{ stack, excess: largest(space.excessOf(stack)) }] : [];
  });
  misses.sort((a, b) => a.excess - b.excess);
  return misses[0]?.stack ?? space.design.build(space.valuesAt(points[2]));
}

/** A feasible point, mid-range if that is one. Where there is none, it throws the reason. */
export function firstPoint(space: DesignSpace): Float64Array {
  const middle = space.rounded(new Float64Array(space.axes.length).fill(0.5));
  if (space.feasibleStackAt(middle)) return middle;
  const random = createRandom(0);
  for (let attempt = 0; attempt < SPACE.repairsBeforeRefusal; attempt++) {
    const x = space.draw(random);
    if (x) return x;
  }
  const stack = nearestMiss(space);
  const [problem] = stackProblems(stack);
  if (problem) {
    const message = `No values in the variables' ranges give a valid stack. For one: ${problem.message}`;
    throw new InputError('invalid-stack', message, problem.field);
  }
  const reasons = checkFabrication(stack, space.design.fabrication).map(({ message }) => message);
  const message =
    "No values in the variables' ranges keep to the limits of fabrication. In the nearest design found: " +
    `${reasons.join(' ')} Widen the ranges, or ease the limits.`;
  throw new InputError('infeasible', message, 'fabrication');
}

/**
 * Divides each sheet's period by the longest at which its cell has no resonance in any band,
 * at that band's angles. Above 1, the response may have sharp features that a closed form lacks.
 */
export function normalizedPeriodsFor(
  incidenceMasks: readonly IncidenceMask[],
): (stack: Stack) => number[] {
  const longest = incidenceMasks.reduce((least, { scope: { incidence, bandsHz } }) => {
    const wavelength = SPEED_OF_LIGHT / bandsHz[bandsHz.length - 1][1];
    const onset = CELL_RESONANCE.onset[incidence.thetaDeg === 0 ? 'normal' : 'oblique'];
    return Math.min(least, onset * wavelength);
  }, Infinity);
  const topHz = Math.max(
    0,
    ...incidenceMasks.map(({ scope }) => scope.bandsHz[scope.bandsHz.length - 1][1]),
  );
  const densityOf = (medium: Medium): number =>
    travellingIndexSquared(medium, topHz || SPACE.defaultFrequencyHz);
  return ({ incident, exit, layers }) => {
    let densest = Math.max(incident.permittivity, exit === 'ground' ? 0 : densityOf(exit));
    for (const layer of layers) {
      if (layer.kind === 'slab') densest = Math.max(densest, densityOf(layer));
    }
    return layers.filter(isSheet).map(({ period }) => (period * Math.sqrt(densest)) / longest);
  };
}
