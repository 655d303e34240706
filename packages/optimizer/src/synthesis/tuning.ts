// The tuning numbers of synthesis. None of them changes how a stack is judged. Costs are in decibels.
// docs/internals/search.md explains the stages that they belong to.

/** What synthesis may build. */
export const DESIGN_RULES = {
  belowLobes: 0.9, // Of the period at which a harmonic travels. Resonances crowd below that.
  obliqueNormalizedPeriod: 1.1, // The most at an angle. Larger cells resonate within the mask.
  leastPeriodSpan: 2, // That gives way to `minFeature`, so that the periods span this factor.
  periodSpan: 30, // A finer lattice than the coarsest by this factor gives nothing new.
  maxSpacings: 50, // The period, in distances between sheets. Beyond, the solver is unsure.
  maxSlabsInARow: 3, // With no sheet between them. More are hard to laminate.
  thinning: 0.9, // Slabs shrink by this factor at a time, to fit within `maxThickness`.
  bindingShare: 0.02, // The advice names a design rule that the stack is this close to.
  idleMetalShare: 0.02, // Islands that cover less of the area scatter next to nothing.
} as const;

/** The element families of square patches and square holes. */
export const SQUARES = {
  leastGap: 0.02, // In periods. Narrower gaps and squares slow the solvers, for little gain.
  leastSide: 0.05,
  leastFeatures: 2.05, // The least period, in features: a square, a gap, and a little play.
  gapPole: 1.06, // Nearer to 1 than in `SPACE`, since these ratios always reach narrow gaps.
  widestDrawnGap: 0.85, // Narrow gaps are drawn more often, since filters need them.
  needle: { patch: 0.5, grid: 0.97 }, // Ratios that disturb a stack little.
} as const;

/** The element families that have shapes. Lengths are in periods. */
export const SHAPED_ELEMENTS = {
  leastFeature: 0.01, // Narrower traces and gaps slow the solver, for little gain.
  leastSize: 0.3, // A smaller element resonates only among the grating lobes.
  leastHeight: 0.06, // Of a meander, which is then nearly a straight wire.
  leastInner: 0.4, // Of the outer frame. A smaller one resonates above the outer one's overtone.
  widestTrace: 0.6, // The share of a size that its traces may fill. Beyond, it is nearly a patch.
  gapPole: 1.06, // As for squares.
  play: 1.03, // The least period, over that of the narrowest traces and gaps side by side.
  periodSpan: 8, // A finer lattice than the coarsest by this factor resonates nowhere in the mask.
  resistances: [1, 2000], // In ohms per square: the range of films and inks.
  drawnResistances: [15, 500], // Those that match free space, over the usual shares of metal.
} as const;

/** The search among shapes. */
export const SHAPE_SEARCH = {
  narrowBand: 1.5, // One resonance can stop a band whose edges are within this factor.
  // The most sheets: before the squares have their turn, and at all. Meanders are weak, so need more.
  mostSheetsFirst: { resonators: 2, others: 4 },
  mostSheets: { resonators: 3, others: 4 },
  rounds: 3, // On the prototypes. They are too rough to repay more.
  refined: { perFamily: 2, most: 16 }, // Prototypes refined in a round, and kept.
  kept: { perFamily: 3, most: 48 },
  couplingDb: 6, // A prototype's error where all of a sheet's near field reaches the next.
  windowDb: 2.5, // A prototype that misses by more is not expected to meet the mask once built.
  ampleDb: 3, // A prototype's margin beyond this counts for less than a layer, which costs `layerDb`.
  layerDb: 0.4,
  batch: 2, // Prototypes built at a time, of one set of families, and in all for one sheet.
  builtPerFamily: 2,
  mostBuilt: 8,
  extraMarginDb: 2, // How far beyond the mask a descent on the lowest order aims.
  worthScreeningDb: 4, // A descent that ends further from the mask goes no further.
  finishingSteps: 20, // Later iterations gain hundredths of a decibel, and each takes a second.
  directStarts: 4, // For shapes with no prototype. Each is the best of `draws`.
  draws: 8,
  spacing: 0.2, // In wavelengths. Weak sheets about a quarter wave apart cancel their reflections.
  settled: 2, // Counts that are verified where all miss the mask.
} as const;

/** What synthesis asks of a stack that is to be built. */
export const MANUFACTURE = {
  samples: 200, // Gives a yield of 90 % to ±4 %, which is enough to choose by.
  enoughYield: 0.9,
  gainPerSheet: 0.1, // Below that yield, one more sheet must add this much.
  moreSheets: 3, // Counts tried above the fewest that meet the mask.
  leastRoomDb: 0.5, // Ordinary tolerances take more than this from a filter's margin.
} as const;

/** The chances and sizes with which synthesis draws and mutates topologies. */
export const TOPOLOGY_DRAWS = {
  attempts: 200, // Before a start is given up. Where the rules are tight, most draws fail.
  needlePlaces: 8, // Compared for a sheet to go in or out; on a closed form, only at times.
  comparesPlaces: 0.5,
  anyThickness: 0.1, // Otherwise a slab is under a wave thick, since more only adds ripples.
  thicknessSpread: 1.1, // Past the end of the range, so that the thickest has a share.
  periodExponent: 1.5, // Above 1, this favours coarse periods, which strong sheets need.
  oneMaterial: 0.6, // Plain stacks are the likelier: one material, single slabs, bare faces.
  furtherSlab: 0.35,
  cover: 0.4,
  ladder: 0.7, // With no lower stop band: a low-pass ladder, and else coupled resonators.
  prototypeThicknesses: [0.3, 1], // A prototype's short slabs, in thicknesses of a random slab.
  splitsSlab: 0.6, // A needle mostly splits a slab, or brings one like those there are.
  split: { least: 0.15, span: 0.7 },
  copiesSlab: 0.6,
  thicknessSteps: [0.5, 0.7, 1.4, 2], // To another stock slab, which no descent reaches.
  removesCover: 0.7, // Mutations lean to fewer covers, and to more slabs in a spacer.
  addsSlab: 0.6,
  maxMutations: 3, // Good stacks come in families that differ in a layer or two.
} as const;

/** The Chebyshev prototypes from which synthesis starts. */
export const PROTOTYPE = {
  passBelow: 1.1, // Of |S11/S21|². A limit of −3 dB, a usual band edge, is a hair above 1.
  // A longer line, in radians, stops being an inductor too soon above the cut-off.
  longestInductor: 1,
  leastCapacitorShare: 0.3, // Is left to a ladder's sheet, whatever its slabs take.
  // An inverter nearer to 1, or a smaller susceptance, would be no sheet at all.
  weakestInverter: 0.9,
  leastSusceptance: 0.05,
  longestLoadedSlab: 1.2, // In radians. A quarter wave leaves its sheet nothing to tune.
  leastBandwidth: 0.01, // The relative bandwidth that stands for a band of one frequency.
  iterations: 20, // Between the inverters and the resonators that they lengthen.
} as const;

/** The multistart of synthesis, for one number of sheets. */
export const TOPOLOGY_SEARCH = {
  maxRounds: 12, // For each material up to `maxBreadth`, since each multiplies the stacks.
  maxBreadth: 3,
  designsKept: 1000, // Design spaces that a thread keeps for use again, which bounds its memory.
  // Starts for each source in a round: `work` over the size of the problem, within limits.
  starts: { work: 50, least: 2, most: 6 },
  extraMarginDb: [1, 3, 2, 5], // Past the best cost, in turn. Each favours other basins.
  // From a random stack a modest target is content with a compromise, so most first ask too much.
  firstTargets: [
    { cost: 0, extraMarginDb: 12 },
    { cost: 0, extraMarginDb: 7, stopband: { extraMarginDb: 20, weight: 0.5 } },
    undefined,
  ],
  // Parents from each count: for more sheets, for fewer or as many, and for a wide mutation.
  parents: { grown: 4, varied: 3, widely: 8 },
  refined: { most: 6, perLayout: 2 }, // Ends refined in a round, and basins kept.
  kept: { most: 24, perLayout: 4 },
  // Looser than in `optimize`, since there are many more basins.
  accuracy: { costTolerance: 0.005, iterations: 60, iterationsPerVariable: 5 },
  cutoffDb: 3, // A refinement that cannot come within this of the best is given up.
  gain: { leastDb: 0.05, share: 0.03 }, // By which a round must lower the shortfall.
  // Rounds without a gain, by the shortfall: most where a little more would turn the verdict.
  patience: [
    { aboveDb: 6, rounds: 1 },
    { aboveDb: 2.5, rounds: 2 },
    { aboveDb: -1, rounds: 4 },
  ],
  patienceWhenMet: 2,
  // Stacks of one layout this close are alike, as are any two this close in cost and period.
  alike: { distance: 0.08, costDb: 0.01, periodShare: 0.01 },
  layerDb: 0.02, // What a layer more, or losing symmetry, must gain to be worth building.
  asymmetryDb: 0.1,
  fullLeakDb: 15, // The coarse error where all of a sheet's near field passes its neighbour.
  leastLoss: 1e-4, // The share of the power that a lower limit of 0 dB is taken to let go.
} as const;

/** Which numbers of sheets synthesis works on, and how hard on the fine model. */
export const SHEET_COUNTS = {
  stagnant: 4, // The ascent ends once so many counts in a row gain less than `gainDb`.
  gainDb: 0.3,
  tieDb: 0.05, // Among counts that miss, one more sheet has to gain this to be the favourite.
  below: 2, // Counts tried below the best. By symmetry n − 2 sheets often beat n − 1.
  windowDb: 5, // How far behind a coarse basin may be, and still win on the fine model.
  nearDb: 2, // A count that misses by less than this on the fine model is worth more work there.
  atHandDb: 0.3, // A miss this small on the lowest order may vanish in finishing.
  lowestOrderErrorDb: 0.5, // From the converged cost, with cells below resonance.
  batch: 4, // Basins screened at a time for a likely answer, and for any other count.
  sideBatch: 2,
  oblique: {
    atOnce: 2, // Basins screened before the others are held against them.
    doubtDb: 0.4, // A basin may gain this on the fine model, besides the most that another has moved.
    resonanceDb: 1.5, // A stack that the judge finds this much worse has a narrow resonance.
    smallerCell: 0.95, // It is tried again with at most this share of its period.
    spared: 4, // So many basins that resonate do not count towards a batch.
    // Finishing a stack that may be the answer, and one that cannot. Each anchor takes about a second.
    finish: { answer: { costTolerance: 0.015 }, row: { maxAnchors: 1, trustRadius: 0.05 } },
  },
  maxBatches: 4,
  batchesToClose: 3, // Screening goes on if so many, at this pace, would close the gap.
  // Screened stacks that are kept, and those of them that are finished at a time.
  kept: { most: 8, perLayout: 2 },
  finished: 2,
  // Exploring on the lowest order: the parents of the same count, the target, and the ends kept.
  mutation: { parents: 3, extraMarginDb: 2, screened: 2 },
  // Rounds for one sheet more than the answer, and where those have gained nothing.
  oneMoreRounds: { usual: 2, ifBehind: 4 },
  // The iterations of a screening: `work` over sheets² × dimensions × waves, within limits.
  steps: { work: 3e4, least: 4, most: 20 },
  obliqueWaves: 8, // The cost of one, with half the symmetry and both polarisations.
} as const;
