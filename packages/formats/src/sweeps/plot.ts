import { InputError, type Response } from '@fss-stack/core';
import { quantityOfBand } from '@fss-stack/core/internal';
import { plotChart, type Panel } from '../rendering/plot/chart.js';
import {
  angleLabel,
  QUANTITY_VIEWS,
  quantityValues,
  type PanelQuantity,
} from '../rendering/plot/curves.js';
import { COLOR_COUNT, rampColor } from '../rendering/plot/markup.js';
import { extent, type Axis } from '../rendering/plot/scale.js';
import { directionsOf, projectionLabel, projectionsFor, termValues } from '../waves/terms.js';
import { unwrappedPhases, type ParameterSweep, type PointPhases } from './sweep.js';
import { shownValue, valueLabel, variableTitle, type SweptVariable } from './values.js';

export interface SweepPlotOptions {
  readonly quantities?: readonly PanelQuantity[];
  /** Colour maps, or curves. By default, maps where the curves would be too many to tell apart. */
  readonly map?: boolean;
  readonly frequencyUnit: string;
}

/** Up to this many values of a variable get a curve each. */
const FEW_VALUES = 8;
const MAX_MAPS = 12;
/** TE and TM share a curve where they are this close everywhere, in dB, % or degrees. */
const SAME_VALUE = 0.005;
/** A plot in dB reaches at least to the first of these, and at most to the second. */
const [SHALLOWEST_DB, DEEPEST_DB] = [-0.1, -60];
const HIGHEST_AXIAL_RATIO_DB = 10;

const UNWRAPPED: Partial<Record<PanelQuantity, keyof PointPhases>> = {
  reflectionPhase: 's11',
  transmissionPhase: 's21',
};

/** What one curve or map shows: one wave, at one value of each variable that is not on an axis. */
interface Slice {
  readonly label: string;
  /** `TE`, `TM`, or the name of a circular or slant wave. */
  readonly wave: string;
  /** One for each x, row after row. NaN where no point was solved. */
  readonly values: number[];
}

function defaultQuantities({ points, mask }: ParameterSweep): PanelQuantity[] {
  const waves = points.flatMap(({ response }) => response.results);
  const limited = mask.map(quantityOfBand);
  if (mask.some((band) => band.axialRatio)) return [...new Set(limited)];
  if (waves[0].s21.length > 0) return ['transmission', 'transmissionPhase'];
  const isLossy = waves.some((wave) =>
    quantityValues(wave, 'reflection').some((level) => level < -SAME_VALUE),
  );
  return isLossy ? ['reflectionPhase', 'reflection'] : ['reflectionPhase'];
}

/** A quantity of one point at each frequency, for each direction and each wave that shows it. */
function responseCurves(
  { results }: Response,
  quantity: PanelQuantity,
  phases: PointPhases,
  mask: ParameterSweep['mask'],
): { direction: string[]; wave: string; values: readonly number[] }[] {
  const parameter = UNWRAPPED[quantity];
  const angles = (['thetaDeg', 'phiDeg'] as const).filter((angle) =>
    results.some((wave) => wave[angle] !== results[0][angle]),
  );
  return directionsOf(results).flatMap((pair, d) => {
    const direction = angles.map(
      (a) => `${a === 'phiDeg' ? 'φ' : 'θ'} = ${angleLabel(pair[0][a])}`,
    );
    const plain = pair.map((wave, w) => ({
      direction,
      wave: wave.polarization as string,
      values: parameter ? phases[parameter][2 * d + w] : quantityValues(wave, quantity),
    }));
    if (parameter || quantity === 'groupDelay') return plain;
    return projectionsFor(quantity, mask).flatMap((projection) => {
      if (!projection) return plain;
      const values = termValues(pair, { quantity, ...projection });
      return { direction, wave: projectionLabel(projection), values };
    });
  });
}

const isNumeric = ({ values }: SweptVariable): boolean => typeof values[0] === 'number';

/** The indices of the variables for x and, in a map, y. Frequency is the last of the variables. */
function chooseAxes(variables: readonly SweptVariable[], map?: boolean): number[] {
  const rank = (variable: SweptVariable): number => {
    if (variable.values.length === 1) return 3;
    return isNumeric(variable) ? Number(variable.values.length <= FEW_VALUES) : 2;
  };
  const [x, y] = [...variables.keys()].sort((a, b) => rank(variables[a]) - rank(variables[b]));
  const yRank = y === undefined ? Infinity : rank(variables[y]);
  if (map && yRank > 1) {
    const message = 'A colour map needs two numbers that vary, of which one may be the frequency.';
    throw new InputError('invalid-chart', message);
  }
  return (map ?? yRank === 0) ? [x, y] : [x];
}

/** A variable along an axis: its places, rising, and the index among those of each of its values. */
function layOut(variable: SweptVariable): { axis: Axis; places: number[]; indexOf: number[] } {
  const shown = variable.values.map((_, i) => shownValue(variable, i));
  const numbers = shown.map((value, i) => (typeof value === 'number' ? value : i + 1));
  const places = [...new Set(numbers)].sort((a, b) => a - b);
  const indices = new Map(places.map((place, i) => [place, i]));
  const axis = isNumeric(variable)
    ? { label: variableTitle(variable) }
    : {
        label: `${variable.name}: ${shown.map((text, i) => `${i + 1} ${text}`).join(', ')}`,
        step: 1,
      };
  return { axis, places, indexOf: numbers.map((number) => indices.get(number) as number) };
}

/** Makes one slice of TE and TM where they agree in all. */
function mergePolarizations(slices: readonly Slice[]): readonly Slice[] {
  const [te, tm] = ['TE', 'TM'].map((name) => slices.filter(({ wave }) => wave === name));
  const differs = te.some(({ values }, s) =>
    values.some((value, i) => Math.abs(value - tm[s].values[i]) > SAME_VALUE),
  );
  if (differs) return slices;
  return slices
    .filter(({ wave }) => wave !== 'TM')
    .map((slice) => (slice.wave === 'TE' ? { ...slice, wave: 'TE and TM' } : slice));
}

function valueAxis(quantity: PanelQuantity, lists: readonly (readonly number[])[]): Axis {
  const { name, unit } = QUANTITY_VIEWS[quantity];
  const label = `${name} (${unit})`;
  const [least, greatest] = extent(lists);
  if (unit !== 'dB') return { label };
  if (quantity.endsWith('AxialRatio')) {
    const isCut = least < HIGHEST_AXIAL_RATIO_DB && greatest > HIGHEST_AXIAL_RATIO_DB;
    return { label, min: 0, ...(isCut && { max: HIGHEST_AXIAL_RATIO_DB }) };
  }
  if (least < DEEPEST_DB && greatest > DEEPEST_DB) return { label, min: DEEPEST_DB };
  const isFlat = least > SHALLOWEST_DB && greatest < SAME_VALUE;
  return isFlat ? { label, min: SHALLOWEST_DB, max: 0 } : { label };
}

/** A sweep as an SVG document, with its phases unwrapped. */
export function plotSweep(sweep: ParameterSweep, options: SweepPlotOptions): string {
  const { points } = sweep;
  const quantities = options.quantities ?? defaultQuantities(sweep);
  const frequencies = [...new Set(points.flatMap(({ response }) => response.frequenciesHz))];
  const frequencyIndex = new Map(frequencies.map((hertz, i) => [hertz, i]));
  const frequency = { name: 'Frequency', unit: options.frequencyUnit, values: frequencies };
  const variables = [...sweep.variables, frequency];
  const axes = chooseAxes(variables, options.map);
  const [x, y] = axes.map((i) => layOut(variables[i]));
  const size = x.places.length * (y?.places.length ?? 1);

  const phases = unwrappedPhases(sweep);
  const slicesOf = (quantity: PanelQuantity): readonly Slice[] => {
    const slices = new Map<string, Slice>();
    for (const [p, { at, response }] of points.entries()) {
      const curves = responseCurves(response, quantity, phases[p], sweep.mask);
      for (const [f, hertz] of response.frequenciesHz.entries()) {
        const indices = [...at, frequencyIndex.get(hertz) as number];
        const others = variables.flatMap((variable, i) =>
          axes.includes(i) || variable.values.length === 1 ? [] : valueLabel(variable, indices[i]),
        );
        const row = y ? y.indexOf[indices[axes[1]]] : 0;
        const cell = row * x.places.length + x.indexOf[indices[axes[0]]];
        for (const { direction, wave, values } of curves) {
          const label = [...others, ...direction].join(', ');
          const slice = slices.get(label + wave) ?? { label, wave, values: Array(size).fill(NaN) };
          slices.set(label + wave, slice);
          slice.values[cell] = values[f] ?? NaN;
        }
      }
    }
    return mergePolarizations([...slices.values()]);
  };

  const families = quantities.map(slicesOf);
  const waves = new Set(families.flat().map(({ wave }) => wave));
  const nameOf = ({ label, wave }: Slice): string =>
    [label, waves.size > 1 && wave].filter(Boolean).join(', ');
  // TE and TM share a colour, and a dash tells them apart.
  const colorKey = ({ label, wave }: Slice): string =>
    /^T[EM]$/.test(wave) ? label : label + wave;
  const colors = [...new Set(families.flat().map(colorKey))];
  const panels = quantities.flatMap((quantity, q): Panel[] => {
    const slices = families[q];
    const lists = slices.map(({ values }) => values);
    const [least, greatest] = extent(lists);
    if (least > greatest) {
      const message = `This stack has no ${QUANTITY_VIEWS[quantity].name.toLowerCase()} to plot.`;
      throw new InputError('invalid-chart', message);
    }
    const axis = valueAxis(quantity, lists);
    if (y) {
      // A bar that all but reaches 0 dB ends there, and so has that tick.
      const isNearZero = QUANTITY_VIEWS[quantity].unit === 'dB' && greatest > SHALLOWEST_DB;
      const max = isNearZero ? Math.max(greatest, 0) : greatest;
      const color = { min: least, max, ...axis };
      return slices.map((slice) => ({
        y: y.axis,
        series: [],
        map: { label: nameOf(slice), x: x.places, y: y.places, values: slice.values, color },
      }));
    }
    const series = slices.map((slice) => {
      const order = colors.indexOf(colorKey(slice));
      return {
        label: nameOf(slice) || undefined,
        x: x.places,
        y: slice.values,
        color: colors.length < COLOR_COUNT ? order : rampColor(order / (colors.length - 1)),
        dash: Number(slice.wave === 'TM'),
        markers: x.places.length <= FEW_VALUES,
      };
    });
    return [{ y: axis, series }];
  });
  const notes = [
    ...variables.flatMap((variable, i) =>
      variable.values.length === 1 && !axes.includes(i) ? valueLabel(variable, 0) : [],
    ),
    ...(waves.size === 1 ? waves : []),
    ...(sweep.model === 'fullwave' ? [] : [`${sweep.model} (approximate)`]),
    ...(panels.length > MAX_MAPS ? [`the first ${MAX_MAPS} of ${panels.length} maps`] : []),
  ];
  return plotChart({
    title: sweep.name,
    legendTitle: notes.join(', ') || undefined,
    x: x.axis,
    panels: panels.slice(0, MAX_MAPS),
  });
}
