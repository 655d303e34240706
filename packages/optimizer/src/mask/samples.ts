import { SAMPLE, type Sampler } from '@fss-stack/core';
import type { Track } from './track.js';

/** A sampler's output for both polarisations, in arrays that grow as needed and are used again. */
export class Samples {
  te = new Float64Array(0);
  tm = new Float64Array(0);
  private count = 0;

  /** Overwrites the samples. */
  take(sampler: Sampler, frequenciesHz: Float64Array): this {
    this.count = frequenciesHz.length * SAMPLE.stride;
    if (this.te.length < this.count) {
      this.te = new Float64Array(this.count);
      this.tm = new Float64Array(this.count);
    }
    if (this.count > 0) sampler(frequenciesHz, this.te, this.tm);
    return this;
  }

  of(track: Track): Float64Array {
    return track.polarization === 'TE' ? this.te : this.tm;
  }

  /** The tracks that tell something: at normal incidence, TM mostly repeats TE. */
  distinct(tracks: readonly Track[], alike: boolean): readonly Track[] {
    const { polarization } = tracks[0];
    return alike ? tracks.filter((track) => track.polarization === polarization) : tracks;
  }

  get polarizationsAlike(): boolean {
    const { te, tm } = this;
    for (let at = 0; at < this.count; at += SAMPLE.stride) {
      for (let i = at + SAMPLE.s11; i < at + SAMPLE.s21 + 2; i++) {
        if (!(Math.abs(te[i] - tm[i]) <= 1e-9 * Math.abs(te[i]))) return false;
      }
    }
    return true;
  }
}
