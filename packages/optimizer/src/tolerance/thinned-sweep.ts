// Many alike responses on one list of frequencies: each is sampled at some, and interpolated between them.
import { SAMPLE, type Sampler } from '@fss-stack/core';

/** The nodes of each polynomial. */
const STENCIL = 6;
/** The first nodes cut the list into so many intervals. */
const FIRST_INTERVALS = 16;

/** An error that is allowed: a share of the value, or `least` if that is more. */
interface Allowance {
  readonly share: number;
  readonly least: number;
}

/** Whether two waves agree at the frequency of this index. */
export function isNear(
  wave: Float64Array,
  truth: Float64Array,
  index: number,
  { share, least }: Allowance,
): boolean {
  const origin = index * SAMPLE.stride;
  for (let at = origin; at < origin + SAMPLE.absorption; at += 2) {
    const error = (wave[at] - truth[at]) ** 2 + (wave[at + 1] - truth[at + 1]) ** 2;
    const size = truth[at] ** 2 + truth[at + 1] ** 2;
    if (!(error <= Math.max(share ** 2 * size, least ** 2))) return false;
  }
  return true;
}

/** Gives the function that fills a wave from its values at some rising indices, which include both ends. */
function interpolation(
  frequenciesHz: Float64Array,
  nodes: readonly number[],
): (atNodes: Float64Array, wave: Float64Array) => void {
  const stencils = Array.from(frequenciesHz, (hz, index) => {
    const above = nodes.findIndex((node) => node >= index);
    if (nodes[above] === index) return { first: above, weights: [1] };
    const first = Math.max(0, Math.min(above - STENCIL / 2, nodes.length - STENCIL));
    const around = nodes.slice(first, first + STENCIL).map((node) => frequenciesHz[node]);
    const weights = around.map((own) =>
      around.reduce(
        (all, other) => (other === own ? all : (all * (hz - other)) / (own - other)),
        1,
      ),
    );
    return { first, weights };
  });
  const { stride } = SAMPLE;
  return (atNodes, wave) => {
    stencils.forEach(({ first, weights }, index) => {
      for (let part = 0; part < stride; part++) {
        let sum = 0;
        for (let n = 0; n < weights.length; n++)
          sum += weights[n] * atNodes[(first + n) * stride + part];
        wave[index * stride + part] = sum;
      }
    });
  };
}

/** The middles of the intervals in which the polynomials miss any of some waves. */
function missingNodes(
  frequenciesHz: Float64Array,
  nodes: readonly number[],
  waves: readonly Float64Array[],
  allowed: Allowance,
): Set<number> {
  const { stride } = SAMPLE;
  const fill = interpolation(frequenciesHz, nodes);
  const atNodes = new Float64Array(nodes.length * stride);
  const filled = new Float64Array(frequenciesHz.length * stride);
  const missing = new Set<number>();
  for (const wave of waves) {
    nodes.forEach((node, n) =>
      atNodes.set(wave.subarray(node * stride, (node + 1) * stride), n * stride),
    );
    fill(atNodes, filled);
    for (let n = 1; n < nodes.length; n++) {
      for (let index = nodes[n - 1] + 1; index < nodes[n]; index++)
        if (!isNear(filled, wave, index, allowed)) missing.add((nodes[n - 1] + nodes[n]) >> 1);
    }
  }
  return missing;
}

/**
 * Wraps samplers so that they solve only as many of some rising frequencies as the `tests` need, which
 * are waves at all of them. A wrapped sampler knows no other frequencies, and no cross-polar terms.
 */
export function thinnedSweep(
  frequenciesHz: Float64Array,
  tests: readonly Float64Array[],
  allowed: Allowance,
): (sampler: Sampler) => Sampler {
  if (new Set(frequenciesHz).size < frequenciesHz.length) return (sampler) => sampler;
  const last = frequenciesHz.length - 1;
  const spread = (_: unknown, n: number): number => Math.round((n * last) / FIRST_INTERVALS);
  let nodes: number[] = [];
  let missing = new Set(Array.from({ length: FIRST_INTERVALS + 1 }, spread));
  while (missing.size > 0) {
    nodes = [...nodes, ...missing].sort((a, b) => a - b);
    missing = missingNodes(frequenciesHz, nodes, tests, allowed);
  }
  const fill = interpolation(frequenciesHz, nodes);
  const nodesHz = Float64Array.from(nodes, (node) => frequenciesHz[node]);
  const [ofTe, ofTm] = [0, 1].map(() => new Float64Array(nodes.length * SAMPLE.stride));
  return (sampler) => (_, te, tm) => {
    sampler(nodesHz, ofTe, ofTm);
    fill(ofTe, te);
    fill(ofTm, tm);
  };
}
