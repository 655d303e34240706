// The errors of manufacture. They fall on physical parts, and never on variables: each sheet has one
// etch error over its whole area, and each slab one of thickness and one of permittivity.
import { InputError, isPatterned, SHEET_SHAPES } from '@fss-stack/core';
import type { Layer, Stack, Warning } from '@fss-stack/core';
import type { Spread, Tolerances } from '../design.js';
import { createRandom } from '../random.js';

/** One dimension that errs, independently of all others. */
export interface Part {
  readonly layer: number;
  readonly kind: keyof Tolerances;
  /** The standard deviation, in SI units. */
  readonly sigma: number;
}

interface ErrorKind {
  /** The size of which a relative tolerance is a share. Nothing where the layer has no such error. */
  readonly nominal: (layer: Layer) => number | undefined;
  readonly apply: (layer: Layer, error: number) => Layer;
}

/** A slab thinner than this share of itself would let the sheets on its faces touch. */
const THINNEST = 0.01;

const ERROR_KINDS: Readonly<Record<keyof Tolerances, ErrorKind>> = {
  etch: {
    nominal: (layer) =>
      isPatterned(layer) ? SHEET_SHAPES[layer.kind].metalWidth(layer) : undefined,
    apply: (layer, error) =>
      isPatterned(layer)
        ? { ...layer, ratio: SHEET_SHAPES[layer.kind].ratioAfterEtch(layer, error) }
        : layer,
  },
  thickness: {
    nominal: (layer) =>
      layer.kind === 'slab' && layer.thickness > 0 ? layer.thickness : undefined,
    apply: (layer, error) =>
      layer.kind === 'slab'
        ? { ...layer, thickness: Math.max(layer.thickness + error, THINNEST * layer.thickness) }
        : layer,
  },
  permittivity: {
    // An air gap's permittivity is exact, and no dielectric's falls below it.
    nominal: (layer) =>
      layer.kind === 'slab' && layer.permittivity > 1 ? layer.permittivity : undefined,
    apply: (layer, error) =>
      layer.kind === 'slab'
        ? { ...layer, permittivity: Math.max(1, layer.permittivity + error) }
        : layer,
  },
};

const KINDS = Object.keys(ERROR_KINDS) as (keyof Tolerances)[];

function threeSigma(spread: Spread, nominal: number): number {
  return 'absolute' in spread ? spread.absolute : spread.relative * nominal;
}

/** Every dimension of the stack that has a tolerance, in the order of the layers. */
export function partsOf(stack: Stack, tolerances: Tolerances = {}): Part[] {
  return stack.layers.flatMap((each, layer) =>
    KINDS.flatMap((kind) => {
      const [spread, nominal] = [tolerances[kind], ERROR_KINDS[kind].nominal(each)];
      const sigma = spread && nominal !== undefined ? threeSigma(spread, nominal) / 3 : 0;
      return sigma > 0 ? [{ layer, kind, sigma }] : [];
    }),
  );
}

/** Throws unless the tolerances are usable, and make something in the stack err. */
export function checkTolerances(stack: Stack, tolerances: Tolerances | undefined): void {
  for (const kind of KINDS) {
    const spread = tolerances?.[kind];
    const size = typeof spread === 'object' && spread !== null ? threeSigma(spread, 1) : NaN;
    if (spread === undefined || (Number.isFinite(size) && size >= 0)) continue;
    const message = `A tolerance is { absolute } or { relative }, with a number of 0 or more.`;
    throw new InputError('invalid-tolerances', message, `tolerances.${kind}`);
  }
  if (partsOf(stack, tolerances).length > 0) return;
  const message =
    'No tolerance applies to this stack, so nothing would vary. ' +
    'Add, for example, "tolerances: { etch: 20 um, thickness: 5 %, permittivity: 2 % }".';
  throw new InputError('no-tolerances', message, 'tolerances');
}

/** The stack as built, where each part is off by its entry of `deviates` times its σ. */
export function asBuilt(stack: Stack, parts: readonly Part[], deviates: ArrayLike<number>): Stack {
  const layers = [...stack.layers];
  parts.forEach(({ layer, kind, sigma }, index) => {
    if (deviates[index] === 0) return;
    layers[layer] = ERROR_KINDS[kind].apply(layers[layer], deviates[index] * sigma);
  });
  return { ...stack, layers };
}

/** The Gaussian deviates of one sample. They depend on nothing but the seed and its number. */
export function deviatesOf(seed: number, sample: number, count: number): number[] {
  const random = createRandom(seed, sample);
  return Array.from({ length: count }, () => random.normal());
}

/** Warns where an error within ±3σ removes a feature or a slab altogether. */
export function coarseToleranceWarnings(stack: Stack, parts: readonly Part[]): Warning[] {
  const layers = parts.flatMap(({ layer, kind, sigma }) => {
    const each = stack.layers[layer];
    if (isPatterned(each))
      return 3 * sigma >= SHEET_SHAPES[each.kind].narrowestFeature(each) ? layer : [];
    return kind === 'thickness' && each.kind === 'slab' && 3 * sigma >= each.thickness ? layer : [];
  });
  if (layers.length === 0) return [];
  const message =
    `The tolerance is as large as the narrowest feature or the thickness of ` +
    `${layers.map((layer) => `layers[${layer}]`).join(', ')}, so that some samples lose it. Check its unit.`;
  return [{ code: 'coarse-tolerance', message, layers }];
}
