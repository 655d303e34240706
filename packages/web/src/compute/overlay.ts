import type { Incidence, Polarization, Stack, WaveProjection } from '@fss-stack/core';
import { readData } from '@fss-stack/formats';
import { decibels, parsePortChoice, projectionLabel } from '@fss-stack/formats/internal';
import type { Quantity, Trace } from '@fss-stack/optimizer';
import { baseName, type Overlay } from '../storage/work.js';

export interface OverlayQuestion extends Overlay {
  readonly text: string;
  readonly stack?: Stack;
  readonly incidences?: readonly Incidence[];
}

/** Measured or simulated values, in dB or degrees. */
export interface DataCurve {
  readonly label: string;
  readonly quantity: Quantity;
  readonly polarization?: Polarization;
  /** Of a circular, slant or cross-polarised wave. */
  readonly projection?: WaveProjection;
  readonly thetaDeg?: number;
  readonly frequenciesHz: readonly number[];
  readonly values: readonly number[];
}

export interface OverlayReading {
  readonly fileName: string;
  readonly curves: readonly DataCurve[];
  readonly assumptions: readonly string[];
  readonly warnings: readonly string[];
  /** Why nothing could be read. */
  readonly problem?: string;
}

/** The plot shows what the incident side sees, and so leaves out S12 and S22. */
const PLOTTED = { s11: 'reflection', s21: 'transmission' } as const;

function curvesOfTrace(trace: Trace, source: string): DataCurve[] {
  const { parameter, polarization, projection, thetaDeg, frequenciesHz, magnitude, phaseDeg } =
    trace;
  if (parameter !== 's11' && parameter !== 's21') return [];
  const label = [
    source,
    thetaDeg && `${thetaDeg}°`,
    projection ? projectionLabel(projection) : polarization,
  ]
    .filter(Boolean)
    .join(' ');
  const common = { label, polarization, projection, thetaDeg, frequenciesHz };
  const quantity = PLOTTED[parameter];
  return [
    ...(magnitude ? [{ ...common, quantity, values: magnitude.map(decibels) }] : []),
    ...(phaseDeg ? [{ ...common, quantity: `${quantity}Phase` as const, values: phaseDeg }] : []),
  ];
}

export function readOverlay(question: OverlayQuestion): OverlayReading {
  const { fileName, text, ports, normalization, stack, incidences } = question;
  try {
    const choice = parsePortChoice({ ports, normalization });
    const { traces, assumptions, warnings } = readData(text, fileName, choice, {
      stack,
      incidences,
    });
    const curves = traces.flatMap((trace) => curvesOfTrace(trace, baseName(fileName)));
    return { fileName, curves, assumptions, warnings: warnings.map((warning) => warning.message) };
  } catch (error) {
    const problem = error instanceof Error ? error.message : String(error);
    return { fileName, curves: [], assumptions: [], warnings: [], problem };
  }
}
