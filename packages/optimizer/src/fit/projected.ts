// Circular and slant waves of data that holds the complex S-parameters of TE and TM.
import { projectWaves } from '@fss-stack/core';
import type {
  Complex,
  Polarization,
  SParameters,
  WaveProjection,
  WaveResponse,
} from '@fss-stack/core';
import {
  fromPolar,
  incidenceOf,
  incidencesOf,
  isSameIncidence,
  toPolar,
  type Trace,
} from './trace.js';

/** Whether a trace is of this projection. */
export function hasProjection({ projection }: Trace, { incoming, into }: WaveProjection): boolean {
  return projection?.incoming === incoming && projection.into === into;
}

function valuesOf({ magnitude, phaseDeg }: Trace): Complex[] | undefined {
  return phaseDeg && magnitude?.map((size, at) => fromPolar(size, phaseDeg[at]));
}

/** One projection of the traces of one S-parameter at one incidence, where they determine it. */
function projected(traces: readonly Trace[], projection: WaveProjection): Trace | undefined {
  const own = (polarization: Polarization): Trace | undefined =>
    traces.find((trace) => !trace.projection && trace.polarization === polarization);
  const [te, tm] = [own('TE'), own('TM')];
  const [fromTe, fromTm] = [
    traces.find((trace) => hasProjection(trace, { incoming: 'TE', into: 'TM' })),
    traces.find((trace) => hasProjection(trace, { incoming: 'TM', into: 'TE' })),
  ];
  if (!te || !tm || !fromTe !== !fromTm) return undefined;
  const { parameter, frequenciesHz } = te;
  const isUsable = (trace?: Trace): boolean =>
    !trace || (Boolean(valuesOf(trace)) && trace.frequenciesHz.join() === frequenciesHz.join());
  if (![te, tm, fromTe, fromTm].every(isUsable)) return undefined;
  const parametersOf = (trace: Trace): SParameters => {
    const zeros = frequenciesHz.map((): Complex => [0, 0]);
    return { s11: zeros, s21: [], s12: [], s22: [], [parameter]: valuesOf(trace) };
  };
  const waveOf = (trace: Trace, polarization: Polarization, cross?: Trace): WaveResponse => ({
    ...incidenceOf(trace),
    ...parametersOf(trace),
    polarization,
    absorption: [],
    cross: cross && parametersOf(cross),
  });
  const values = projectWaves(waveOf(te, 'TE', fromTe), waveOf(tm, 'TM', fromTm), projection)[
    parameter
  ];
  return { parameter, ...incidenceOf(te), projection, frequenciesHz, ...toPolar(values) };
}

/**
 * The data's traces of one projection: at each incidence its own, or else one worked out from its
 * complex TE and TM. Cross-polar terms that the data lacks altogether are taken as zero.
 */
export function projectTraces(
  traces: readonly Trace[],
  parameter: Trace['parameter'],
  projection: WaveProjection,
): Trace[] {
  const same = traces.filter((trace) => trace.parameter === parameter);
  return incidencesOf(same).flatMap((incidence) => {
    const here = same.filter((trace) => isSameIncidence(incidenceOf(trace), incidence));
    const given = here.find((trace) => hasProjection(trace, projection));
    const isCross = [projection.incoming, projection.into].every(
      (wave) => wave === 'TE' || wave === 'TM',
    );
    return given ?? (isCross ? undefined : projected(here, projection)) ?? [];
  });
}
