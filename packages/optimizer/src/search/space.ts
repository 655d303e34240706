import { InputError, isSheet, SPEED_OF_LIGHT, type Stack } from '@fss-stack/core';
import type { Design, Values } from '../design.js';
import { fabricationExcess } from '../fabrication.js';
import { viewsOf } from '../mask/views.js';
import { isFeasible, nearestFeasible } from '../numerics/feasible.js';
import { createRandom, type Random } from '../random.js';
import { isFree, rangeOf } from '../variables.js';
import { axisOf, type Axis } from './axis.js';
import { cellSizes, quietPeriodOf } from './cell-size.js';
import { isSolvable, solvableExcess } from './solvable.js';

/** Some axes of a space, with the others held where they are: what a local method moves in. */
export interface Slice {
  readonly start: Float64Array;
  /** The whole point for a point of the slice. */
  readonly expand: (x: Float64Array) => Float64Array;
}

/** A design's free variables as the unit box, and the part of it that gives stacks fit to make. */
export class Space {
  readonly axes: readonly Axis[];
  /** The indices of the axes that are lists, and of those that are ranges. */
  readonly discrete: readonly number[];
  readonly continuous: readonly number[];
  /** The least value of every variable, which is the only one of those that are not free. */
  private readonly lowest: Values;
  private readonly wavelength: number;
  private quietPeriod?: number;

  /** @param mostCellSize Keeps the search to cells no larger than this: see {@link cellSizes}. */
  constructor(
    readonly design: Design,
    private readonly mostCellSize?: number,
  ) {
    const { variables, mask } = design;
    this.lowest = Object.fromEntries(variables.map((each) => [each.name, rangeOf(each)[0]]));
    this.wavelength = SPEED_OF_LIGHT / (mask[0]?.toHz ?? 1e10);
    const free = variables.filter(isFree);
    // A ratio is known by its value turning up unchanged in a sheet.
    const random = createRandom(0);
    const probe = { ...this.lowest };
    for (const each of free) probe[each.name] = axisOf(each, false).valueAt(random.uniform());
    const ratios = this.build(probe)
      ?.layers.filter(isSheet)
      .map(({ ratio }) => ratio);
    this.axes = free.map((each) => axisOf(each, ratios?.includes(probe[each.name]) ?? false));
    this.discrete = [...this.axes.keys()].filter((axis) => this.axes[axis].choices > 0);
    this.continuous = [...this.axes.keys()].filter((axis) => this.axes[axis].choices === 0);
  }

  valuesAt(x: Float64Array): Values {
    const values = { ...this.lowest };
    for (let i = 0; i < x.length; i++) values[this.axes[i].name] = this.axes[i].valueAt(x[i]);
    return values;
  }

  pointOf(values: Values): Float64Array {
    return Float64Array.from(this.axes, (axis) => axis.positionOf(values[axis.name]));
  }

  private build(values: Values): Stack | undefined {
    try {
      return this.design.build(values);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  /** Nothing where the values give no stack that can be solved. */
  stackAt(x: Float64Array): Stack | undefined {
    const stack = this.build(this.valuesAt(x));
    return stack && isSolvable(stack) ? stack : undefined;
  }

  cellSizesOf(stack: Stack): number[] {
    return cellSizes(stack, (this.quietPeriod ??= quietPeriodOf(viewsOf(this.design))));
  }

  /** The shares by which a stack oversteps the limits on its dimensions. */
  overstepOf(stack: Stack): number[] {
    const { design, mostCellSize } = this;
    const limits = fabricationExcess(stack, design.fabrication);
    if (mostCellSize === undefined) return limits;
    return limits.concat(this.cellSizesOf(stack).map((size) => size / mostCellSize - 1));
  }

  /** Numbers that are positive where a stack cannot be made or solved. */
  excessOf(stack: Stack): number[] {
    return this.overstepOf(stack).concat(solvableExcess(stack, this.wavelength));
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

  slice(point: Float64Array, axes: readonly number[] = this.continuous): Slice {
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
          ...this.discrete.slice(i + 1, i + 3).flatMap((other) => shifted(x, other, -way)),
        ]),
      ),
    );
  }

  /** A feasible point near this one that differs from it only along `axes`; or nothing. */
  repaired(point: Float64Array, axes = this.continuous): Float64Array | undefined {
    const { start, expand } = this.slice(point, axes);
    const found = nearestFeasible((x) => this.excessAt(expand(x)), start);
    return found && this.stackAt(expand(found)) ? expand(found) : undefined;
  }

  /** A random feasible point, or nothing if this try finds none. */
  draw(random: Random): Float64Array | undefined {
    let x = new Float64Array(0);
    for (let attempt = 0; attempt < 20; attempt++) {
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
