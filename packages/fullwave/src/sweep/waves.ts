import { SAMPLE, type Incidence } from '@fss-stack/core';
import type { CrossSampler, CrossSamples } from '@fss-stack/core/internal';
import type { SortedStack } from '../floquet/structure.js';
import type { Channels } from '../floquet/discretisation.js';
import { BoundedCache } from '../numerics/cache.js';
import { FundamentalLine } from './fundamental-line.js';
import { layoutOf } from './sheet-matrix.js';
import { Termination } from './termination.js';
import type { AdaptiveSweep } from './adaptive-sweep.js';

/** Sweeps whose sheet matrices add up, each times its factor. The first gives the grating lobes. */
export type SweepSum = readonly (readonly [sweep: AdaptiveSweep, factor: number])[];

/** Arrays for both polarisations at `count` frequencies. */
export function wavePair(count: number): CrossSamples {
  return {
    TE: new Float64Array(count * SAMPLE.stride),
    TM: new Float64Array(count * SAMPLE.stride),
  };
}

/** What a sampler gives at some frequencies: TE and TM, and then the waves across each. */
export function samplesOf(sampler: CrossSampler, frequenciesHz: ArrayLike<number>): Float64Array[] {
  const [own, others] = [wavePair(frequenciesHz.length), wavePair(frequenciesHz.length)];
  sampler(Float64Array.from(frequenciesHz), own.TE, own.TM, others);
  return [own.TE, own.TM, others.TE, others.TM];
}

/** The response that follows from a sheet matrix. */
export function samplerOf(
  { structure, incidence }: { structure: SortedStack; incidence: Incidence },
  symmetry: Channels,
  sweeps: SweepSum,
): CrossSampler {
  const layout = layoutOf(structure, symmetry);
  const termination = new Termination(structure, layout);
  const networks = symmetry.channels.map(
    ({ polarizations }, channel) =>
      new FundamentalLine(structure, incidence, polarizations, termination.layout, channel),
  );
  // Measured data may tell the polarisations apart where the sheets do not.
  const hasData = structure.stack.layers.some((layer) => layer.kind === 'touchstone');
  const areAlike = symmetry.isotropic && !hasData;
  if (symmetry.isotropic && hasData) {
    networks.push(new FundamentalLine(structure, incidence, ['TE'], termination.layout, 0));
  }
  const state = { packed: new Float64Array(layout.lobesAt), length: 0 };

  return (frequenciesHz, te, tm, others) => {
    for (let index = 0; index < frequenciesHz.length; index++) {
      const hz = frequenciesHz[index];
      const length = (state.length = sweeps[0][0].lengthAt(hz));
      if (state.packed.length < length) state.packed = new Float64Array(length);
      const packed = state.packed.fill(0);
      for (let term = 0; term < sweeps.length; term++) {
        const wanted = term === 0 && length > layout.lobesAt ? length : layout.probesAt;
        sweeps[term][0].addTo(packed, wanted, hz, sweeps[term][1]);
      }
      const loaded = termination.apply(hz, state);
      for (const network of networks) {
        network.solve(hz, loaded.packed);
        for (let input = 0; input < network.polarizations.length; input++) {
          const wave = network.polarizations[input];
          network.write(
            input,
            loaded,
            index * SAMPLE.stride,
            wave === 'TE' ? te : tm,
            others?.[wave],
          );
        }
      }
    }
    if (!areAlike) return;
    te.set(tm.subarray(0, frequenciesHz.length * SAMPLE.stride));
    others?.TE.set(others.TM);
  };
}

/** What takes the first `length` numbers of a sweep to those of a sum. It is remembered for each frequency. */
export function correctionTo(sum: SweepSum, from: AdaptiveSweep, length: number): AdaptiveSweep {
  return from.remember((hz) => {
    const values = new Float64Array(length);
    for (const [sweep, factor] of sum) sweep.addTo(values, length, hz, factor);
    from.addTo(values, length, hz, -1);
    return values;
  });
}

/** Adds to any sampler the difference between two others, which is remembered for each frequency. */
export function correctedSampler(
  fine: CrossSampler,
  coarse: CrossSampler,
): (sampler: CrossSampler) => CrossSampler {
  const known = new BoundedCache<Float64Array[]>(() => 4 * SAMPLE.stride);
  const differenceAt = (hz: number): Float64Array[] => {
    const lower = samplesOf(coarse, [hz]);
    return samplesOf(fine, [hz]).map((values, array) =>
      values.map((value, at) => value - lower[array][at]),
    );
  };
  return (sampler) => (frequenciesHz, te, tm, others) => {
    for (const values of others ? [others.TE, others.TM] : []) values.fill(0);
    sampler(frequenciesHz, te, tm, others);
    const targets = others ? [te, tm, others.TE, others.TM] : [te, tm];
    frequenciesHz.forEach((hz, index) => {
      const differences = known.get(hz, () => differenceAt(hz));
      targets.forEach((target, array) => {
        differences[array].forEach((value, at) => (target[index * SAMPLE.stride + at] += value));
      });
    });
  };
}
