import { InputError, SAMPLE, SPEED_OF_LIGHT, type Sampler, type Stack } from '@fss-stack/core';
import { travellingIndexSquared } from '@fss-stack/core/internal';
import type { Band } from '../design/design.js';
import { SampleBuffer, type IncidenceMask } from './limits.js';

/** Frequencies for each band of one incidence's mask: rising within a band, and one band after another. */
export interface FrequencyGrid {
  readonly frequenciesHz: Float64Array;
  /** Where each band begins, and then where the last one ends. */
  readonly starts: readonly number[];
}

export function gridOf(bands: readonly (readonly number[])[]): FrequencyGrid {
  const starts = [0];
  for (const band of bands) starts.push(starts[starts.length - 1] + band.length);
  return { frequenciesHz: Float64Array.from(bands.flat()), starts };
}

/** How many fringes the echo between the stack's two faces makes across a band. */
export function fringesAcross(stack: Stack, band: Band): number {
  let path = 0;
  for (const layer of stack.layers) {
    const medium = layer.kind === 'slab' ? layer : 'fill' in layer && layer.fill;
    const index = medium ? Math.sqrt(travellingIndexSquared(medium, band.toHz)) : 1;
    if ('thickness' in layer) path += (layer.thickness ?? 0) * index;
  }
  return (2 * path * (band.toHz - band.fromHz)) / SPEED_OF_LIGHT;
}

/** 1 for a band of an ordinary mask, and less for one of the many pieces of a target curve. */
export function samplingFactor(incidenceMask: IncidenceMask): number {
  return Math.min(1, 6 / incidenceMask.bands.length);
}

/**
 * Cuts a band into intervals, which narrow towards its edges as a filter's ripples do. `extraHz`
 * are added where they fall inside it.
 */
export function spreadOver(band: Band, intervals: number, extraHz: readonly number[]): number[] {
  const { fromHz, toHz } = band;
  if (fromHz === toHz) return [fromHz];
  const inside = extraHz.filter((frequency) => frequency > fromHz && frequency < toHz);
  for (let i = 1; i < intervals; i++) {
    const even = i / intervals;
    inside.push(fromHz + (toHz - fromHz) * (0.4 * even + 0.3 * (1 - Math.cos(Math.PI * even))));
  }
  const apart = 1e-11 * toHz;
  const distinct = inside
    .sort((a, b) => a - b)
    .filter((value, i) => value - (inside[i - 1] ?? fromHz) > apart && toHz - value > apart);
  return [fromHz, ...distinct, toHz];
}

/**
 * A resonance shows far outside its width, by a tail that falls only as 1/detuning. At
 * this relative error, one a million times narrower than its band still shows at the first samples.
 */
const SMOOTHNESS = 1e-5;
const FIRST_INTERVALS = 32;
const INTERVALS_PER_FRINGE = 12;
const MOST_FRINGES = 10_000;
/** Halving stops here, which only a response that is rough at every scale can reach. */
const MOST_SAMPLES = 1_000_000;
/**
 * Smaller values are followed to an absolute error, and not a relative one: of S11 and S21 for TE, for
 * TM, and for their cross-polar terms, which may be nothing but rounding.
 */
const FLOORS = [1e-2, 1e-8, 1e-2, 1e-8, 1e-2, 1e-2, 1e-2, 1e-2];

/** S11 and S21 of each wave that is followed, as real and imaginary parts. */
interface GridNode {
  readonly frequencyHz: number;
  readonly s: readonly number[];
  /** Whether the interval up to the next node is not yet known to be smooth. */
  rough: boolean;
}

/** The records of the waves that a grid must resolve, at some frequencies. */
type WaveSampler = (frequenciesHz: Float64Array) => readonly Float64Array[];

function nodesAt(frequenciesHz: readonly number[], wavesAt: WaveSampler): GridNode[] {
  const waves = wavesAt(Float64Array.from(frequenciesHz));
  return frequenciesHz.map((frequencyHz, index) => {
    const r = index * SAMPLE.stride + SAMPLE.s11;
    const t = index * SAMPLE.stride + SAMPLE.s21;
    const s: number[] = [];
    for (const wave of waves) s.push(wave[r], wave[r + 1], wave[t], wave[t + 1]);
    return { frequencyHz, s, rough: true };
  });
}

/** Whether the polynomial through the six nodes around an interval fails to predict its middle. */
function isUnresolved(middle: GridNode, nodes: readonly GridNode[], interval: number): boolean {
  const first = Math.max(0, Math.min(interval - 2, nodes.length - 6));
  const around = nodes.slice(first, first + 6);
  const error = [...middle.s];
  for (const node of around) {
    let lagrange = 1;
    for (const other of around) {
      if (other === node) continue;
      lagrange *= (middle.frequencyHz - other.frequencyHz) / (node.frequencyHz - other.frequencyHz);
    }
    for (let i = 0; i < error.length; i++) error[i] -= lagrange * node.s[i];
  }
  for (let i = 0; i < error.length; i += 2) {
    const size = Math.max(middle.s[i] ** 2 + middle.s[i + 1] ** 2, FLOORS[i >> 1] ** 2);
    if (error[i] ** 2 + error[i + 1] ** 2 > SMOOTHNESS ** 2 * size) return true;
  }
  return false;
}

function halveWhereRough(first: readonly number[], wavesAt: WaveSampler): number[] {
  let nodes = nodesAt(first, wavesAt);
  while (nodes.length < MOST_SAMPLES) {
    const rough: number[] = [];
    const middlesHz: number[] = [];
    for (let i = 0; i + 1 < nodes.length; i++) {
      const width = nodes[i + 1].frequencyHz - nodes[i].frequencyHz;
      if (!nodes[i].rough || width < 1e-11 * nodes[i].frequencyHz) continue;
      rough.push(i);
      middlesHz.push(nodes[i].frequencyHz + width / 2);
    }
    if (rough.length === 0) break;
    const middles = nodesAt(middlesHz, wavesAt);
    const merged: GridNode[] = [];
    for (let i = 0, next = 0; i < nodes.length; i++) {
      merged.push(nodes[i]);
      if (rough[next] !== i) continue;
      const middle = middles[next++];
      middle.rough = nodes[i].rough = isUnresolved(middle, nodes, i);
      merged.push(middle);
    }
    nodes = merged;
  }
  return nodes.map(({ frequencyHz }) => frequencyHz);
}

/** A grid that is fine enough, wherever it has to be, to show every feature of the response. */
export function resolvingGrid(
  stack: Stack,
  incidenceMask: IncidenceMask,
  sampler: Sampler,
): FrequencyGrid {
  const samples = new SampleBuffer();
  // Measured data has no tails: a spike may stand at any one of its rows.
  const rowsHz = stack.layers.flatMap((layer) =>
    'frequenciesHz' in layer ? layer.frequenciesHz : [],
  );
  const least = Math.max(5, FIRST_INTERVALS * samplingFactor(incidenceMask));
  return gridOf(
    incidenceMask.bands.map(({ band, lines }) => {
      const fringes = fringesAcross(stack, band);
      if (fringes > MOST_FRINGES) {
        const message =
          `The stack is so thick that its response has ${Math.round(fringes)} fringes in one band, ` +
          `and the limit is ${MOST_FRINGES}. Check the units of the thicknesses and frequencies.`;
        throw new InputError('too-large', message, `mask[${lines[0].bandIndex}]`);
      }
      const intervals = Math.ceil(least + INTERVALS_PER_FRINGE * fringes);
      const isProjected = lines.some(({ projection }) => projection);
      return halveWhereRough(spreadOver(band, intervals, rowsHz), (frequenciesHz) => {
        const { te, tm } = samples.take(sampler, frequenciesHz);
        return isProjected ? [te, tm, samples.cross.TE, samples.cross.TM] : [te, tm];
      });
    }),
  );
}
