import { InputError, isSheet, SHEET_SHAPES } from '@fss-stack/core';
import type { Layer, Model, ModelName, Models, Stack, Warning } from '@fss-stack/core';
import { LOWEST_ORDER_TOLERANCE } from '@fss-stack/core/internal';
import type { Progress, SearchResult, SynthesisProblem } from '../design/design.js';
import { checkFabrication, fabricationExcess } from '../design/rules.js';
import { checkTolerance } from '../mask/judge.js';
import { checkSeed } from '../numerics/random.js';
import { toleranceFor } from '../search/margin.js';
import { asCoarse, coarseModelFor, isOutOfRange } from '../search/coarse-model.js';
import { Search } from '../search/search.js';
import type { CoarseModel } from '../search/coarse-model.js';
import { modelNamed, Session, type SessionOptions } from '../search/session.js';
import type { Verified } from '../search/work.js';
import type { YieldEstimate } from '../tolerance/analyze.js';
import { MODEL_TOLERANCE, STOPPING } from '../tuning.js';
import { DESIGN_RULES, MANUFACTURE } from './tuning.js';
import { checkConsistency, checkSynthesis } from './check.js';
import { bestOf, FamilyChoice } from './choice.js';
import { againstOwnMask, hasTolerances, lowYieldWarning, mostBuildable } from './manufacture.js';
import { thinMarginWarning, yieldOf } from './manufacture.js';
import { familiesWith, shapeAdvice } from './offer.js';
import { TopologyDesign, topologyProblem } from './problem.js';
import type { TopologyCandidate, TopologySearch } from './problem.js';
import { chebyshevOrder } from './prototypes.js';
import { sheetCountRangeOf } from './room.js';
import { DesignRules, elementsOf, sheetCount, stackOf } from './topology.js';

export interface SynthesizeOptions extends SessionOptions {
  /** The model asked for, and with `fullwave` also `circuit` to explore on. */
  readonly models: Partial<Models>;
  /** The model to fit and judge on. `fullwave` where absent. */
  readonly model?: ModelName;
  /** The same seed gives the same stack. 1 where absent. */
  readonly seed?: number;
  /** The error allowed in an S-parameter while `fullwave` is searched, as in `optimize`. */
  readonly tolerance?: number;
}

/** The best stack that was found with one number of sheets. */
export interface SheetCount {
  readonly sheets: number;
  /** Absent where the mask has no band in dB. */
  readonly marginDb?: number;
  /** Whether it meets the mask by `minMarginDb`. */
  readonly met: boolean;
  /** The model that these come from: `circuit` for a count that was not worth taking to `fullwave`. */
  readonly model: ModelName;
  /** The family of each sheet, such as `grid`, `double loop` or `resistive ring`. */
  readonly elements?: readonly string[];
  /** Where the problem has tolerances, and the stack meets the mask. */
  readonly yield?: YieldEstimate;
}

/**
 * The stack of the fewest sheets that meets the mask, or else the one that comes nearest. With
 * tolerances, it has more sheets where those buy yield. `met` counts `minMarginDb`, and the bands do not.
 */
export interface SynthesisResult extends SearchResult {
  /** The number of sheets in `stack`. */
  readonly sheets: number;
  /** Each number of sheets that was tried, in rising order, but for any that a stop left unjudged. */
  readonly counts: readonly SheetCount[];
  /** Of the Chebyshev filter that would meet the mask. Absent unless it has a pass and a stop band. */
  readonly filterOrder?: number;
  /** Of `stack`, as in `counts`. */
  readonly yield?: YieldEstimate;
}

/** For a stack that misses the mask: the limits of the problem that it is up against. */
function bindingLimits(problem: SynthesisProblem, stack: Stack): Warning[] {
  const { maxSheets, fabrication = {} } = problem;
  const binds = (key: keyof typeof fabrication): boolean =>
    fabricationExcess(stack, { [key]: fabrication[key] }).some(
      (excess) => excess > -DESIGN_RULES.bindingShare,
    );
  const remedies = [
    stack.layers.filter(isSheet).length === maxSheets && 'a larger maxSheets',
    binds('minFeature') && 'a smaller minFeature',
    binds('maxThickness') && 'a larger maxThickness',
  ].filter(Boolean);
  if (remedies.length === 0) return [];
  const message = `The best stack is up against the limits given. It may gain from ${remedies.join(', or ')}.`;
  return [{ code: 'at-limits', message }];
}

/** The sheets that are there only because two slabs of one material may not touch. */
function idleSheets(stack: Stack): Warning[] {
  const isIdle = (layer: Layer, index: number): boolean => {
    if (!isSheet(layer) || index === 0 || index === stack.layers.length - 1) return false;
    if (layer.pattern || layer.resistance) return false;
    const shape = SHEET_SHAPES[layer.kind];
    return shape.topology === 'series' && shape.metalShare(layer) < DESIGN_RULES.idleMetalShare;
  };
  const layers = stack.layers.flatMap((layer, index) => (isIdle(layer, index) ? [index] : []));
  if (layers.length === 0) return [];
  const message =
    `Some sheets do little but join two slabs (${layers.map((index) => `layers[${index}]`).join(', ')}). ` +
    'Offer thicker slabs, and fewer sheets may do.';
  return [{ code: 'idle-sheets', message, layers }];
}

/** A model other than `fullwave` leaves the shapes out. That is a fault where nothing else is on offer. */
function shapesLeftOut({ families }: DesignRules, model: ModelName): Warning[] {
  if (model === 'fullwave' || familiesWith(families, 'shapes').length === 0) return [];
  const message = `The ${model} model cannot solve shapes, such as loops. Use the fullwave model to try them.`;
  if (familiesWith(families, 'squares').length > 0) return [{ code: 'shapes-left-out', message }];
  throw new InputError('unsupported-pattern', message, 'model');
}

/** The closed form, unless it cannot take a sheet beside one of the materials on offer. */
function coarseFor(
  { problem, incidenceMasks }: DesignRules,
  fine: Model,
  closedForm: CoarseModel,
): CoarseModel {
  const { incident, exit, slabs } = problem;
  const layers: Layer[] = [
    { kind: 'patch', period: 1, ratio: 0.5 },
    ...slabs.map((slab): Layer => ({ ...slab, kind: 'slab', thickness: 1 })),
  ];
  const scopes = incidenceMasks.map(({ scope }) => scope);
  return isOutOfRange({ coarse: closedForm.model, fine }, [{ incident, exit, layers }], scopes)
    ? asCoarse(fine)
    : closedForm;
}

function shortOfMargin({ minMarginDb }: SynthesisProblem, { met, bands }: SearchResult): Warning[] {
  if (met || bands.length === 0 || !bands.every((band) => band.met)) return [];
  const message = `The best stack is within the mask, but by less than the minMargin of ${minMarginDb} dB.`;
  return [{ code: 'below-min-margin', message }];
}

/** A stack that may be the answer. */
interface Finalist {
  readonly point: Verified<TopologyCandidate>;
  readonly yield?: YieldEstimate;
}

/** The fewest sheets that meet the mask, and more for as long as the yield is not enough. */
async function finalistsOf(
  choice: FamilyChoice,
  fewest: Verified<TopologyCandidate>,
  measure: (point: TopologyCandidate) => Promise<YieldEstimate | undefined>,
): Promise<Finalist[]> {
  const finalists: Finalist[] = [{ point: fewest, yield: await measure(fewest) }];
  for (let more = 1; more <= MANUFACTURE.moreSheets; more++) {
    const isSettled = (mostBuildable(finalists).yield?.value ?? 1) >= MANUFACTURE.enoughYield;
    const sheets = sheetCount(fewest.topology) + more;
    const point = isSettled
      ? bestOf(choice.tried.map((count) => (count.sheets === sheets ? count.verified : undefined)))
      : await choice.withMoreSheets(fewest, more);
    if (point?.verdict.met) finalists.push({ point, yield: await measure(point) });
  }
  return finalists;
}

/** One row for each number of sheets: its best stack, on the best model that has judged one. */
async function countsOf(
  { tried }: FamilyChoice,
  search: TopologySearch,
  finalists: readonly Finalist[],
  minMarginDb: number,
): Promise<SheetCount[]> {
  const { fine, coarse, modelTolerance = MODEL_TOLERANCE.usual } = search.settings;
  const extraMs = STOPPING.detailsMs;
  const rows: SheetCount[] = [];
  for (const sheets of new Set(tried.map((count) => count.sheets))) {
    const searches = tried.filter((count) => count.sheets === sheets);
    const finalist = finalists.find(({ point }) => sheetCount(point.topology) === sheets);
    const verified = finalist?.point ?? bestOf(searches.map((count) => count.verified));
    const screened = bestOf(searches.map((count) => count.screened[0]));
    // A prototype is too rough to be shown, unless it is all that there is.
    const [first] = searches;
    const isRough = !first.basins[0] || first.basins[0].topology.isPrototype;
    const built = screened && (isRough || screened.cost < first.best) && search.isTwoLevel;
    const judged =
      verified ??
      (await (built
        ? search.verifyInProcess(screened, LOWEST_ORDER_TOLERANCE, { extraMs })
        : search.verifyInProcess(first.basins[0], modelTolerance, {
            model: coarse.model,
            extraMs,
          })));
    if (!judged) continue;
    const { verdict, topology, roughModel } = judged;
    rows.push({
      sheets,
      ...(verdict.marginDb !== undefined && { marginDb: verdict.marginDb + minMarginDb }),
      met: verdict.met,
      model: roughModel ?? (verified || built ? fine.name : coarse.model.name),
      elements: elementsOf(topology),
      ...(finalist?.yield && { yield: finalist.yield }),
    });
  }
  return rows;
}

/** The search has the least margin in its mask, and its reports must not. */
function reportingMargins(options: SessionOptions, minMarginDb: number): SessionOptions {
  const onProgress = ({ best, ...rest }: Progress): void => {
    const margin = best?.marginDb !== undefined && { marginDb: best.marginDb + minMarginDb };
    options.onProgress?.(best ? { ...rest, best: { ...best, ...margin } } : rest);
  };
  return { ...options, onProgress };
}

/**
 * Invents a stack for a mask: the number, element and order of its sheets, their dimensions, and its
 * slabs. A mask that contradicts itself is refused with an `InputError` before any search. An abort
 * or the time limit ends the search early, with the best stack so far; see `verified`.
 */
export async function synthesize(
  problem: SynthesisProblem,
  options: SynthesizeOptions,
): Promise<SynthesisResult> {
  checkSynthesis(problem);
  const rules = new DesignRules(problem);
  const { minMarginDb = 0 } = problem;
  const { models, model = 'fullwave', seed = 1 } = options ?? {};
  const fine = modelNamed(models, model);
  const coarse = coarseFor(rules, fine, coarseModelFor(models, model));
  const [tolerance, ofShapes] = [false, true].map(
    (isShaped) => options.tolerance ?? toleranceFor(rules.problem, isShaped),
  );
  checkSeed(seed);
  checkTolerance(tolerance);
  const leftOut = shapesLeftOut(rules, model);
  const usable = leftOut.length > 0 ? familiesWith(rules.families, 'squares') : rules.families;
  const range = sheetCountRangeOf(rules, usable);
  const overlaps = checkConsistency(problem);
  const filterOrder = chebyshevOrder(rules.passbands);

  const settings = { coarse, fine, modelTolerance: tolerance, seed };
  const session = new Session(reportingMargins(options, minMarginDb));
  const search = new Search(topologyProblem(rules), session, settings);
  const choice = new FamilyChoice(
    search,
    rules,
    { squares: tolerance, shapes: ofShapes },
    filterOrder ?? 0,
  );
  await choice.run();
  const fewest = await choice.winner(range.plainest);
  const finalists =
    fewest.verdict.met && hasTolerances(problem)
      ? await finalistsOf(choice, fewest, ({ topology }) =>
          yieldOf(problem, stackOf(problem, topology), session, settings),
        )
      : [{ point: fewest }];
  const { point: winner, yield: estimate } = mostBuildable<Finalist>(finalists);

  const counts = await countsOf(choice, search, finalists, minMarginDb);
  const { topology } = winner;
  const found = search.resultOf(winner);
  const { stack, met } = found;
  const result = { ...found, ...againstOwnMask(problem, found) };
  const advice = met
    ? [...idleSheets(stack), ...lowYieldWarning(estimate), ...thinMarginWarning(problem, result)]
    : [
        ...shortOfMargin(problem, result),
        ...range.warnings,
        ...bindingLimits(problem, stack),
        ...shapeAdvice(problem),
      ];
  return {
    ...result,
    sheets: sheetCount(topology),
    counts,
    ...(filterOrder !== undefined && { filterOrder }),
    ...(estimate && { yield: estimate }),
    atBounds: new TopologyDesign(rules, topology).slabsAtBounds(topology),
    warnings: [
      ...overlaps,
      ...(met && problem.shapes === 'auto' ? [] : leftOut),
      ...advice,
      ...search.warningsOf(winner),
      ...checkFabrication(stack, problem.fabrication),
    ],
  };
}
