import { SAMPLE } from '@fss-stack/core';
import { type Ladder, ladderScattering } from './ladder.js';

/** Writes a ladder's response at each frequency, laid out as `SAMPLE` says. */
export function sweepLadder(ladder: Ladder, frequenciesHz: Float64Array, out: Float64Array): void {
  for (let i = 0; i < frequenciesHz.length; i++) {
    const { s11, s21, s12, s22 } = ladderScattering(ladder, frequenciesHz[i]);
    const lost = 1 - s11[0] ** 2 - s11[1] ** 2 - ladder.exit.power * (s21[0] ** 2 + s21[1] ** 2);
    out.set([...s11, ...s21, ...s12, ...s22, lost], i * SAMPLE.stride);
  }
}
