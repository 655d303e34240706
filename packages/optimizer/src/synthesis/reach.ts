import { InputError, type Warning } from '@fss-stack/core';
import type { Shop } from './shop.js';
import { sheetCount, type Part, type Sketch } from './sketch.js';

/** The plainest stacks of so many sheets, with one kind of slab. If none can be made, no other can. */
function plainStacks(shop: Shop, sheets: number): Sketch[] {
  const { problem, options, thicknesses } = shop;
  const slabs = options.map((option): Part => ({
    kind: 'slab',
    option,
    thickness: thicknesses[option][0],
  }));
  return problem.sheets.flatMap((kind) =>
    [[], ...slabs.map((slab) => [slab])].flatMap((spacer) => {
      const backed = Array.from({ length: sheets }, (): Part[] => [
        { kind, ratio: 0.5 },
        ...spacer,
      ]).flat();
      const layouts = sheets === 0 ? [spacer] : [backed, backed.slice(0, 2 * sheets - 1)];
      return layouts.map((parts) => ({ period: shop.periods(parts)[1], parts, mirrored: false }));
    }),
  );
}

/** Which numbers of sheets the limits of fabrication leave. */
export interface Reach {
  readonly fewest: number;
  readonly most: number;
  /** A stack of the fewest sheets, for a search that is stopped before it has found any. */
  readonly plainest: Sketch;
  /** Why the most is below `maxSheets`, where it is. */
  readonly warnings: readonly Warning[];
}

/** Throws an `InputError` where the parts and the limits allow no stack at all. */
export function reachOf(shop: Shop): Reach {
  const { problem, options } = shop;
  if (problem.slabs.length > 0 && options.length === 0) {
    const message =
      'Every slab on offer is thicker than maxThickness. Raise it, or offer thinner slabs.';
    throw new InputError('invalid-fabrication', message, 'fabrication.maxThickness');
  }
  const stacks = Array.from({ length: problem.maxSheets + 1 }, (_, sheets) =>
    plainStacks(shop, sheets).find((sketch) => shop.canMake(sketch)),
  ).filter((sketch) => sketch !== undefined);
  const tooCoarse =
    'A period that holds a square and a gap of minFeature has grating lobes within the mask';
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
