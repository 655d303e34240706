import { InputError, SAMPLE, type Sampler, type Stack } from '@fss-stack/core';
import { fringesAcross, gridOf, shareOfSamples, spreadOver, type Grid } from './grid.js';
import { Samples } from './samples.js';
import type { View } from './views.js';

/**
 * A resonance betrays itself far outside its width, by a tail that falls only as 1/detuning. At
 * this relative error, one a million times narrower than its band still shows at the first samples.
 */
const SMOOTHNESS = 1e-5;
const FIRST_INTERVALS = 32;
const INTERVALS_PER_FRINGE = 12;
const MOST_FRINGES = 10_000;
/** Halving stops here, which only a response that is rough at every scale can reach. */
const MOST_SAMPLES = 1_000_000;
/** Smaller values of S11 and of S21 are followed to an absolute error, and not a relative one. */
const FLOORS = [1e-2, 1e-8];

/** S11 and S21 for TE, and then for TM, as real and imaginary parts. */
interface Node {
  readonly frequencyHz: number;
  readonly s: readonly number[];
  /** Whether the interval up to the next node is still in doubt. */
  rough: boolean;
}

function nodesAt(frequenciesHz: readonly number[], sampler: Sampler, samples: Samples): Node[] {
  const { te, tm } = samples.take(sampler, Float64Array.from(frequenciesHz));
  return frequenciesHz.map((frequencyHz, index) => {
    const r = index * SAMPLE.stride + SAMPLE.s11;
    const t = index * SAMPLE.stride + SAMPLE.s21;
    const s = [te[r], te[r + 1], te[t], te[t + 1], tm[r], tm[r + 1], tm[t], tm[t + 1]];
    return { frequencyHz, s, rough: true };
  });
}

/** Whether the polynomial through the six nodes around an interval fails to predict its middle. */
function surprises(middle: Node, nodes: readonly Node[], interval: number): boolean {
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
    const size = Math.max(middle.s[i] ** 2 + middle.s[i + 1] ** 2, FLOORS[(i >> 1) & 1] ** 2);
    if (error[i] ** 2 + error[i + 1] ** 2 > SMOOTHNESS ** 2 * size) return true;
  }
  return false;
}

function halveWhereRough(first: readonly number[], sampler: Sampler, samples: Samples): number[] {
  let nodes = nodesAt(first, sampler, samples);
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
    const middles = nodesAt(middlesHz, sampler, samples);
    const merged: Node[] = [];
    for (let i = 0, next = 0; i < nodes.length; i++) {
      merged.push(nodes[i]);
      if (rough[next] !== i) continue;
      const middle = middles[next++];
      middle.rough = nodes[i].rough = surprises(middle, nodes, i);
      merged.push(middle);
    }
    nodes = merged;
  }
  return nodes.map(({ frequencyHz }) => frequencyHz);
}

/** A grid that is fine enough, wherever it has to be, to show every feature of the response. */
export function resolvingGrid(stack: Stack, view: View, sampler: Sampler): Grid {
  const samples = new Samples();
  // Measured data has no tails: a spike may stand at any one of its rows.
  const rowsHz = stack.layers.flatMap((layer) =>
    'frequenciesHz' in layer ? layer.frequenciesHz : [],
  );
  const least = Math.max(5, FIRST_INTERVALS * shareOfSamples(view));
  return gridOf(
    view.bands.map(({ band, tracks }) => {
      const fringes = fringesAcross(stack, band);
      if (fringes > MOST_FRINGES) {
        const message =
          `The stack is so thick that its response has ${Math.round(fringes)} fringes in one band, ` +
          `and the limit is ${MOST_FRINGES}. Check the units of the thicknesses and frequencies.`;
        throw new InputError('too-large', message, `mask[${tracks[0].bandIndex}]`);
      }
      const intervals = Math.ceil(least + INTERVALS_PER_FRINGE * fringes);
      return halveWhereRough(spreadOver(band, intervals, rowsHz), sampler, samples);
    }),
  );
}
