// The tuning numbers of the Monte Carlo run and of centring. Distances are in the unit box.

/** The Monte Carlo run on the errors of manufacture. */
export const MONTE_CARLO = {
  defaultSamples: 1000, // Gives the yield to ±3 % or better.
  // The first so many samples are judged both ways, to learn how far the surrogate is off.
  // The largest of 8 errors times 1.5 is about 2.4 σ. The model judges each sample that near to a limit.
  checked: { samples: 8, progress: 0.2, errorFactor: 1.5 },
  confirmedWithinDb: 1, // The model does not judge an incidence that is this much safer than the worst.
  leastPerTask: 25, // Tasks are cut by samples alone, so that no sum depends on the threads.
  maxTasks: 200,
  gridThinning: 6, // One in so many points of the resolving grid finds each peak.
  // Quantiles need every sample in memory, and a plot shows no more than these do.
  envelope: {
    maxSamples: 400,
    maxFrequencies: 401,
    allowed: { share: 3e-3, least: 1e-4 }, // An error of interpolation: 0.03 dB, or this much of S.
  },
  // Where even the surrogate is slow, as with shapes, fewer samples are confirmed and plotted.
  slow: { errorFactor: 1, envelopeSamples: 100 },
  quadratic: {
    probeSigmas: 1.7, // About √3, at which a parabola is best for a Gaussian error.
    samplesPerSolution: 3, // With fewer, it would not repay its making on every thread.
    allowedDb: 0.01, // In any margin of those tests, for a polynomial that replaces the surrogate.
    // It is tested on draws that are wider than the samples, and may err by a multiple of what they show.
    tests: { draws: 10, spread: 1.3, errorFactor: 1.5 },
  },
  anchorShift: [1e-3, 2e-3], // In periods: enough to break every symmetry, as misregistration does.
} as const;

/** Centring, whose cost is in standard deviations of the tightest limit. */
export const CENTRING = {
  draws: 256, // Each is used with both signs, so that the draws have no bias.
  probeSigmas: 2, // The parabola of each error goes through its values at ± this many σ.
  softness: 0.2, // Of the step from pass to fail: it follows the yield, and is smooth.
  irrelevantSigmas: 6, // A limit this many σ safer than the tightest is the worst in no draw.
  // Intervals in a band, besides one for each layer. The grid is fixed, so the cost is smooth.
  intervals: { base: 12, perFringe: 8 },
  // A gain of 0.01 is under half a per cent of yield. The first radius keeps to the fitted basin.
  mapping: { costTolerance: 0.01, maxAnchors: 8, trustRadius: 0.15 },
  // A filter's yield has a valley so narrow that longer steps would hide the slope along it.
  minimax: { radius: 0.02, tolerance: 1e-6, differenceStep: 1e-7 },
  iterations: { base: 30, perVariable: 5 },
  // The same where the surrogate is slow, as with shapes.
  slow: {
    mapping: { costTolerance: 0.03, maxAnchors: 4 },
    steps: 10, // At one anchor. Each takes a solution for each variable.
    // The trust radius of a step, and then its factor on the length of the last one.
    firstRadius: 0.03,
    afterGain: 1.5,
    afterLoss: 0.4,
  },
} as const;
