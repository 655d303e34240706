import type { Warning } from '@fss-stack/core';
import type { Design, Values } from '../design.js';
import { checkFabrication } from '../fabrication.js';
import { verifyTask, type VerifyTask } from '../search/tasks.js';
import type { Session } from '../tasks/session.js';
import { runToEnd } from '../tasks/steps.js';
import { isFree, variablesAtBounds } from '../variables.js';
import type { SearchResult } from '../verdict.js';
import { prepare, type YieldOptions } from './analyze.js';
import type { Climbed, ClimbTask } from './climb.js';
import { estimateYield } from './interval.js';
import type { YieldEstimate } from './result.js';
import { runSamples } from './samples.js';
import type { Subject } from './workshop.js';

/** A design centred for yield. Both yields come from the same samples, which the search did not use. */
export interface CenteredResult extends SearchResult {
  readonly robust: { readonly nominalYield: YieldEstimate; readonly yield: YieldEstimate };
}

const MOST_ROUNDS = 8;
const FIRST_REACH = 0.15;
/** In standard deviations of the tightest limit: under half a per cent of yield. */
const WORTHWHILE = 0.01;
/** The shares of the progress and of the time limit: climbing, and then each of two yields. */
const CLIMBING = 0.5;
const MEASURING = 0.24;
/** As tight as the verdict of `optimize`. */
const VERDICT_TOLERANCE = 1e-3 / 3;

/** Climbs in rounds, each on a stand-in made where the last ended, and shortens a reach that misled. */
async function climb(session: Session, subject: Subject): Promise<Values> {
  let best = { values: subject.values, odds: Infinity };
  let [values, reach] = [subject.values, FIRST_REACH];
  let curvature: Climbed['curvature'];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    session.report(`centre (${subject.model})`, (CLIMBING * round) / MOST_ROUNDS);
    const task: ClimbTask = { ...subject, kind: 'climb', values, reach, curvature };
    const [climbed] = await session.map<Climbed>([task], { timeShare: CLIMBING });
    if (!climbed) break;
    session.evaluations += climbed.evaluations;
    if (climbed.startOdds > best.odds) {
      [values, reach] = [best.values, reach / 3];
      continue;
    }
    best = { values, odds: climbed.startOdds };
    if (!(climbed.endOdds < climbed.startOdds - WORTHWHILE)) break;
    ({ values, curvature } = climbed);
  }
  // The last step is unchecked, but the yields that follow decide between it and the start.
  return values;
}

function reasonToStay(design: Design, start: SearchResult): Warning | undefined {
  const canMove = design.variables.some((each) => isFree(each) && !('values' in each));
  if (start.met && canMove) return undefined;
  const reason = start.met
    ? 'no variable has a range to move in'
    : 'even the nominal design misses the mask';
  return { code: 'not-centred', message: `The design was not centred for yield, since ${reason}.` };
}

/**
 * Moves the variables that have a range from a fitted design to where the yield under
 * `design.tolerances` is highest. The result meets the mask if `start` does, and its measured yield is
 * never the lower of the two.
 */
export async function centerDesign(
  design: Design,
  start: SearchResult,
  options: YieldOptions,
): Promise<CenteredResult> {
  const { session, subject, samples } = prepare(design, start?.variables, {
    seed: start?.seed,
    ...options,
  });
  const { model } = options;
  const measure = async (values: Values, from: number): Promise<YieldEstimate> => {
    const { all } = await runSamples(
      session,
      { ...subject, values },
      {
        samples,
        bands: design.mask.length,
        hasStandIn: model.near !== undefined,
        timeShare: from + MEASURING,
        onProgress: (_, fraction) =>
          session.report(`yield (${model.name})`, from + MEASURING * fraction),
      },
    );
    return estimateYield(all.passed, all.samples);
  };

  const stay = reasonToStay(design, start);
  const values = stay ? start.variables : await climb(session, subject);
  const nominalYield = await measure(start.variables, CLIMBING);
  let robust = { nominalYield, yield: nominalYield };
  let result: SearchResult = stay ? { ...start, warnings: [...start.warnings, stay] } : start;
  let isCut = nominalYield.samples < samples;
  if (values !== start.variables) {
    const centred = await measure(values, CLIMBING + MEASURING);
    isCut ||= centred.samples < samples;
    const modelTolerance = Math.min(options.tolerance ?? Infinity, VERDICT_TOLERANCE);
    const task: VerifyTask = { kind: 'verify', model: model.name, values, modelTolerance };
    const context = { problem: design, models: { [model.name]: model } };
    const { verdict, warnings, errorEstimate } = runToEnd(verifyTask(task, context));
    if (verdict.met && centred.value >= nominalYield.value) {
      const stack = design.build(values);
      robust = { nominalYield, yield: centred };
      result = {
        ...start,
        ...verdict,
        model: model.name,
        variables: values,
        stack,
        atBounds: variablesAtBounds(design.variables, values),
        ...(errorEstimate !== undefined && { errorEstimate }),
        warnings: [...warnings, ...checkFabrication(stack, design.fabrication)],
      };
    }
  }
  session.report(`yield (${model.name})`, 1);
  const stopped = session.stopped ?? (isCut ? 'time-limit' : start.stopped);
  return {
    ...result,
    ...(stopped && { stopped }),
    evaluations: start.evaluations + session.evaluations,
    seconds: start.seconds + session.seconds,
    robust,
  };
}
