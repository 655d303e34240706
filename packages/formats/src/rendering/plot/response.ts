import { InputError, type Response, type WaveProjection } from '@fss-stack/core';
import { BAND_QUANTITIES, quantityOfBand } from '@fss-stack/core/internal';
import type { Band } from '@fss-stack/optimizer';
import { plotChart, type Chart, type Panel } from './chart.js';
import {
  curvesOf,
  forbiddenAreas,
  joinedAreas,
  limitEnds,
  MODEL_NAMES,
  PANEL_QUANTITIES,
  panelCurves,
  QUANTITY_VIEWS,
  quantityValues,
  type PlotQuantity,
  type PanelCurve,
  type PanelQuantity,
} from './curves.js';
import type { Area, Series } from './marks.js';
import { BLACK, COLOR_COUNT } from './markup.js';
import { extent, roundStep, type Axis } from './scale.js';

type ValueExtent = Pick<Axis, 'min' | 'max' | 'step'>;

function limitsOf(band: Band): number[] {
  return [band.min, band.max].flatMap((limit) => (limit === undefined ? [] : limitEnds(limit)));
}

/** Shows every limit with room beyond it, and does not follow a null down without end. */
function decibelRange(
  data: readonly (readonly number[])[],
  limits: readonly number[],
): ValueExtent {
  const [lowest, highest] = extent(data);
  const [lowestLimit, highestLimit] = extent([limits]);
  const top = Math.max(highest, highestLimit);
  const floor = Math.min(10 * Math.round(top / 10) - 60, highest - 20, lowestLimit - 20);
  const bottom = Math.min(Math.max(lowest, floor), lowestLimit - 0.15 * (top - lowestLimit) || top);
  const step = roundStep(Math.max(top - bottom, 0.05) / 6);
  const max = step * Math.ceil(top / step - 0.01);
  // A pass band lies along 0 dB, and would hide under the frame.
  return { min: step * Math.floor(bottom / step + 1e-9), max: max + step / 5, step };
}

/** An axial ratio above this many dB is as good as linear, unless a limit lies there. */
const HIGHEST_AXIAL_RATIO = 10;

/** The top of an axis from 0 dB: room above every limit, but no following a linear wave up. */
export function axialRatioTop(
  data: readonly (readonly number[])[],
  limits: readonly number[],
): number {
  const [[lowest, highest], [, highestLimit]] = [extent(data), extent([[0, ...limits]])];
  const cap = Math.max(highestLimit > 0 ? 4 * highestLimit : HIGHEST_AXIAL_RATIO, 1.5 * lowest);
  return Math.max(Math.min(highest, cap), 1.25 * highestLimit, 0.1);
}

/** One turn: from 0° where a band's arc holds ±180°, so that the curve does not jump inside it. */
function phaseRange(bands: readonly Band[]): ValueExtent {
  const arcs = bands.every((band) => band.min !== undefined && band.max !== undefined);
  const straddles = bands.some((band) => limitsOf(band).some((limit) => Math.abs(limit) >= 180));
  const min = arcs && straddles ? 0 : -180;
  return { min, max: min + 360, step: 90 };
}

/** The axis of a panel that shows these values and bands. */
function valueAxis(
  quantity: PanelQuantity,
  data: readonly (readonly number[])[],
  bands: readonly Band[],
): Axis {
  const { name, shortName, unit } = QUANTITY_VIEWS[quantity];
  const isAxialRatio = quantity.endsWith('AxialRatio');
  const label = `${isAxialRatio ? shortName : name} (${unit})`;
  const limits = bands.flatMap(limitsOf);
  if (unit === 'deg') return { label, ...phaseRange(bands) };
  const [lowest, highest] = extent([...data, limits]);
  if (lowest > highest) return { label };
  if (isAxialRatio) {
    const top = axialRatioTop(data, limits);
    const step = roundStep(top / 5);
    return { label, min: 0, max: step * (Math.ceil(top / step - 1e-6) + 0.2), step };
  }
  if (unit === 'dB') return { label, ...decibelRange(data, limits) };
  if (unit !== '%') return { label };
  const step = roundStep(Math.max(highest, 1) / 5);
  return { label, min: 0, max: step * (Math.ceil(Math.max(highest, 1) / step - 1e-6) + 0.2), step };
}

const turnsAbove = (degrees: number, min: number): number => Math.floor((degrees - min) / 360);

/** A phase curve within the turn from `min`. It leaves by one edge and comes back by the other. */
function wrapSeries(series: Series, min: number): Series {
  const [x, y]: number[][] = [[], []];
  series.y.forEach((degrees, i) => {
    const value = degrees - 360 * turnsAbove(degrees, min);
    const before = y.at(-1);
    if (before !== undefined && Math.abs(value - before) > 180 && series.line !== false) {
      const turn = 360 * Math.sign(value - before);
      x.push(series.x[i], NaN, series.x[i - 1]);
      y.push(value - turn, NaN, before + turn);
    }
    x.push(series.x[i]);
    y.push(value);
  });
  return { ...series, x, y };
}

/** A spread of phase made continuous, with a copy for each turn that shows above `min`. */
function wrapArea(area: Area, min: number): Area {
  let before = area.low[0];
  const low = area.low.map(
    (degrees) => (before = degrees - 360 * turnsAbove(degrees, before - 180)),
  );
  const high = low.map((degrees, i) => degrees + area.high[i] - area.low[i]);
  const [first, last] = extent([low, high]).map((degrees) => turnsAbove(degrees, min));
  const turns = Array.from({ length: last - first + 1 }, (_, i) => first + i);
  const copies = (edge: readonly number[]): number[] =>
    turns.flatMap((turn) => [...edge.map((degrees) => degrees - 360 * turn), NaN]);
  return {
    ...area,
    x: turns.flatMap(() => [...area.x, NaN]),
    low: copies(low),
    high: copies(high),
  };
}

/** A labelled curve over frequency. */
export interface PlotTrace {
  readonly label: string;
  readonly frequenciesHz: readonly number[];
  readonly values: readonly number[];
  /** Of data that is no co-polarised TE or TM wave. The design's curve of it is drawn too. */
  readonly projection?: WaveProjection;
}

/** What a plot of a response shows. Values are in dB, per cent, degrees or nanoseconds. */
export interface ResponsePlot {
  readonly title?: string;
  /** The response that is judged, and then those of other models to lay under it. */
  readonly responses: readonly Response[];
  /** What it forbids is shaded. */
  readonly mask?: readonly Band[];
  /** The panels. By default reflection, transmission, and what the mask or the data has. */
  readonly quantities?: readonly PlotQuantity[];
  /** In place of `quantities`, where an axial ratio is among them. */
  readonly panels?: readonly PanelQuantity[];
  /** Data from elsewhere, each curve in the panel of its quantity. */
  readonly measured?: readonly (PlotTrace & { readonly quantity: PlotQuantity })[];
  /** A last panel, for how far the data lies from the design. */
  readonly errors?: { readonly axisLabel: string; readonly traces: readonly PlotTrace[] };
  /** Bands around the curves, such as the spread of a Monte Carlo run. */
  readonly spread?: readonly {
    readonly label: string;
    readonly quantity: PlotQuantity;
    readonly frequenciesHz: readonly number[];
    readonly low: readonly number[];
    readonly high: readonly number[];
  }[];
}

const FREQUENCY_UNITS = [
  ['THz', 1e12],
  ['GHz', 1e9],
  ['MHz', 1e6],
  ['kHz', 1e3],
] as const;

/** Up to this many samples, a curve is a few solved points, and shows them. */
const FEW_POINTS = 20;

/** x in units of `unitHz`, rising, and a function that puts values into the same order. */
function alongFrequency(
  frequenciesHz: readonly number[],
  unitHz: number,
): { x: number[]; sorted: (values: readonly number[]) => number[] } {
  const order = [...frequenciesHz.keys()].sort((a, b) => frequenciesHz[a] - frequenciesHz[b]);
  const sorted = (values: readonly number[]): number[] => {
    if (values.length === order.length) return order.map((i) => values[i]);
    const message = `A curve has ${values.length} values for ${order.length} frequencies.`;
    throw new InputError('invalid-plot', message);
  };
  return { x: sorted(frequenciesHz).map((hertz) => hertz / unitHz), sorted };
}

function traceSeries(trace: PlotTrace, unitHz: number): Series {
  const { x, sorted } = alongFrequency(trace.frequenciesHz, unitHz);
  return { label: trace.label, x, y: sorted(trace.values), markers: x.length <= FEW_POINTS };
}

/** The data, each curve under the name of its panel. */
function measuredOf({ measured = [] }: ResponsePlot): (PlotTrace & { quantity: PanelQuantity })[] {
  return measured.flatMap((trace): (PlotTrace & { quantity: PanelQuantity })[] => {
    const { quantity, projection } = trace;
    if (projection?.into !== 'axialRatio') return [trace];
    const hasRatio = quantity === 'reflection' || quantity === 'transmission';
    return hasRatio ? [{ ...trace, quantity: `${quantity}AxialRatio` }] : [];
  });
}

function chosenQuantities(plot: ResponsePlot): readonly PanelQuantity[] {
  const [wave] = plot.responses[0].results;
  const has = (quantity: PanelQuantity): boolean =>
    quantity === 'groupDelay'
      ? quantityValues(wave, quantity).length > 0
      : wave[BAND_QUANTITIES[quantity].parameter ?? 's11'].length > 0;
  const chosen = plot.panels ?? plot.quantities;
  if (!chosen?.length) {
    const named = [
      ...(plot.mask ?? []).map(quantityOfBand),
      ...measuredOf(plot).map(({ quantity }) => quantity),
    ];
    const wanted = new Set(['reflection', 'transmission', ...named]);
    return PANEL_QUANTITIES.filter((quantity) => wanted.has(quantity) && has(quantity));
  }
  for (const quantity of chosen) {
    if (!PANEL_QUANTITIES.includes(quantity)) {
      const message = `There is no plot of "${quantity}". Choose from ${PANEL_QUANTITIES.join(', ')}.`;
      throw new InputError('invalid-plot', message, 'quantities');
    }
    if (has(quantity)) continue;
    const cause =
      quantity === 'groupDelay'
        ? 'the response was solved without it'
        : 'nothing passes a ground plane';
    throw new InputError(
      'invalid-plot',
      `There is no ${quantity} to plot: ${cause}.`,
      'quantities',
    );
  }
  return [...new Set(chosen)];
}

/** Data takes black first, and then the palette from its far end, away from the design's colours. */
function dataColor(plot: ResponsePlot, label: string): number {
  const traces = [...(plot.measured ?? []), ...(plot.errors?.traces ?? [])];
  return BLACK - ([...new Set(traces.map((trace) => trace.label))].indexOf(label) % COLOR_COUNT);
}

function quantityPanel(
  plot: ResponsePlot,
  curves: readonly PanelCurve[],
  quantity: PanelQuantity,
  unitHz: number,
): Panel {
  const own = <T extends { quantity: PanelQuantity }>(items: readonly T[] = []): T[] =>
    items.filter((item) => item.quantity === quantity);
  const solved = own(curves).map((curve): Series => {
    return { ...traceSeries(curve, unitHz), color: curve.color, dash: curve.dash };
  });
  const measured = own(measuredOf(plot)).map((trace): Series => {
    return { ...traceSeries(trace, unitHz), color: dataColor(plot, trace.label), dash: 2 };
  });
  let spread = own(plot.spread).map(({ label, frequenciesHz, low, high }): Area => {
    const { x, sorted } = alongFrequency(frequenciesHz, unitHz);
    return { label, x, low: sorted(low), high: sorted(high) };
  });
  let series = [...solved, ...measured];
  const bands = (plot.mask ?? []).filter((band) => quantityOfBand(band) === quantity);
  const data = [...series.map((s) => s.y), ...spread.flatMap((area) => [area.low, area.high])];
  const y = valueAxis(quantity, data, bands);
  if (QUANTITY_VIEWS[quantity].unit === 'deg') {
    series = series.map((curve) => wrapSeries(curve, y.min ?? 0));
    spread = spread.map((area) => wrapArea(area, y.min ?? 0));
  }
  const forbidden = forbiddenAreas(bands, unitHz, { mask: plot.mask, curves });
  return { y, series, areas: [...joinedAreas(forbidden), ...spread] };
}

export function responseChart(plot: ResponsePlot): Chart {
  if (!plot.responses[0]?.results.length || plot.responses[0].frequenciesHz.length === 0) {
    throw new InputError('invalid-plot', 'A plot needs a response.', 'responses');
  }
  const sweeps = [...plot.responses, ...(plot.measured ?? [])].map((item) => item.frequenciesHz);
  const [lowestHz, highestHz] = extent(sweeps);
  const [unit, unitHz] = FREQUENCY_UNITS.find(([, hertz]) => highestHz >= 1.5 * hertz) ?? ['Hz', 1];
  const quantities = chosenQuantities(plot);
  const curves = panelCurves(plot.responses, quantities, plot.mask, [
    ...measuredOf(plot),
    ...(plot.spread ?? []),
  ]);
  const panels = quantities.map((name) => quantityPanel(plot, curves, name, unitHz));
  if (plot.errors) {
    const series = plot.errors.traces.map((trace) => ({
      ...traceSeries(trace, unitHz),
      color: dataColor(plot, trace.label),
    }));
    panels.push({ y: { label: plot.errors.axisLabel }, series });
  }
  const x = { label: `Frequency (${unit})`, min: lowestHz / unitHz, max: highestHz / unitHz };
  const shared = plot.responses.length === 1 && curvesOf(plot.responses).length > 1;
  const legendTitle = shared ? MODEL_NAMES[plot.responses[0].model] : undefined;
  return { title: plot.title, legendTitle, x, panels };
}

/** A response against its mask as an SVG document, 180 mm wide, with one panel a quantity. */
export function plotResponse(plot: ResponsePlot): string {
  return plotChart(responseChart(plot));
}
