// Whether a stack that meets the mask can be built: the margin that is asked of it, and its yield.
import { describeFrequency, type Stack, type Warning } from '@fss-stack/core';
import type { Band, BandMargin, Design, Limit, Requirements } from '../design/design.js';
import type { SynthesisProblem, Verdict } from '../design/design.js';
import { decibels, QUANTITIES } from '../design/quantities.js';
import type { SearchSettings } from '../search/search.js';
import { Session } from '../search/session.js';
import { PHASES } from '../tuning.js';
import { MANUFACTURE } from './tuning.js';
import { estimateYield, type YieldEstimate } from '../tolerance/analyze.js';
import { runSamples } from '../tolerance/monte-carlo.js';

/** The problem with `minMarginDb` taken into its limits in decibels, so that a margin of 0 meets it. */
export function withMarginInMask(problem: SynthesisProblem): SynthesisProblem {
  const { minMarginDb, ...rest } = problem;
  if (!minMarginDb) return problem;
  const moved = (limit: Limit, by: number): Limit =>
    typeof limit === 'number' ? limit + by : [limit[0] + by, limit[1] + by];
  const tightened = (band: Band): Band => ({
    ...band,
    ...(band.min !== undefined && { min: moved(band.min, minMarginDb) }),
    ...(band.max !== undefined && { max: moved(band.max, -minMarginDb) }),
  });
  const inDb = ({ quantity }: Band): boolean => QUANTITIES[quantity].unit === 'dB';
  return { ...rest, mask: problem.mask.map((band) => (inDb(band) ? tightened(band) : band)) };
}

/** The margins against a problem's own limits, from those against {@link withMarginInMask}. */
export function againstOwnMask(
  { mask, minMarginDb }: SynthesisProblem,
  { bands, marginDb }: Verdict,
): Partial<Verdict> {
  if (!minMarginDb || marginDb === undefined) return {};
  const restored = (band: BandMargin, index: number): BandMargin => {
    if (band.unit !== 'dB') return band;
    const { min, max, worst } = band;
    const isUpper =
      min === undefined || (max !== undefined && (worst.limit - worst.value) * band.margin > 0);
    const limit = worst.limit + (isUpper ? minMarginDb : -minMarginDb);
    const margin = band.margin + minMarginDb;
    return { ...band, ...mask[index], margin, met: margin >= 0, worst: { ...worst, limit } };
  };
  return { marginDb: marginDb + minMarginDb, bands: bands.map(restored) };
}

export function hasTolerances({ tolerances = {} }: Requirements): boolean {
  return Object.values(tolerances).some((spread) => spread !== undefined);
}

let last: { problem: Requirements; key: string; design: Design } | undefined;

/** One stack as a design. The last is kept, since a Monte Carlo run keeps its surrogate by the design. */
export function designOfStack(problem: Requirements, stack: Stack): Design {
  const key = JSON.stringify(stack);
  if (last?.problem !== problem || last.key !== key) {
    const { incidences, mask, tolerances } = problem;
    const design = { incidences, mask, tolerances, variables: [], build: () => stack };
    last = { problem, key, design };
  }
  return last.design;
}

/** The yield of a stack against the mask itself. Nothing where the job is stopped before it is known. */
export async function yieldOf(
  problem: SynthesisProblem,
  stack: Stack,
  session: Session,
  { fine: model, seed, modelTolerance: tolerance }: SearchSettings,
): Promise<YieldEstimate | undefined> {
  const { samples } = MANUFACTURE;
  const setup = { model: model.name, values: {}, seed, tolerance, stack };
  const run = { session, design: designOfStack(problem, stack), model, setup, samples };
  const { all } = await runSamples(run, PHASES.synthesis.yield, 'yield');
  return all.samples === samples ? estimateYield(all.passed, samples) : undefined;
}

/**
 * Of some stacks by rising count, the first whose yield is enough. Failing that, each sheet more must
 * buy some yield.
 */
export function mostBuildable<Entry extends { readonly yield?: YieldEstimate }>(
  entries: readonly Entry[],
): Entry {
  const { enoughYield, gainPerSheet } = MANUFACTURE;
  const share = (entry: Entry): number => entry.yield?.value ?? 0;
  return entries.reduce((best, entry) => {
    const needed = Math.min(enoughYield, share(best) + gainPerSheet);
    return share(best) < enoughYield && share(entry) >= needed ? entry : best;
  });
}

export function lowYieldWarning(estimate: YieldEstimate | undefined): Warning[] {
  if (!estimate || estimate.value >= MANUFACTURE.enoughYield) return [];
  const message =
    `Only ${Math.round(100 * estimate.value)} % of such stacks would meet the mask as built. ` +
    'Centre the written design with `fss optimize --robust`, or tighten the tolerances.';
  return [{ code: 'low-yield', message }];
}

/**
 * A band's margin in decibels of what errors move. A transmission above −0.3 dB is never met by much,
 * so a lower limit counts by the power that may be lost.
 */
function marginAgainstErrors({ quantity, axialRatio, unit, margin, worst }: BandMargin): number {
  const lost = (db: number): number => decibels(1 - 10 ** (db / 10));
  const isFloor = unit === 'dB' && !axialRatio && worst.value > worst.limit;
  const inDb = margin / QUANTITIES[quantity].unitsPerDb;
  return isFloor ? Math.max(inDb, lost(worst.limit) - lost(worst.value)) : inDb;
}

/** For a stack that meets the mask with no word on manufacture: whether it does so only just. */
export function thinMarginWarning(problem: SynthesisProblem, { bands }: Verdict): Warning[] {
  if (hasTolerances(problem) || problem.minMarginDb !== undefined) return [];
  const { margin, unit, worst } = bands.reduce((a, b) =>
    marginAgainstErrors(b) < marginAgainstErrors(a) ? b : a,
  );
  if (bands.every((band) => marginAgainstErrors(band) >= MANUFACTURE.leastRoomDb)) return [];
  const message =
    `The margin of ${margin.toFixed(2)} ${unit} at ${describeFrequency(worst.frequencyHz)} leaves ` +
    'no room for the errors of manufacture. Add "tolerances" to choose the stack by its yield, or ' +
    'ask for more with synthesis.minMargin.';
  return [{ code: 'thin-margin', message }];
}
