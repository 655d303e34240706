// What a search asks of a task, and what it gets back.
import type { ModelName, SamplerScope, Warning } from '@fss-stack/core';
import type { Verdict } from '../design/design.js';
import type { Candidate, DescentTarget, Method, SearchProblem } from './problem.js';
import type { Task } from './session.js';

interface ModelTask extends Task {
  readonly problemName: SearchProblem<Candidate, unknown>['name'];
  readonly model: ModelName;
  readonly method: Method;
  readonly seed: number;
}

/** Descents from starts of one source, each through the same targets in turn. */
export interface ExplorePlan<StartSource> {
  readonly source: StartSource;
  readonly count: number;
  readonly targetSchedule: readonly DescentTarget[];
}

/** Descends from the starts numbered `first` to `first + count − 1`. */
export interface ExploreWork<StartSource> extends ExplorePlan<StartSource> {
  readonly kind: 'explore';
  readonly first: number;
  /** A costly model is explored on the surrogate of its lowest order about each start. */
  readonly isExpensiveModel: boolean;
}

/** How closely a minimum is found on a cheap model. */
export interface LocalAccuracy {
  readonly costTolerance: number;
  readonly iterations: number;
  readonly iterationsPerVariable: number;
}

/** How a minimum is found on a costly model. */
export interface SpaceMapping {
  /** It ends when no more than this is to be gained. */
  readonly costTolerance: number;
  readonly maxAnchors: number;
  /** The error allowed in an S-parameter at each anchor. */
  readonly modelTolerance?: number;
  readonly foil?: SamplerScope['foil'];
  /** Of the first step. The whole box where absent. */
  readonly trustRadius?: number;
  /** It does not move a start whose cost the model confirms to be above this. */
  readonly dropAbove?: number;
  /** Whether to descend on the surrogate first, which may lead to another basin. */
  readonly descendsFirst?: boolean;
  /** It winds up after so many iterations: unlike a time limit, that leaves it repeatable. */
  readonly maxSteps?: number;
}

/** Takes one point to the bottom of its basin. */
export interface RefineWork<Point> {
  readonly kind: 'refine';
  readonly start: Point;
  readonly by: (LocalAccuracy & { kind: 'model' }) | (SpaceMapping & { kind: 'surrogate' });
  /** It gives up on a basin whose cost cannot get below this. */
  readonly cutoff?: number;
}

/** Judges one point against the mask, between the samples too. */
export interface VerifyWork<Point> {
  readonly kind: 'verify';
  readonly start: Point;
  readonly modelTolerance: number;
  /** It leaves out the other incidences once one shows the cost to be above this. */
  readonly cutoff?: number;
}

export type SearchWork<Point, StartSource> =
  ExploreWork<StartSource> | RefineWork<Point> | VerifyWork<Point>;
export type SearchTask<Point, StartSource> = ModelTask & SearchWork<Point, StartSource>;

/** A point, and the one that its task began with. */
export type Refined<Point> = Point & { readonly startedAt: Candidate };

/** A point with the verdict that its cost comes from. */
export type Verified<Point> = Refined<Point> & {
  readonly verdict: Verdict;
  readonly warnings: readonly Warning[];
  readonly errorEstimate?: number;
  /** Where the budget did not cover the model asked for: the one that stood in for it. */
  readonly roughModel?: ModelName;
};

/** What a task has found, and how many stacks it solved for that. */
export interface TaskFindings<Point> {
  readonly points: Point[];
  readonly evaluations: number;
}
