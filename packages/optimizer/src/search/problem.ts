// What a job hands to the search: where its designs lie, what is minimised, and where to start.
import type { Model, Sampler, SamplerScope, Stack, Surrogate } from '@fss-stack/core';
import type { Values } from '../design/design.js';
import type { MinimaxOptions } from '../numerics/minimax.js';
import type { Random } from '../numerics/random.js';
import type { Steps } from '../numerics/steps.js';
import { EXPLORE } from '../tuning.js';
import { DesignSpace } from './space.js';

/** `auto` uses derivatives, and Nelder–Mead only where they fail; `nelder-mead` uses none. */
export type Method = 'auto' | 'nelder-mead';

/** A point of a design space, with its cost on some model. Lower is better. */
export interface Candidate {
  readonly x: Float64Array;
  readonly cost: number;
  /** Of the cost over the continuous axes, which gives a later minimisation a head start. */
  readonly curvature?: number[][];
  /** The exact values to verify, where `x` is only the nearest point to them. */
  readonly values?: Values;
}

/** A design space on one model, or on a surrogate of one. */
export interface Evaluator {
  readonly space: DesignSpace;
  /** The sampler of a stack for one of the objective's scopes. */
  readonly samplerOf: (stack: Stack, scopeIndex: number) => Sampler;
  /** Where those are converged, and each is solved only once it is asked for: the lowest order. */
  readonly roughSamplerOf?: Evaluator['samplerOf'];
  /** The scopes that were found to bind at earlier anchors. An objective adds to them. */
  readonly binding?: Set<number>;
  readonly model: Pick<Model, 'name' | 'near'>;
  /** A stack of the region to be searched, by which an objective chooses its frequencies. */
  readonly gridStack: Stack;
  /** To be called once for each stack that is solved. */
  readonly count: () => void;
}

/** How one local minimisation goes. An objective uses what applies to its method. */
export interface LocalOptions extends MinimaxOptions {
  readonly method: Method;
  /** Those that a descent moves along. The continuous ones where absent. */
  readonly axes?: readonly number[];
}

/** An objective on one evaluator, with the local method that suits it. */
export interface CostFunction {
  /** Infinite outside the feasible designs. */
  costAt(x: Float64Array): number;
  minimize(start: Float64Array, options: LocalOptions): Steps<Candidate>;
}

/** What a descent aims at: the cost to reach, and how many decibels beyond it. */
export interface DescentTarget {
  readonly cost: number;
  readonly extraMarginDb: number;
  /** How far beyond it, and with what weight, for the limits that stop a wave. Alike where absent. */
  readonly stopband?: { readonly extraMarginDb: number; readonly weight: number };
}

/** What a search minimises, on whichever model it is given. */
export interface SearchObjective {
  /** The incidences and bands at which it samples a stack. */
  readonly scopes: readonly SamplerScope[];
  /** Whether the cost is the negative of the margin in decibels. */
  readonly isMargin?: boolean;
  /** Whether it leaves out the scopes that do not bind, which then need no surrogate. */
  readonly choosesScopes?: boolean;
  costFunction(evaluator: Evaluator): CostFunction;
  /** A quicker or smoother form, which leads from anywhere into a basin. Exploring needs it. */
  descentFunction?(evaluator: Evaluator, target: DescentTarget): CostFunction;
}

/** What is known of one start before it is drawn. */
export interface StartContext {
  /** No other start of the search has the same. */
  readonly number: number;
  /** The stream of that number. */
  readonly random: Random;
  /** Whether the descent will be on a costly model. */
  readonly isExpensiveModel: boolean;
}

/** A problem whose points are of the type `Point`, and whose starts a `StartSource` describes. */
export interface SearchProblem<Point extends Candidate, StartSource> {
  /** By this a worker builds its own copy. A problem without one stays on the caller's thread. */
  readonly name?: 'design' | 'synthesis' | 'yield';
  readonly objective: SearchObjective;
  /** Makes the surrogate of a model about an anchor. The model's own `near` where absent. */
  readonly surrogate?: typeof surrogateOf;
  /** The stack by which all descents choose their frequencies. Each its own start, where absent. */
  gridStackOf?(source: StartSource): Stack | undefined;
  spaceOf(point: Point): DesignSpace;
  /** The point at `x` in the space of another. */
  at(point: Point, x: Float64Array): Point;
  /** Some starts, of which the search descends from the most promising. */
  draw(source: StartSource, start: StartContext): Point[];
  /** The variables as the user knows them. Those of the point's space where absent. */
  variablesOf?(point: Point): Values;
  /** Whether one point is the better answer. By their costs where absent. */
  isBetter?(a: Point, b: Point): boolean;
}

/** A surrogate that equals a model at the anchor; the model itself where that is cheap. */
export function surrogateOf(model: Model, anchor: Stack, scope: SamplerScope): Surrogate {
  return model.near?.(anchor, scope) ?? ((stack) => model.sampler(stack, scope));
}

/** Where a start in a design of fixed layers comes from. */
export type DesignStartSource =
  | { readonly kind: 'point'; readonly x: Float64Array }
  | { readonly kind: 'random'; readonly draws: number }
  | { readonly kind: 'parents'; readonly parents: readonly Float64Array[] };

/** A point whose cost is not known yet. */
export function candidateAt(x: Float64Array): Candidate {
  return { x, cost: Infinity };
}

const withinBox = (position: number): number => Math.max(0, Math.min(1, position));

function randomPoint(space: DesignSpace, random: Random): Float64Array | undefined {
  const drawn = space.draw(random);
  const spread = drawn?.map((at, axis) =>
    space.axes[axis].choices > 0 ? at : withinBox(0.5 + EXPLORE.spread * (at - 0.5)),
  );
  return spread && space.feasibleStackAt(spread) ? spread : drawn;
}

/**
 * A point with a few of its variables drawn anew. Good designs come in families that differ in a
 * spacer or two, and from one of them the others are far easier to reach than from anywhere.
 */
function mutated(
  space: DesignSpace,
  parent: Float64Array,
  random: Random,
): Float64Array | undefined {
  const { variablesPerMutation, mutationOverhang: overhang } = EXPLORE;
  const x = parent.slice();
  const changes = 1 + random.integer(Math.ceil(x.length / variablesPerMutation) + 1);
  for (let change = 0; change < changes; change++) {
    x[random.integer(x.length)] = withinBox((1 + 2 * overhang) * random.uniform() - overhang);
  }
  const point = space.rounded(x);
  return space.stackAt(point) ? point : space.draw(random);
}

/** The starts that a source gives in one space. */
export function drawIn(
  space: DesignSpace,
  source: DesignStartSource,
  { random, number }: StartContext,
): Candidate[] {
  const points =
    source.kind === 'point'
      ? [source.x]
      : source.kind === 'random'
        ? Array.from({ length: source.draws }, () => randomPoint(space, random))
        : [mutated(space, source.parents[number % source.parents.length], random)];
  return points.filter((x) => x !== undefined).map(candidateAt);
}

/** The problem of minimising an objective over one design space. */
export function problemIn(
  space: DesignSpace,
  objective: SearchObjective,
): SearchProblem<Candidate, DesignStartSource> {
  return {
    objective,
    spaceOf: () => space,
    at: (_, x) => candidateAt(x),
    draw: (source, start) => drawIn(space, source, start),
  };
}

/** The greatest distance between two points along any axis. */
export function separation(a: Float64Array, b: Float64Array): number {
  let most = 0;
  for (let i = 0; i < a.length; i++) most = Math.max(most, Math.abs(a[i] - b[i]));
  return most;
}

/** Up to `most` items, in their order, leaving out each that is the same as an earlier one. */
export function distinct<Item>(
  items: readonly Item[],
  same: (a: Item, b: Item) => boolean,
  most = Infinity,
): Item[] {
  const kept: Item[] = [];
  for (const item of items) {
    if (kept.length < most && !kept.some((other) => same(item, other))) kept.push(item);
  }
  return kept;
}

export function bestFirst<Point extends Candidate>(points: readonly Point[]): Point[] {
  return points.toSorted((a, b) => a.cost - b.cost);
}

/** Infinite where there are no points. */
export function leastCost(points: readonly Candidate[]): number {
  return points.reduce((least, { cost }) => Math.min(least, cost), Infinity);
}
