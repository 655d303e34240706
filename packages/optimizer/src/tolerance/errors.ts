// The errors of manufacture. They fall on physical parts, and never on variables: each sheet has one
// etch error over its whole area, one of position and one for each kind of element in its loads. Each
// slab or plate has one of thickness, and each slab one of permittivity.
import { complex, etched, InputError, isPatterned } from '@fss-stack/core';
import { isSheet, latticeOf, mediumAt, SHEET_SHAPES } from '@fss-stack/core';
import type { Dispersion, Layer, Sheet, Slab, Stack, Surrogate, Warning } from '@fss-stack/core';
import { isTooThickForClosedForms, reciprocalLattice } from '@fss-stack/core/internal';
import { withinTables } from '@fss-stack/core/internal';
import type { Band, Design, Spread, StackTolerances } from '../design/design.js';
import { QUANTITIES, type QuantityRule } from '../design/quantities.js';
import { centreOf, needsFullwave } from '../design/rules.js';
import { createRandom } from '../numerics/random.js';
import { surrogateOf } from '../search/problem.js';
import { MONTE_CARLO } from './tuning.js';

export const LOAD_ELEMENTS = ['resistance', 'inductance', 'capacitance'] as const;

/** One dimension that errs, independently of all others. */
export interface ErrorSource {
  readonly layer: number;
  readonly kind: keyof StackTolerances;
  /** Of an error of position: 0 for x, and 1 for y. Of loads: a place in {@link LOAD_ELEMENTS}. */
  readonly axis?: number;
  /** The standard deviation, in SI units. That of loads is a share. */
  readonly sigma: number;
  /** The size of which a relative tolerance is a share. */
  readonly nominal: number;
}

interface ErrorKind {
  /** The size of which a relative tolerance is a share. Nothing where the layer has no such error. */
  readonly nominal: (layer: Layer, before: readonly Layer[], hz: number) => number | undefined;
  /** Present where a layer has several such errors. */
  readonly axes?: (layer: Layer) => readonly number[];
  readonly apply: (layer: Layer, error: number, source: ErrorSource) => Layer;
}

/** @param by In lattice vectors. */
function shiftedBy(sheet: Sheet, by: readonly number[]): Sheet {
  const [first, second] = sheet.shift ?? [0, 0];
  return { ...sheet, shift: [first + by[0], second + by[1]] };
}

/** A slab thinner than this share of itself would let the sheets on its faces touch. */
const THINNEST = 0.01;

/** Above 7 oz, metal is sheet stock and no foil. */
const HEAVIEST_FOIL = 0.25e-3;

/** The thickness of a slab or a plate. A slab's tolerance is far too coarse for foil. */
function thicknessOf(layer: Layer): number | undefined {
  const counts =
    layer.kind === 'slab' ||
    (isSheet(layer) && ((layer.thickness ?? 0) > HEAVIEST_FOIL || isTooThickForClosedForms(layer)));
  return (counts && layer.thickness) || undefined;
}

function scaledTerms(terms: Dispersion, factor: number): Dispersion {
  const { debye, lorentz, drude, wideband, table } = terms;
  const scaled = <Term extends { delta: number }>(term: Term): Term => ({
    ...term,
    delta: factor * term.delta,
  });
  return {
    debye: debye?.map(scaled),
    lorentz: lorentz?.map(scaled),
    drude: drude?.map((term) => ({ ...term, plasmaHz: Math.sqrt(factor) * term.plasmaHz })),
    wideband: wideband && scaled(wideband),
    table: table && { ...table, deltas: table.deltas.map((delta) => complex.scale(delta, factor)) },
  };
}

/** A slab whose permittivity is a factor larger, at every frequency and in every direction. */
function denser(slab: Slab, factor: number): Slab {
  const { permittivity, permittivityZ, dispersion, dispersionZ } = slab;
  return {
    ...slab,
    permittivity: factor * permittivity,
    permittivityZ: permittivityZ && factor * permittivityZ,
    dispersion: dispersion && scaledTerms(dispersion, factor),
    dispersionZ: dispersionZ && scaledTerms(dispersionZ, factor),
  };
}

const loadsOf = (layer: Layer): NonNullable<Sheet['loads']> =>
  (isSheet(layer) && layer.loads) || [];

const ERROR_KINDS: Readonly<Record<keyof StackTolerances, ErrorKind>> = {
  etch: {
    nominal: (layer) =>
      isPatterned(layer) ? SHEET_SHAPES[layer.kind].metalWidth(layer) : undefined,
    apply: (layer, error) => (isPatterned(layer) ? etched(layer, error) : layer),
  },
  thickness: {
    nominal: thicknessOf,
    apply: (layer, error, { nominal }) =>
      'thickness' in layer
        ? { ...layer, thickness: Math.max(nominal + error, THINNEST * nominal) }
        : layer,
  },
  permittivity: {
    // An air gap's permittivity is exact, and no dielectric's falls below it.
    nominal: (layer, _, hz) => {
      if (layer.kind !== 'slab') return undefined;
      const [permittivity] = mediumAt(layer, withinTables(layer, hz)).permittivity;
      return permittivity > 1 ? permittivity : undefined;
    },
    apply: (layer, error, { nominal }) => {
      if (layer.kind !== 'slab') return layer;
      const permittivity = Math.max(1, nominal + error);
      return !layer.dispersion && !layer.permittivityZ
        ? { ...layer, permittivity }
        : denser(layer, permittivity / nominal);
    },
  },
  loads: {
    nominal: () => 1,
    axes: (layer) =>
      [...LOAD_ELEMENTS.keys()].filter((at) =>
        loadsOf(layer).some((load) => load[LOAD_ELEMENTS[at]]),
      ),
    apply: (layer, error, { axis = 0 }) => {
      const key = LOAD_ELEMENTS[axis];
      const loads = loadsOf(layer).map((load) =>
        load[key] ? { ...load, [key]: load[key] * Math.max(1 + error, THINNEST) } : load,
      );
      return isSheet(layer) ? { ...layer, loads } : layer;
    },
  },
  registration: {
    nominal: (layer, before) =>
      isPatterned(layer) && before.some(isPatterned) ? layer.period : undefined,
    axes: () => [0, 1],
    apply: (layer, error, { axis = 0 }) => {
      if (!isPatterned(layer)) return layer;
      const perMetre = reciprocalLattice(latticeOf(layer));
      return shiftedBy(
        layer,
        perMetre.map((vector) => error * vector[axis]),
      );
    },
  },
};

const KINDS = Object.keys(ERROR_KINDS) as (keyof StackTolerances)[];

function threeSigma(spread: Spread, nominal: number): number {
  return 'absolute' in spread ? spread.absolute : spread.relative * nominal;
}

/**
 * Every dimension of the stack that has a tolerance, in the order of the layers. A permittivity that
 * changes with frequency has its tolerance in the middle of the mask.
 */
export function errorSourcesOf(
  stack: Stack,
  { tolerances = {}, mask }: Pick<Design, 'tolerances' | 'mask'>,
): ErrorSource[] {
  const hz = centreOf(mask);
  return stack.layers.flatMap((each, layer) =>
    KINDS.flatMap((kind): ErrorSource[] => {
      const spread = tolerances[kind];
      const nominal = spread && ERROR_KINDS[kind].nominal(each, stack.layers.slice(0, layer), hz);
      const sigma = spread && nominal !== undefined ? threeSigma(spread, nominal) / 3 : 0;
      if (!(nominal && sigma > 0)) return [];
      const source = { layer, kind, sigma, nominal };
      return ERROR_KINDS[kind].axes?.(each).map((axis) => ({ ...source, axis })) ?? [source];
    }),
  );
}

/** Throws unless the tolerances are usable, and make something in the stack err. */
export function checkTolerances(stack: Stack, design: Design): void {
  const { tolerances } = design;
  for (const kind of KINDS) {
    const spread = tolerances?.[kind];
    const size = typeof spread === 'object' && spread !== null ? threeSigma(spread, 1) : NaN;
    if (spread === undefined || (Number.isFinite(size) && size >= 0)) continue;
    const message = `A tolerance is { absolute } or { relative }, with a number of 0 or more.`;
    throw new InputError('invalid-tolerances', message, `tolerances.${kind}`);
  }
  if (tolerances?.loads && 'absolute' in tolerances.loads) {
    const message = 'The tolerance of loads is { relative }: a share of each value.';
    throw new InputError('invalid-tolerances', message, 'tolerances.loads');
  }
  if (errorSourcesOf(stack, design).length > 0) return;
  const message =
    'No tolerance applies to this stack, so nothing would vary. ' +
    'Add, for example, "tolerances: { etch: 20 um, thickness: 5 %, permittivity: 2 % }".';
  throw new InputError('no-tolerances', message, 'tolerances');
}

/** The stack as built, where each source is off by its entry of `deviates` times its σ. */
export function asBuilt(
  stack: Stack,
  sources: readonly ErrorSource[],
  deviates: ArrayLike<number>,
): Stack {
  const layers = [...stack.layers];
  sources.forEach((source, index) => {
    const { layer, kind, sigma } = source;
    if (deviates[index] === 0) return;
    layers[layer] = ERROR_KINDS[kind].apply(layers[layer], deviates[index] * sigma, source);
  });
  return { ...stack, layers };
}

/** The Gaussian deviates of one sample. They depend on nothing but the seed and its number. */
export function deviatesOf(seed: number, sample: number, count: number): number[] {
  const random = createRandom(seed, sample);
  return Array.from({ length: count }, () => random.normal());
}

/** Warns where an error within ±3σ removes a feature or a slab altogether. */
export function coarseToleranceWarnings(stack: Stack, sources: readonly ErrorSource[]): Warning[] {
  const layers = sources.flatMap(({ layer, kind, sigma, nominal }) => {
    const each = stack.layers[layer];
    if (kind === 'etch' && isPatterned(each))
      return 3 * sigma >= SHEET_SHAPES[each.kind].narrowestFeature(each) ? layer : [];
    return kind === 'thickness' && 3 * sigma >= nominal ? layer : [];
  });
  if (layers.length === 0) return [];
  const message =
    `The tolerance is as large as the narrowest feature or the thickness of ` +
    `${layers.map((layer) => `layers[${layer}]`).join(', ')}, so that some samples lose it. Check its unit.`;
  return [{ code: 'coarse-tolerance', message, layers }];
}

/** The unit in which a mask's least margin is given: its bands' own, or dB where they differ. */
export function marginUnit(mask: readonly Band[]): Pick<QuantityRule, 'unit' | 'unitsPerDb'> {
  const first = QUANTITIES[mask[0].quantity];
  const isMixed = mask.some(({ quantity }) => QUANTITIES[quantity].unit !== first.unit);
  return isMixed ? QUANTITIES.reflection : first;
}

/** Whether the sheets of a stack may be out of register. */
function canShift(stack: Stack, tolerances: StackTolerances | undefined): boolean {
  return (
    errorSourcesOf(stack, { tolerances: { registration: tolerances?.registration }, mask: [] })
      .length > 0
  );
}

/** Whether even the surrogate of a built stack is slow: it has shapes, or has lost its symmetry. */
export function isSlowToVary(stack: Stack, tolerances: StackTolerances | undefined): boolean {
  return needsFullwave(stack) || canShift(stack, tolerances);
}

/** A stack with each sheet shifted by a trifle against the last. */
function withoutSymmetry(stack: Stack): Stack {
  const [x, y] = MONTE_CARLO.anchorShift;
  const layers = stack.layers.map((layer, index) =>
    isPatterned(layer) ? shiftedBy(layer, [index * x, index * y]) : layer,
  );
  return { ...stack, layers };
}

/**
 * The surrogate for stacks as built. An error may etch a pattern away or close its gaps, which no
 * surrogate about the pattern can follow, so such a stack goes to the model itself. A surrogate of
 * squares keeps the symmetry of its anchor, so for misregistration that anchor has none.
 */
export function asBuiltSurrogate(tolerances: StackTolerances | undefined): typeof surrogateOf {
  return (model, nominal, scope) => {
    const isShifted = canShift(nominal, tolerances) && !needsFullwave(nominal);
    const surrogate = surrogateOf(model, isShifted ? withoutSymmetry(nominal) : nominal, scope);
    const losesPattern = ({ layers }: Stack): boolean =>
      layers.some((layer, index) => isPatterned(layer) !== isPatterned(nominal.layers[index]));
    const interpolating: Surrogate['interpolating'] = (stacks) => {
      const sum = stacks.some(losesPattern) ? undefined : surrogate.interpolating?.(stacks);
      return (
        sum &&
        ((stack, weights) =>
          losesPattern(stack) ? model.sampler(stack, scope) : sum(stack, weights))
      );
    };
    return Object.assign(
      (stack: Stack) => (losesPattern(stack) ? model.sampler(stack, scope) : surrogate(stack)),
      { interpolating },
    );
  };
}
