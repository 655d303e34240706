import { SAMPLE, type Incidence } from '@fss-stack/core';
import type { Structure } from '../system/structure.js';
import type { Symmetry } from '../system/symmetry.js';
import { Network } from './network.js';
import { layoutOf } from './snapshot.js';
import type { Sweep } from './sweep.js';

/** Sweeps whose sheet matrices add up, each times its factor. The first gives the grating lobes. */
export type Blend = readonly (readonly [sweep: Sweep, factor: number])[];

/** An array for each incident polarisation. */
export type WavePair = Readonly<Record<'TE' | 'TM', Float64Array>>;

/**
 * A sampler that can also give the cross-polarised waves and the grating lobes' power, in `others`.
 */
export type FullSampler = (
  frequenciesHz: Float64Array,
  te: Float64Array,
  tm: Float64Array,
  others?: WavePair,
) => void;

/** Arrays for both polarisations at `count` frequencies. */
export function wavePair(count: number): WavePair {
  return {
    TE: new Float64Array(count * SAMPLE.stride),
    TM: new Float64Array(count * SAMPLE.stride),
  };
}

/** The response that follows from a sheet matrix. */
export function samplerOf(
  {
    structure,
    symmetry,
    incidence,
  }: { structure: Structure; symmetry: Symmetry; incidence: Incidence },
  blend: Blend,
): FullSampler {
  const layout = layoutOf(structure, symmetry);
  const networks = symmetry.channels.map(
    ({ polarizations }, channel) =>
      new Network(structure, incidence, polarizations, layout, channel),
  );
  // Measured data may tell the polarisations apart where the sheets do not.
  const hasData = structure.stack.layers.some((layer) => layer.kind === 'touchstone');
  const areAlike = symmetry.isotropic && !hasData;
  if (symmetry.isotropic && hasData) {
    networks.push(new Network(structure, incidence, ['TE'], layout, 0));
  }
  const state = { snapshot: new Float64Array(layout.lobesAt), length: 0 };

  return (frequenciesHz, te, tm, others) => {
    for (let index = 0; index < frequenciesHz.length; index++) {
      const hz = frequenciesHz[index];
      const length = (state.length = blend[0][0].lengthAt(hz));
      if (state.snapshot.length < length) state.snapshot = new Float64Array(length);
      const snapshot = state.snapshot.fill(0);
      for (let term = 0; term < blend.length; term++) {
        const wanted = term === 0 && length > layout.lobesAt ? length : layout.probesAt;
        blend[term][0].addTo(snapshot, wanted, hz, blend[term][1]);
      }
      for (const network of networks) {
        network.solve(hz, snapshot);
        for (let input = 0; input < network.polarizations.length; input++) {
          const wave = network.polarizations[input];
          network.write(
            input,
            state,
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
