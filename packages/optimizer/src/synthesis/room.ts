// How many sheets the materials on offer and the limits of fabrication leave room for.
import { InputError, type Warning } from '@fss-stack/core';
import { THICKEST_FOIL } from '@fss-stack/core/internal';
import { ELEMENT_FAMILIES, type ElementName } from './elements.js';
import { sheetCount, type DesignRules, type LayerChoice, type Topology } from './topology.js';

/** The plainest stacks of so many sheets, with one kind of slab. If none can be made, no other can. */
function plainStacks(
  rules: DesignRules,
  kinds: readonly ElementName[],
  sheets: number,
): Topology[] {
  const { options, thicknesses } = rules;
  const slabs = options.map((option): LayerChoice => ({
    kind: 'slab',
    option,
    thickness: thicknesses[option][0],
  }));
  return (sheets === 0 ? rules.families : kinds).flatMap((kind) =>
    [[], ...slabs.map((slab) => [slab])].flatMap((spacer) => {
      const backed = Array.from({ length: sheets }, (): LayerChoice[] => [
        { kind, dimensions: ELEMENT_FAMILIES[kind].needle },
        ...spacer,
      ]).flat();
      const layouts = sheets === 0 ? [spacer] : [backed, backed.slice(0, 2 * sheets - 1)];
      return layouts.map((layers) => ({
        period: rules.periods(layers)[1],
        layers,
        mirrored: false,
      }));
    }),
  );
}

/** For each number of sheets of these kinds that can be made, a plain stack; by rising count. */
export function roomFor(
  rules: DesignRules,
  kinds: readonly ElementName[],
  most = Infinity,
): Topology[] {
  return Array.from({ length: Math.min(most, rules.problem.maxSheets) + 1 }, (_, sheets) =>
    plainStacks(rules, kinds, sheets).find((topology) => rules.canMake(topology)),
  ).filter((topology) => topology !== undefined);
}

/** Which numbers of sheets the limits of fabrication leave. */
export interface SheetCountRange {
  readonly fewest: number;
  readonly most: number;
  /** A stack of the fewest sheets, for a search that is stopped before it has found any. */
  readonly plainest: Topology;
  /** Why the most is below `maxSheets`, where it is. */
  readonly warnings: readonly Warning[];
}

/** Throws an `InputError` where the materials and the limits allow no stack at all. */
export function sheetCountRangeOf(rules: DesignRules, kinds = rules.families): SheetCountRange {
  const { problem, options } = rules;
  if (problem.slabs.length > 0 && options.length === 0) {
    const message =
      'Every slab on offer is thicker than maxThickness. Raise it, or offer thinner slabs.';
    throw new InputError('invalid-fabrication', message, 'fabrication.maxThickness');
  }
  const stacks = roomFor(rules, kinds);
  const ofFoil = problem.metal?.thickness
    ? `, and is ${1 / THICKEST_FOIL} times as long as its foil is thick,`
    : '';
  const tooCoarse = `A period that holds an element and a gap of minFeature${ofFoil} has grating lobes within the mask`;
  if (stacks.length === 0) {
    const cause = problem.exit === 'ground' ? 'A sheet cannot lie on the ground plane' : tooCoarse;
    throw new InputError(
      'invalid-synthesis',
      `${cause}, and there is no slab. Offer one.`,
      'slabs',
    );
  }
  const [fewest, most] = [stacks[0], stacks[stacks.length - 1]].map(sheetCount);
  let cause = `With these slabs, minFeature and maxThickness leave no room for sheet ${most + 1}.`;
  if (options.length === 0) cause = 'With no slab on offer, there is only room for one sheet.';
  if (most === 0) cause = `${tooCoarse}, so only slabs were tried.`;
  const warnings = most < problem.maxSheets ? [{ code: 'no-room', message: cause }] : [];
  return { fewest, most, plainest: stacks[0], warnings };
}
