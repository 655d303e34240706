import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SAMPLE, type WaveResponse } from '@fss-stack/core';
import { fullwave } from '@fss-stack/fullwave';
import type { Case } from './cases.js';

/** A case, and the full-wave solver's answer to it. */
export interface Sample extends Case {
  /** TE alone at normal incidence; otherwise TE and TM. */
  readonly waves: readonly WaveResponse[];
}

/** Where each S-parameter that is fitted sits in a sampler's output. */
export const FITTED_ENTRIES = [
  ['s11', SAMPLE.s11],
  ['s21', SAMPLE.s21],
  ['s22', SAMPLE.s22],
] as const;

/** Solves the cases, or reads them from `cacheFolder` if an earlier run left them there. */
export function samplesOf(
  name: string,
  cases: readonly Case[],
  tolerance: number,
  cacheFolder?: string,
): Sample[] {
  const path = cacheFolder && join(cacheFolder, `${name}.json`);
  if (path && existsSync(path)) return JSON.parse(readFileSync(path, 'utf8')) as Sample[];
  const samples = cases.map((one) => {
    const { results } = fullwave.solve(one.stack, one.frequenciesHz, [one.incidence], {
      tolerance,
    });
    return { ...one, waves: results.slice(0, one.incidence.thetaDeg === 0 ? 1 : 2) };
  });
  if (path) {
    mkdirSync(cacheFolder, { recursive: true });
    writeFileSync(path, JSON.stringify(samples));
  }
  return samples;
}
