import type { Incidence, SamplerScope } from '@fss-stack/core';
import type { Band, Requirements } from '../design.js';
import { Track } from './track.js';

/** The part of a mask that holds at one incidence, and so is served by one sampler. */
export interface View {
  readonly scope: SamplerScope;
  readonly bands: readonly { readonly band: Band; readonly tracks: readonly Track[] }[];
}

/** A band may name an angle that the design does not list; it then holds at each of its azimuths. */
function incidencesOf(band: Band, listed: readonly Incidence[]): readonly Incidence[] {
  return (
    band.thetaDeg?.flatMap((thetaDeg) => {
      const same = listed.filter((incidence) => Math.abs(incidence.thetaDeg - thetaDeg) < 1e-9);
      return same.length > 0 ? same : listed.map(({ phiDeg }) => ({ thetaDeg, phiDeg }));
    }) ?? listed
  );
}

function tracksOf(band: Band, bandIndex: number): Track[] {
  const polarizations = band.polarization ? [band.polarization] : (['TE', 'TM'] as const);
  return polarizations.flatMap((polarization) =>
    (['max', 'min'] as const).flatMap((side) => {
      const line = band[side];
      return line === undefined ? [] : [new Track(band, bandIndex, side, line, polarization)];
    }),
  );
}

function mergedIntervals(bands: readonly Band[]): [number, number][] {
  const intervals: [number, number][] = [];
  for (const { fromHz, toHz } of bands.toSorted((a, b) => a.fromHz - b.fromHz)) {
    const last = intervals.at(-1);
    if (last && fromHz <= last[1]) last[1] = Math.max(last[1], toHz);
    else intervals.push([fromHz, toHz]);
  }
  return intervals;
}

/** Sorts a mask by incidence. `tolerance` goes into each scope. */
export function viewsOf({ mask, incidences }: Requirements, tolerance?: number): View[] {
  const groups = new Map<string, { incidence: Incidence; indices: Set<number> }>();
  mask.forEach((band, index) => {
    for (const incidence of incidencesOf(band, incidences)) {
      const key = `${incidence.thetaDeg} ${incidence.phiDeg}`;
      const group = groups.get(key) ?? { incidence, indices: new Set() };
      groups.set(key, group);
      group.indices.add(index);
    }
  });
  return [...groups.values()].map(({ incidence, indices }) => {
    const bands = [...indices].map((i) => ({ band: mask[i], tracks: tracksOf(mask[i], i) }));
    const bandsHz = mergedIntervals(bands.map(({ band }) => band));
    return { scope: { incidence, bandsHz, tolerance }, bands };
  });
}
