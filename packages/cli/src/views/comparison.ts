import type { Stack, Warning } from '@fss-stack/core';
import { formatQuantity, type DataSet, type DesignFile } from '@fss-stack/formats';
import type {
  Comparison,
  DataMargin,
  FitResult,
  Trace,
  Values,
  Verdict,
} from '@fss-stack/optimizer';
import { describeLimits } from './margins.js';
import { fixed, frequency, frequencyRange, rounded, signed } from './numbers.js';

/** All that `fss compare` found. */
export interface Findings {
  readonly file: DesignFile;
  readonly data: DataSet;
  /** The fitted ones, after a fit. */
  readonly stack: Stack;
  readonly variables: Values;
  readonly comparison: Comparison;
  /** The design's. Absent where there is no mask. */
  readonly verdict?: Verdict;
  readonly dataMargins: readonly DataMargin[];
  readonly fit?: FitResult;
  readonly warnings: readonly Warning[];
}

/** A table as text, for the terminal and for the report. */
export interface TextTable {
  readonly title: string;
  readonly columns: string[];
  readonly rows: string[][];
}

/** Such as `TE 30°`. Empty for data at normal incidence that names no polarisation. */
export function waveLabel({ polarization, thetaDeg, phiDeg }: Trace): string {
  const angles = [thetaDeg && `${rounded(thetaDeg)}°`, phiDeg && `φ ${rounded(phiDeg)}°`];
  return [polarization, ...angles].filter(Boolean).join(' ');
}

/** Such as `S21 TE 30°`. */
export function traceLabel(trace: Trace): string {
  return `${trace.parameter.toUpperCase()} ${waveLabel(trace)}`.trim();
}

/** An error in S, which matters down to about 0.0001. */
export function errorText(error: number): string {
  return error >= 1e-3 || error === 0 ? error.toFixed(4) : error.toExponential(1);
}

function fitTable({ variables }: DesignFile, fit: FitResult): TextTable {
  const rows = variables
    .filter(({ name }) => fit.fitted.includes(name))
    .map(({ name, dimension, unit }) => {
      const show = (value: number, digits: number): string =>
        formatQuantity(value, dimension, { unit, digits });
      const bound = fit.atBounds.find((variable) => variable.name === name)?.bound;
      const error = Object.hasOwn(fit.standardErrors, name)
        ? `± ${show(fit.standardErrors[name], 2)}`
        : '';
      return [
        name,
        show(fit.start[name], 5),
        show(fit.variables[name], 5),
        error,
        bound ? `on its ${bound}` : '',
      ];
    });
  return {
    title: 'Fitted variables',
    columns: ['Variable', 'Before', 'Fitted', 'Standard error', ''],
    rows,
  };
}

function errorTable({ units }: DesignFile, { traces }: Comparison): TextTable {
  const rows = traces.map(({ data, ...trace }) => [
    traceLabel(data),
    `${data.frequenciesHz.length}`,
    errorText(trace.rmsError),
    `${errorText(trace.maxError)} at ${frequency(trace.worstFrequencyHz, units)}`,
    trace.rmsErrorDb === undefined ? '' : `${fixed(trace.rmsErrorDb)} dB`,
    trace.rmsPhaseErrorDeg === undefined ? '' : `${fixed(trace.rmsPhaseErrorDeg, 1)}°`,
  ]);
  const columns = ['Curve', 'Points', 'Rms error', 'Largest', 'Rms level', 'Rms phase'];
  return { title: 'Design against data', columns, rows };
}

function marginsTable(
  { units }: DesignFile,
  { bands }: Verdict,
  dataMargins: readonly DataMargin[],
): TextTable {
  const byBand = new Map(dataMargins.map((margin) => [margin.index, margin]));
  const show = ({ margin, unit, met }: Verdict['bands'][number]): string =>
    `${signed(margin)} ${unit} ${met ? 'met' : 'MISSED'}`;
  const rows = bands.map((band, index) => {
    const data = byBand.get(index);
    const ofData = data ? `${show(data)}${data.covered ? '' : ' (part of the band)'}` : 'no data';
    return [
      frequencyRange(band.fromHz, band.toHz, units),
      describeLimits(band),
      show(band),
      ofData,
    ];
  });
  return {
    title: 'Margins of design and data',
    columns: ['Band', 'Limit', 'Design', 'Data'],
    rows,
  };
}

/** The fitted variables, the errors and the margins, where there are any. */
export function comparisonTables({
  file,
  fit,
  comparison,
  verdict,
  dataMargins,
}: Findings): TextTable[] {
  return [
    ...(fit ? [fitTable(file, fit)] : []),
    errorTable(file, comparison),
    ...(verdict ? [marginsTable(file, verdict, dataMargins)] : []),
  ];
}
