// The tuning numbers of the search and of fitting. None of them
// changes how a design is judged. Costs are in decibels, and distances in the unit box.
// docs/internals/search.md explains the stages that they belong to. Synthesis and yield have their own files.

/** How the variables are laid along the unit box, and how a feasible point is found in it. */
export const SPACE = {
  logarithmicSpan: 30, // A range wider than this factor gets a logarithmic scale.
  gapPole: 1.1, // Susceptance grows as ln(1/gap), so a ratio r is spread as ln(pole − r).
  highestRatio: 0.998, // A narrower gap cannot be etched, and costs the solver ever more.
  drawsBeforeRepair: 20, // Repairing a random point costs more, and favours the boundary.
  repairsBeforeRefusal: 60, // Repairs that fail before a design counts as infeasible.
  pointsForNearestMiss: 200, // Compared to name the nearest miss in that refusal.
  stepsForNearestMiss: 4, // They lie at so many steps of each range, to include its bounds.
  defaultFrequencyHz: 1e10, // Sets the scale of thicknesses where there is no mask.
  pairedLists: 2, // A list trades a step with the next ones, as neighbouring slabs do.
} as const;

/** The descents from many starts on the coarse model. */
export const EXPLORE = {
  relaxedShare: 0.6, // Of descents that treat lists as ranges first. Not all lists are smooth.
  roundings: 8, // Ways to round a relaxed point: on a design rule, most ways break it.
  spread: 1.2, // Pushes a random point outwards, since good designs often lie on a bound.
  mutationOverhang: 0.2, // Likewise for a mutated variable, beyond each bound.
  variablesPerMutation: 3, // About one in so many is redrawn, which keeps to the family.
  startsPerTask: 10, // Where all have one source. Between tasks, progress is reported.
  gridDensity: 2.5, // Frequencies for each ripple. A descent needs only the trend.
  maxBands: 48, // Of the pieces of a target curve, so many are enough to find its basins.
  rulePenaltyDb: 300, // For a dimension off by its whole design rule: more than any band.
  highestPower: 0.999, // Keeps a target off the pole of P/(1 − P).
  absorberLossTangent: 0.05, // Above this a slab absorbs by design: 1 − |S11|² is not |S21|².
  leastSquares: { iterations: 25, relativeGain: 0.02 }, // It ends early, as minimax follows.
  // The same descent without derivatives.
  simplex: { evaluationsPerVariable: 100, size: 0.25, tolerance: 0.01 },
} as const;

/** How exploration follows the effort of the coarse model, in evaluations of a closed form. */
export const COARSE = {
  mostRefused: 0.1, // The share of a design's stacks that a closed form may refuse, and still be explored on.
  rangeDraws: 32, // The random stacks from which that share is judged.
  lowestOrderEffort: 1000, // Of the full-wave solver: milliseconds against microseconds.
  fullStartsEffort: 100, // Above this effort, the starts of a round fall in proportion.
  maxWork: 2e6, // No round begins once evaluations times effort exceed this: about a minute.
  descentSteps: 10, // On a costly model, whose surrogate holds only near the start.
} as const;

/** The local methods on sheets with shapes, whose only coarse model is the solver's lowest order. */
export const SHAPES = {
  // Of one evaluation: for each sheet at normal incidence, and the factor for an oblique wave.
  effort: { perSheet: 3000, oblique: 2 },
  samplersKept: 3, // An accepted point, and the two trials that may follow it.
  // The steps stand clear of the noise of the solver's quadrature, which is up to 1e-5.
  leastSquares: { maxIterations: 8, relativeGain: 0.15, differenceStep: 1e-3 },
  // A narrowest feature is the least of many widths. Steps under the differences tell nothing.
  minimax: { differenceStep: 1e-3, leastRadius: 1e-3, hasCorners: true },
  bindingDb: 3, // The slopes are not taken at an incidence that is this much safer than the worst.
  refine: { costTolerance: 0.05, maxSteps: 20 }, // The lowest order errs by more than the tolerance.
  finish: { costTolerance: 0.02, maxAnchors: 6 }, // Each anchor takes seconds.
} as const;

/** The minimax problem of a mask. */
export const MINIMAX = {
  gridDensity: 6, // Frequencies for each ripple: enough to bracket every peak.
  // The ripples in a band, without the slabs' fringes: a base, and a share of the sheets.
  ripples: { base: 0.7, perSheet: 0.15, mostPerSheet: 0.3 },
  maxIntervals: 2000, // A finer grid is too costly; the judge then adds what matters.
  rows: { base: 40, perVariable: 4 }, // Only the highest peaks bind, and rows cost time.
  regrid: { times: 5, factor: 1.6, bands: 8 }, // Where the judge finds a missed peak.
  simplexAtCorner: { evaluationsPerVariable: 40, size: 0.01 }, // Just to pass a corner.
  simplexAlone: { evaluationsPerVariable: 400, size: 0.1 }, // As the only method.
} as const;

/** Which incidences are solved, and how closely, on patches and grids. */
export const BINDING = {
  windowDb: 3, // A part of the mask that is this much safer than the worst brings in no incidence.
  slackDb: 0.02, // Incidences this close are taken as one, until the check after a minimisation.
  tieDb: 0.3, // An outer incidence this close to the worst is converged from the start.
  doubtDb: 0.04, // By about this much, the lowest order's error differs from one θ to another.
  samplersKept: 40, // A minimisation comes back to its last point after the differences about it.
  verdict: {
    errorShare: 0.4, // An incidence is clear once its error is under this share of its lead.
    loosestTolerance: 0.01, // It is refined at least this far.
    leastGain: 2, // A tolerance that is not so many times looser seldom saves an order.
  },
} as const;

/** Finishing a stack with thick metal: on its networks, and then on the exact metal. */
export const FOIL = {
  networkTolerance: 0.01, // The networks of a filter err by more than this themselves.
  toleranceFactor: 3, // Of the exact anchor. The verification is nine times as close.
  costFactor: 4, // Of the tolerance on the cost. That anchor's own error is as large.
  maxAnchors: { afterNetworks: 2, alone: 4 }, // One step is of micrometres, and the next settles it.
} as const;

/** Space mapping: minimising on a surrogate that equals the fine model at an anchor. */
export const SPACE_MAPPING = {
  iterations: 40, // At one anchor. More would only follow the surrogate's error.
  differenceStep: 1e-5, // Long enough to stand clear of the solver's rounding.
  safeStep: { length: 0.02, tolerances: 40 }, // Too short and slight to be worth an anchor.
  // The trust radius, in lengths of the last step, by how much of the predicted gain was real.
  radius: { goodAgreement: 0.6, afterGood: 2, afterPoor: 0.6, afterLoss: 0.3, least: 1e-4 },
  interiorShare: 0.9, // A step under this share of the radius has ended at a minimum.
  errorFactor: 2, // A coarse cost may err by this many times what its anchor shows.
  redescentDb: 4, // A new descent on the surrogate aims this far beyond the mask.
  screen: { costTolerance: 0.02, maxAnchors: 1 }, // Enough to rank basins.
  finish: { costTolerance: 0.005, maxAnchors: 12 }, // Under the 0.01 dB that a report shows.
} as const;

/** The error allowed in an S-parameter of the fine model. */
export const MODEL_TOLERANCE = {
  usual: 1e-3, // The default while searching.
  shareOfLimit: 0.015, // Of a low limit on reflection. It moves the margin by 0.13 dB.
  least: 1e-4, // Below this the solver's cost grows faster than any mask repays.
  verifyFactor: 3, // Verification is tighter, lest the search have fitted the solver's error.
} as const;

/** Each batch of tasks moves the progress by this share of what is left: their number is unknown. */
export const PROGRESS_PER_BATCH = 0.15;

/** How a job ends on a signal or at its time limit. */
export const STOPPING = {
  taskMs: 150, // A task that is told to stop has this long to return, before its solve is interrupted.
  answerMs: 100, // Another thread is then waited for this long.
  windUpMs: 800, // For the verdict on the best design, after a signal or at the end of the time.
  windUpShare: 0.1, // Up to this share of a time limit is kept for that. A short limit is overrun.
  detailsMs: 200, // After the verdict, for figures that the result can do without.
  overrunShare: 0.9, // A solve of a search may outlast its phase, up to this share of the time limit.
  // A fit's first comparison may take a share of the limit, and its last is given a multiple of the first's time.
  fit: { firstShare: 0.4, lastFactor: 1.3 },
} as const;

/**
 * For each phase of a job: the share of the time limit by which it ends, and the progress that it
 * leads to. The last share of every job is left for verification.
 */
export const PHASES = {
  optimize: {
    coarseOnly: { timeShare: 0.95, progress: 0.95 },
    coarse: { timeShare: 0.4, progress: 0.3 },
    smallCells: { timeShare: 0.55, progress: 0.5 },
    screen: { timeShare: 0.7, progress: 0.9 },
    finish: { timeShare: 0.9, progress: 0.95 },
  },
  synthesis: {
    /** Shapes that go before the squares leave those some time. */
    shapesFirst: { timeShare: 0.5, progress: 0.7 },
    /** Where the coarse model is also the fine one, it has all the time up to `fine`. */
    ascend: { timeShare: 0.55, progress: 0.3 },
    deepen: { timeShare: 0.65, progress: 0.55 },
    further: { timeShare: 0.85, progress: 0.85 },
    fine: { timeShare: 0.92, progress: 0.95 },
    yield: { timeShare: 0.98, progress: 0.95 },
  },
  centring: {
    centre: { timeShare: 0.45, progress: 0.5 },
    nominalYield: { timeShare: 0.68, progress: 0.72 },
    centredYield: { timeShare: 0.92, progress: 0.95 },
  },
  tolerance: {
    beforeEnvelope: { timeShare: 0.75, progress: 0.75 },
    withoutEnvelope: { timeShare: 0.95, progress: 0.95 },
  },
  fit: {
    explore: { timeShare: 0.6, progress: 0.5 },
    finish: { timeShare: 0.9, progress: 1 },
  },
  verify: { timeShare: 1, progress: 0.95 },
} as const;

/** The multistart of `optimize`. */
export const MULTISTART = {
  maxRounds: 12, // Later rounds seldom gain.
  maxStarts: 6, // For each target in a round; one more than the variables, if fewer.
  firstExploreShare: 0.6, // Of a time limit, so that the first ends are refined too.
  /**
   * The first descents from random points, each from the best of some draws. A modest target is
   * content with a compromise, such as a filter that gives up a stop band. One that asks far too
   * much leads to the selective designs, and each balance of pass and stop bands to other ones.
   */
  firstTargets: [
    { target: { cost: 0, extraMarginDb: 16 }, draws: 4 },
    { target: { cost: 0, extraMarginDb: 7, stopband: { extraMarginDb: 25, weight: 1 } }, draws: 4 },
    {
      target: { cost: 0, extraMarginDb: 7, stopband: { extraMarginDb: 25, weight: 0.3 } },
      draws: 1,
    },
    { target: undefined, draws: 1 },
  ],
  randomExtraMarginDb: 2, // How far past the best cost a random start ends up aiming.
  mutantExtraMarginDb: [0.7, 2, 4], // The same for mutations. Each favours other basins.
  parents: 2, // The best basins that are mutated, besides one of another family.
  refined: { least: 4, most: 8, variablesForOneMore: 4 }, // Ends refined in a round.
  // Tight, since ties between basins are told by their costs.
  accuracy: { costTolerance: 2e-3, iterations: 100, iterationsPerVariable: 10 },
  sameBasin: { distance: 0.06, costDb: 0.3 }, // Points this close lie in one basin.
  tieDb: 0.02, // Costs this close are tied, as those of mirror images are.
  familyDistance: 0.5, // Closer designs are one family, which must not crowd out others.
  listWindowDb: 1, // Neighbouring entries are tried from basins within this of the best.
  finalWindowDb: 0.5, // With no fine model to follow, basins further behind cannot win.
  // Rounds without a gain before it ends: more for a large problem, until chance repeats the best.
  patience: {
    base: 1,
    manyVariables: { above: 6, more: 1 },
    manyLists: { above: 2, more: 3 },
    fewHits: { below: 4, more: 2 },
  },
} as const;

/** The multistart of `optimize` on sheets with shapes, where a descent takes seconds. */
export const SHAPE_MULTISTART = {
  maxWork: 1.2e7, // No round begins once evaluations times effort exceed this: about two minutes.
  drawsPerVariable: 1.5, // A descent starts from the best of these, which cost about one step.
  // Of the descents from random points in a round, past the best cost. Each favours other basins.
  targetSchedule: [
    { extraMarginDb: 3 },
    { extraMarginDb: 8 },
    { extraMarginDb: 3, stopband: { extraMarginDb: 12, weight: 0.5 } },
    { extraMarginDb: 1 },
  ],
  mutantExtraMarginDb: [1, 3],
  refined: 2, // Ends refined in a round.
  windowDb: 6, // An end further behind the best is not worth refining.
  gainDb: 0.1, // By which a round must lower the cost. Less is within the error of a refinement.
  // Rounds without a gain before it ends: more while the mask is missed, or there are many variables.
  patience: { base: 1, missed: 2, manyVariables: { above: 6, more: 1 } },
} as const;

/** Which basins of `optimize` go to the fine model. */
export const SCREEN = {
  windowDb: 4, // How far behind the best a coarse basin may be, and still win.
  distrustDb: 1, // A coarse model this far off in one basin may be far off in any.
  basins: 6, // Screened; and with a new descent, where the coarse model is distrusted.
  basinsIfDistrusted: 12,
  sideStep: 0.06, // From a misplaced basin to new starts: as far as points of one basin lie apart.
  perTie: 2, // Tied basins may differ on the fine model, but most are mirror images.
  lowestOrderErrorDb: 0.7, // How far the lowest order's cost may be from the converged one.
  finished: 2, // Basins finished. Each costs several converged solutions.
} as const;

/** Squares with only a film between them, on which every solution of the fine model is slow. */
export const FILMS = {
  thickest: 0.02, // In periods. On thinner ones the lowest order is further off than `circuit`.
  steps: { work: 4000, least: 6, most: 80 }, // Of finishing: `work` over sheets² × waves, within limits.
  obliqueWaves: 8, // The cost of one, with half the symmetry and both polarisations.
} as const;

/** Cells so large that they resonate within the mask, which no closed form shows. */
export const CELL_RESONANCE = {
  /**
   * The periods, in wavelengths of the densest medium, up to which a cell of squares has none. An
   * oblique wave also drives the odd modes, such as that of the cavity between two patches.
   */
  onset: { normal: 0.8, oblique: 0.5 },
  lossDb: 2, // Large cells are taken to resonate where the fine model is worse by this.
  detunedDb: 3, // A smaller loss may be no more than a shift of a pass band, which screening mends.
  asGoodDb: 0.3, // A sound basin this close behind makes a search of small cells needless.
  // Of the period, to find the largest that does not resonate: more while so much may still be gained.
  bisections: { least: 4, most: 8, gainDb: 0.05 },
} as const;

/** A caller's own objective, which only Nelder–Mead can minimise. */
export const OWN_OBJECTIVE = {
  starts: { base: 8, perVariable: 2, most: 32 }, // More do not make up for the method.
  exploring: 60, // Evaluations for each variable from each start; then more from the best.
  accuracy: { costTolerance: 0, iterations: 0, iterationsPerVariable: 600 },
  refined: 3,
  simplex: { size: 0.2, tolerance: 1e-12 }, // Its scale is unknown, so the count ends a run.
} as const;

/** Fitting to data, whose cost is the sum of squares in decibels. */
export const FITTING = {
  starts: { perVariable: 12, most: 96 }, // A thick slab has a basin for each fringe.
  // The most points of a trace, and the share of the sum that a step must gain.
  explore: { points: 100, relativeGain: 1e-5 },
  finish: { points: 4001, relativeGain: 1e-9 },
  iterations: 60, // Of Levenberg–Marquardt, which needs far fewer where it converges at all.
  // The tolerance is well under one standard error of a fit to a thousand points.
  mapping: { costTolerance: 1e-4, maxAnchors: 8 },
  // The same for sheets with shapes, where an evaluation is a solution at the lowest order.
  shapes: {
    starts: { perVariable: 2, most: 8, draws: 6 },
    explore: { relativeGain: 0.03 },
    finish: { relativeGain: 1e-3 },
    mapping: { costTolerance: 0.01, maxAnchors: 4 },
  },
  // The coarse model's best basin can be the wrong one, so several within a window are finished.
  basins: { most: 3, windowDb: 10, distance: 0.05 },
  tieDb: 0.0043, // Sums within 0.1 % are tied, and so are all below the floor, which is rounding.
  floor: 1e-15,
  undeterminedShare: 0.2, // Of its range: a larger standard error determines nothing.
  poorRmsError: 0.05, // More than an analyser's noise and the solver's error explain.
} as const;
