import type { BandQuantity, Response, WaveProjection, WaveResponse } from '@fss-stack/core';
import { BAND_QUANTITIES, describeWaves, quantityOfBand } from '@fss-stack/core/internal';
import { incomingWaves, projectionOf } from '@fss-stack/core/internal';
import type { Band, Limit, Quantity } from '@fss-stack/optimizer';
import { capitalized } from '../../text/figures.js';
import { crossMatters, directionsOf, distinctProjections, measured } from '../../waves/terms.js';
import { projectionLabel, projectionsFor, termValues } from '../../waves/terms.js';
import type { Area } from './marks.js';
import { COLOR_COUNT, rampColor } from './markup.js';

/** What a panel of a response plot can show. */
export type PlotQuantity = Quantity | 'groupDelay';

/** A {@link PlotQuantity} or an axial ratio. */
export type PanelQuantity = BandQuantity | 'groupDelay';

interface QuantityView {
  readonly name: string;
  readonly shortName?: string;
  readonly unit: 'dB' | '%' | 'deg' | 'ns';
  readonly values: (wave: WaveResponse) => number[];
}

function viewOf(quantity: BandQuantity): QuantityView {
  const { label, shortLabel: shortName, unit, axialRatioOf } = BAND_QUANTITIES[quantity];
  const name = capitalized(label);
  // An axial ratio takes both of a direction's waves.
  return {
    name,
    shortName,
    unit,
    values: (wave) => (axialRatioOf ? [] : measured(wave, quantity)),
  };
}

/** In the order of the panels. */
export const QUANTITY_VIEWS: Readonly<Record<PanelQuantity, QuantityView>> = {
  ...(Object.fromEntries(
    (Object.keys(BAND_QUANTITIES) as BandQuantity[]).map((name) => [name, viewOf(name)]),
  ) as Record<BandQuantity, QuantityView>),
  groupDelay: {
    name: 'Group delay',
    unit: 'ns',
    values: (wave) => (wave.groupDelaySeconds ?? []).map((seconds) => 1e9 * seconds),
  },
};

/** The names of the panels that a response plot can have. */
export const PANEL_QUANTITIES = Object.keys(QUANTITY_VIEWS) as readonly PanelQuantity[];

/** Those that a single TE or TM wave has. */
export const PLOT_QUANTITIES = PANEL_QUANTITIES.filter(
  (name): name is PlotQuantity => !name.endsWith('AxialRatio'),
);

/**
 * A quantity at each frequency: magnitudes in dB, absorption in per cent, phases in degrees and group
 * delay in nanoseconds. Empty where the wave has none, such as transmission on a ground plane.
 */
export function quantityValues(wave: WaveResponse, quantity: PanelQuantity): number[] {
  return QUANTITY_VIEWS[quantity].values(wave);
}

/** One wave of one response, with how it is named and drawn in every panel. */
export interface WaveCurve {
  readonly label: string;
  readonly frequenciesHz: readonly number[];
  readonly wave: WaveResponse;
  /** The part of the label that names the model and the direction. */
  readonly origin: string;
  readonly color: number | string;
  readonly dash: number;
}

export const MODEL_NAMES = {
  fullwave: 'Full-wave',
  circuit: 'Circuit (approximate)',
  quasistatic: 'Quasistatic (approximate)',
} as const;

/** Closer than this in S, TE and TM are one line on any plot. */
const SAME_S = 1e-7;

function alike(a: WaveResponse, b: WaveResponse, within = SAME_S): boolean {
  return (['s11', 's21'] as const).every((name) =>
    a[name].every(([re, im], i) => Math.hypot(re - b[name][i][0], im - b[name][i][1]) < within),
  );
}

/** An angle for a label, such as `22.5°`. */
export function angleLabel(degrees: number): string {
  return `${Number(degrees.toPrecision(6))}°`;
}

const listed = (...words: (string | false)[]): string => words.filter(Boolean).join(', ');

interface DirectionGroup {
  readonly waves: WaveResponse[];
  /** Whether TE stands for TM too. */
  readonly merged: boolean;
  /** Whether one azimuth at normal incidence stands for all. */
  readonly anyAzimuth?: boolean;
}

/**
 * The waves of a response, gathered by direction, less each TM wave that repeats its TE. Normal
 * incidence stands once if its azimuths differ only by the solver's error.
 */
function byDirection({ results, errorEstimate = 0 }: Response): DirectionGroup[] {
  const directions = new Map<string, WaveResponse[]>();
  for (const wave of results) {
    const key = `${wave.thetaDeg} ${wave.phiDeg}`;
    directions.set(key, [...(directions.get(key) ?? []), wave]);
  }
  const groups = [...directions.values()].map((waves) => {
    const merged = waves.length > 1 && waves.every((wave) => alike(wave, waves[0]));
    return { waves: merged ? [waves[0]] : waves, merged };
  });
  const [first, ...others] = groups.filter(({ waves }) => waves[0].thetaDeg === 0);
  const isIsotropic =
    others.length > 0 &&
    !crossMatters(results.filter(({ thetaDeg }) => thetaDeg === 0)) &&
    [first, ...others].every(
      ({ waves, merged }) => merged && alike(waves[0], first.waves[0], SAME_S + errorEstimate),
    );
  if (!isIsotropic) return groups;
  return groups
    .filter((group) => !others.includes(group))
    .map((group) => ({ ...group, anyAzimuth: group === first }));
}

/**
 * Colour tells models and directions apart, and a dash marks TM. Where no TM curve needs the dash,
 * it tells the models apart too, for print in grey.
 */
export function curvesOf(responses: readonly Response[]): WaveCurve[] {
  const groups = responses.flatMap((response, order) =>
    byDirection(response).map((direction) => ({ ...direction, response, order })),
  );
  const all = groups.flatMap((group) => group.waves);
  const oblique = all.some((wave) => wave.thetaDeg !== 0);
  const skew = all.some((wave) => wave.phiDeg !== 0);
  const polarized = groups.some((group) => !group.merged);
  return groups.flatMap(({ waves, merged, anyAzimuth, response, order }, index) =>
    waves.map((wave) => {
      const origin = listed(
        (responses.length > 1 || all.length === 1) && MODEL_NAMES[response.model],
        oblique && `θ = ${angleLabel(wave.thetaDeg)}`,
        skew && !anyAzimuth && `φ = ${angleLabel(wave.phiDeg)}`,
      );
      return {
        label: listed(origin, !merged && wave.polarization),
        origin,
        frequenciesHz: response.frequenciesHz,
        wave,
        color: groups.length < COLOR_COUNT ? index : rampColor(index / (groups.length - 1)),
        dash: polarized ? Number(wave.polarization === 'TM') : order,
      };
    }),
  );
}

/** One line of one panel. */
export interface PanelCurve extends Omit<WaveCurve, 'wave' | 'origin'> {
  readonly quantity: PanelQuantity;
  readonly thetaDeg: number;
  readonly phiDeg: number;
  /** Absent for a co-polarised TE or TM wave. */
  readonly projection?: WaveProjection;
  readonly values: readonly number[];
}

const CROSS_POLAR: readonly WaveProjection[] = [
  { incoming: 'TE', into: 'TM' },
  { incoming: 'TM', into: 'TE' },
];

/**
 * The lines of some panels: the waves that the mask or the data names, or else TE and TM, with their
 * cross-polar terms where those matter. A line has the same label and style in every panel.
 */
export function panelCurves(
  responses: readonly Response[],
  quantities: readonly PanelQuantity[],
  mask: readonly Band[] = [],
  data: readonly { readonly quantity: PanelQuantity; readonly projection?: WaveProjection }[] = [],
): PanelCurve[] {
  const waves = curvesOf(responses);
  const directions = responses.flatMap(({ results }) => directionsOf(results));
  const isCrossed = crossMatters(directions.flat());
  const curves = quantities.flatMap((quantity) => {
    const ofData = data.filter((each) => each.quantity === quantity).map((each) => each.projection);
    const isLimited = mask.some((band) => quantityOfBand(band) === quantity);
    const ofMask =
      quantity === 'groupDelay' ? [undefined] : projectionsFor(quantity, mask, isCrossed);
    const wanted = [...(isLimited || ofData.length === 0 ? ofMask : []), ...ofData];
    const isPlain = wanted.includes(undefined);
    const isLevel = quantity === 'reflection' || quantity === 'transmission';
    return waves.flatMap(({ wave, origin, ...curve }): PanelCurve[] => {
      const line = { ...curve, quantity, thetaDeg: wave.thetaDeg, phiDeg: wave.phiDeg };
      const plain = isPlain ? [{ ...line, values: quantityValues(wave, quantity) }] : [];
      const pair = directions.find(([te]) => te === wave);
      if (!pair || quantity === 'groupDelay') return plain;
      const crossed = isPlain && isLevel && crossMatters(pair) ? CROSS_POLAR : [];
      const others = distinctProjections([...wanted, ...crossed]).flatMap((projection) => {
        if (!projection) return [];
        const label = listed(
          origin,
          projectionLabel(projection),
          projection.into === 'axialRatio' && 'axial ratio',
        );
        return {
          ...line,
          label,
          projection,
          values: termValues(pair, { ...projection, quantity }),
        };
      });
      return [...plain, ...others];
    });
  });
  return styledApart(curves.filter(({ values }) => values.length > 0));
}

/** Projections take colours of their own while there are enough, and else dashes of their own. */
function styledApart(curves: readonly PanelCurve[]): PanelCurve[] {
  const plain = curves.filter(({ projection }) => !projection);
  const others = curves.filter(({ projection }) => projection);
  const labels = [...new Set(others.map(({ label }) => label))];
  const kinds = [
    ...new Set(others.map(({ projection }) => projection && projectionLabel(projection))),
  ];
  const [colors, dashes] = (['color', 'dash'] as const).map(
    (key) => new Set(plain.map((curve) => curve[key])).size,
  );
  // Black is left for data.
  const hasColors = colors + labels.length < COLOR_COUNT;
  const styled = others.map((curve) => {
    const kind = kinds.indexOf(curve.projection && projectionLabel(curve.projection));
    if (!hasColors) return { ...curve, dash: dashes + kind };
    // Two terms are often equal, and a dash lets the first show through the second.
    return { ...curve, color: colors + labels.indexOf(curve.label), dash: kind % 2 };
  });
  return [...plain, ...styled];
}

const GREY = '#555555';

/** A limit at the two ends of its band. */
export function limitEnds(limit: Limit): readonly [number, number] {
  return typeof limit === 'number' ? [limit, limit] : limit;
}

/** The waves that a band is confined to, such as `TE, θ = 45°`; empty where it holds for all. */
export function bandScope(band: Band): string {
  const angles = band.thetaDeg && `θ = ${band.thetaDeg.map(angleLabel).join(', ')}`;
  return [describeWaves(band), angles].filter(Boolean).join(', ');
}

/** The lower and upper edges of each region that a band forbids. */
function regions(band: Band): Pick<Area, 'low' | 'high'>[] {
  const min = band.min === undefined ? undefined : limitEnds(band.min);
  const max = band.max === undefined ? undefined : limitEnds(band.max);
  if (min && max && QUANTITY_VIEWS[band.quantity].unit === 'deg') {
    // The allowed arc recurs every turn, so what lies between two of its copies is forbidden.
    const nearest = -Math.round(max[0] / 360);
    return [-1, 0, 1].map((turn) => ({
      low: max.map((value) => value + 360 * (nearest + turn)),
      high: min.map((value) => value + 360 * (nearest + turn + 1)),
    }));
  }
  return [
    ...(min ? [{ low: [-Infinity, -Infinity], high: min }] : []),
    ...(max ? [{ low: max, high: [Infinity, Infinity] }] : []),
  ];
}

/** The curve of a circular, slant or cross-polarised wave, if a band limits that one alone. */
function onlyCurveOf(band: Band, curves: readonly PanelCurve[]): PanelCurve | undefined {
  const limited = incomingWaves(band).map((incoming) => projectionOf(band, incoming));
  if (limited.length !== 1 || !limited[0]) return undefined;
  const label = projectionLabel(limited[0]);
  const own = curves.filter(
    ({ quantity, projection, thetaDeg }) =>
      quantity === quantityOfBand(band) &&
      projection &&
      projectionLabel(projection) === label &&
      (band.thetaDeg?.includes(thetaDeg) ?? true),
  );
  return own.length === 1 ? own[0] : undefined;
}

/**
 * What some bands of a mask forbid, over x = frequency / `unitHz`. A band for some waves alone is
 * paler, with a dash for each choice of waves. One for a single curve has that curve's colour.
 */
export function forbiddenAreas(
  bands: readonly Band[],
  unitHz: number,
  { mask = bands, curves = [] }: { mask?: readonly Band[]; curves?: readonly PanelCurve[] } = {},
): Area[] {
  const scopes = [...new Set(['', ...mask.map(bandScope)])];
  return bands.flatMap((band) => {
    const scope = bandScope(band);
    const curve = onlyCurveOf(band, curves);
    const waves = listed(scope, !!curve && !!band.axialRatio && 'axial ratio');
    return regions(band).map((region) => ({
      ...region,
      label: scope ? `Forbidden for ${waves}` : 'Forbidden by the mask',
      x: [band.fromHz / unitHz, band.toHz / unitHz],
      color: curve?.color ?? GREY,
      edge: scope ? 1 + ((scopes.indexOf(scope) - 1) % 3) : 0,
    }));
  });
}

/** Joins regions that meet end to end, such as the many short bands of a target curve. */
export function joinedAreas(areas: readonly Area[]): Area[] {
  const joined: (Area & Record<'x' | 'low' | 'high', number[]>)[] = [];
  const byEnd = new Map<string, (typeof joined)[number]>();
  for (const area of areas) {
    const keyAt = (i: number): string => {
      // ±∞ above or below a single limit; for a phase, the turn that the region lies in.
      const side = Math.floor((area.low[i] + area.high[i]) / 720);
      return `${area.label} ${side} ${area.x[i]}`;
    };
    // A region at one frequency must stay by itself, to be widened.
    const wide = area.x[0] < area.x[1];
    let run = wide ? byEnd.get(keyAt(0)) : undefined;
    if (run) byEnd.delete(keyAt(0));
    else joined.push((run = { ...area, x: [], low: [], high: [] }));
    for (const edge of ['x', 'low', 'high'] as const) run[edge].push(...area[edge]);
    if (wide) byEnd.set(keyAt(1), run);
  }
  return joined;
}
