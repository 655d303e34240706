import type { Design, Values, Variable } from '../design.js';
import type { Terrain } from '../search/landscape.js';
import { Space } from '../search/space.js';
import { variablesAtBounds } from '../variables.js';
import type { SearchResult } from '../verdict.js';
import type { Range, Shop } from './shop.js';
import { allParts, isSlabPart, sheetCount, stackOf, type Part, type Sketch } from './sketch.js';

/** A sheet's susceptance grows as ln(1/gap), so ratios are spread as the logarithm of this less the ratio. */
const RATIO_POLE = 1.06;

/** The value that lies a share of the way along a range, on a logarithmic scale about `pole`. */
function along([min, max]: Range, share: number, pole = 0): number {
  if (share <= 0 || share >= 1) return share <= 0 ? min : max;
  return pole + (min - pole) * ((max - pole) / (min - pole)) ** share;
}

function shareOf([min, max]: Range, value: number, pole = 0): number {
  if (value <= min || value >= max) return value <= min ? 0 : 1;
  return Math.log((value - pole) / (min - pole)) / Math.log((max - pole) / (min - pole));
}

/** The name of each part's dimension: r1, r2, … for ratios, and t1, t2, … for thicknesses that can vary. */
function namesOf(shop: Shop, { parts }: Sketch): (string | undefined)[] {
  let [sheets, slabs] = [0, 0];
  return parts.map((part) => {
    if (!isSlabPart(part)) return `r${++sheets}`;
    const [thinnest, thickest] = shop.thicknesses[part.option];
    return thickest > thinnest ? `t${++slabs}` : undefined;
  });
}

/**
 * All the stacks with the layers of one sketch, as a design to search. The period is a share of its
 * range, and a ratio a share of the range that this period leaves it, so that `minFeature` and the
 * grating lobes are faces of the search's box, and cost it no constraint.
 */
export class Family {
  readonly terrain: Terrain;
  private readonly names: readonly (string | undefined)[];
  private readonly hasSheets: boolean;

  constructor(
    private readonly shop: Shop,
    private readonly like: Sketch,
  ) {
    const { problem, views } = shop;
    this.names = namesOf(shop, like);
    this.hasSheets = sheetCount(like) > 0;
    const variables: Variable[] = this.hasSheets ? [{ name: 'D', min: 0, max: 1 }] : [];
    like.parts.forEach((part, index) => {
      const name = this.names[index];
      const range = isSlabPart(part) ? problem.slabs[part.option].thickness : { min: 0, max: 1 };
      if (name) variables.push({ name, ...range });
    });
    const design: Design = {
      incidences: problem.incidences,
      mask: problem.mask,
      fabrication: { maxThickness: problem.fabrication?.maxThickness },
      variables,
      build: (values) => stackOf(problem, this.sketchWith(values)),
    };
    this.terrain = { space: new Space(design), views };
  }

  private sketchWith(values: Values): Sketch {
    const { shop, names, like } = this;
    const cut = like.parts.map((part, index): Part => {
      const name = names[index];
      return name && isSlabPart(part)
        ? { kind: part.kind, option: part.option, thickness: values[name] }
        : part;
    });
    const { mirrored } = like;
    const period = along(shop.periods(allParts({ parts: cut, mirrored })), values.D ?? 1);
    const ratios = shop.ratios(period);
    const parts = cut.map((part, index): Part => {
      const name = names[index];
      return name && !isSlabPart(part)
        ? { kind: part.kind, ratio: along(ratios, values[name], RATIO_POLE) }
        : part;
    });
    return { period, parts, mirrored };
  }

  sketchAt(x: Float64Array): Sketch {
    return this.sketchWith(this.terrain.space.valuesAt(x));
  }

  /** The point nearest to a sketch of this family. */
  pointOf(sketch: Sketch): Float64Array {
    const { period, parts } = sketch;
    const periods = this.shop.periods(allParts(sketch));
    const values: Record<string, number> = { D: shareOf(periods, period) };
    const ratios = this.shop.ratios(along(periods, values.D));
    parts.forEach((part, index) => {
      const name = this.names[index];
      if (name)
        values[name] = isSlabPart(part) ? part.thickness : shareOf(ratios, part.ratio, RATIO_POLE);
    });
    return this.terrain.space.pointOf(values);
  }

  /** The thicknesses at an end of their offer. The other dimensions have no range of the user's. */
  slabsAtBounds(sketch: Sketch): SearchResult['atBounds'] {
    const slabNames = this.names.filter((_, index) => isSlabPart(sketch.parts[index]));
    const variables = this.terrain.space.design.variables.filter(({ name }) =>
      slabNames.includes(name),
    );
    return variablesAtBounds(variables, this.dimensionsOf(sketch));
  }

  /** The dimensions of a sketch of this family, in metres and ratios. */
  dimensionsOf({ period, parts }: Sketch): Values {
    const named = parts.flatMap((part, index) => {
      const name = this.names[index];
      return name ? [[name, isSlabPart(part) ? part.thickness : part.ratio] as const] : [];
    });
    return Object.fromEntries([...(this.hasSheets ? [['D', period] as const] : []), ...named]);
  }
}
