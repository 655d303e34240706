import type { Stack, Warning } from '@fss-stack/core';
import { incomingWaves, needsCrossTerms } from '@fss-stack/core/internal';
import { projectionOf, quantityOfBand } from '@fss-stack/core/internal';
import {
  formatQuantity,
  writeValues,
  type DataSet,
  type DesignFile,
  type ResponsePlot,
} from '@fss-stack/formats';
import {
  bandJson,
  crossMatters,
  decibels,
  describeCoverage,
  markDesign,
  projectionLabel,
  provenance,
  spellWave,
  stackJson,
  toCsv,
  verdictJson,
  type CsvCell,
} from '@fss-stack/formats/internal';
import { projectTraces } from '@fss-stack/optimizer';
import type {
  Band,
  Comparison,
  DataMargin,
  FitResult,
  Trace,
  TraceComparison,
  Values,
  Verdict,
} from '@fss-stack/optimizer';
import type { CommandResult } from '../io/output-plan.js';
import { formatTable, paragraphs } from '../terminal/view.js';
import { describeLimits, modelLine, type TitledTable } from './margins.js';
import { fixed, frequency, frequencyRange, rounded, signed } from './numbers.js';

/** All that `fss compare` found. */
interface ComparisonFindings {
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

/** Such as `TE 30°`. Empty for data at normal incidence that names no polarisation. */
function waveLabel({ polarization, projection, thetaDeg, phiDeg }: Trace): string {
  const angles = [thetaDeg && `${rounded(thetaDeg)}°`, phiDeg && `φ ${rounded(phiDeg)}°`];
  return [projection ? projectionLabel(projection) : polarization, ...angles]
    .filter(Boolean)
    .join(' ');
}

/** Such as `S21 TE 30°`. */
function traceLabel(trace: Trace): string {
  return `${trace.parameter.toUpperCase()} ${waveLabel(trace)}`.trim();
}

/** An error in S, which matters down to about 0.0001. */
function errorText(error: number): string {
  return error >= 1e-3 || error === 0 ? error.toFixed(4) : error.toExponential(1);
}

function fitTable({ variables }: DesignFile, fit: FitResult): TitledTable {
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

function errorTable({ units }: DesignFile, { traces }: Comparison): TitledTable {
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
): TitledTable {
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
function comparisonTables({
  file,
  fit,
  comparison,
  verdict,
  dataMargins,
}: ComparisonFindings): TitledTable[] {
  return [
    ...(fit ? [fitTable(file, fit)] : []),
    errorTable(file, comparison),
    ...(verdict ? [marginsTable(file, verdict, dataMargins)] : []),
  ];
}

/** The data's verdict. It is met only where the data spans every band. */
function dataVerdict({
  dataMargins: bands,
  file,
}: ComparisonFindings): Verdict & { complete: boolean } {
  const inDb = bands.filter(({ unit }) => unit === 'dB').map(({ margin }) => margin);
  const complete = bands.filter(({ covered }) => covered).length === file.requirements.mask.length;
  const marginDb = inDb.length > 0 ? inDb.reduce((a, b) => Math.min(a, b)) : undefined;
  return {
    met: complete && bands.every(({ met }) => met),
    complete,
    marginDb,
    bands: bands.map(bandJson),
  };
}

function json(findings: ComparisonFindings): object {
  const { comparison, data, fit, verdict } = findings;
  return {
    model: comparison.response.model,
    errorEstimate: comparison.response.errorEstimate,
    data: data.source,
    rmsError: comparison.rmsError,
    maxError: comparison.maxError,
    variables: findings.variables,
    stack: stackJson(findings.stack),
    fit: fit && {
      fitted: fit.fitted,
      start: fit.start,
      standardErrors: fit.standardErrors,
      rmsErrorBefore: fit.before.rmsError,
      atBounds: fit.atBounds,
      stopped: fit.stopped,
      verified: fit.verified,
      seed: fit.seed,
      evaluations: fit.evaluations,
    },
    mask: verdict && verdictJson(verdict),
    dataMask: verdict && dataVerdict(findings),
    traces: comparison.traces.map(({ data: { magnitude, phaseDeg, ...wave }, ...errors }) => ({
      ...wave,
      data: { magnitude, phaseDeg },
      ...errors,
    })),
    assumptions: data.assumptions,
    warnings: findings.warnings,
  };
}

function csv(traces: readonly TraceComparison[]): string {
  const hasInto = traces.some(({ data }) => data.projection);
  const header = [
    ...['parameter', 'theta (deg)', 'phi (deg)', 'polarization', 'frequency (GHz)'],
    ...['data (dB)', 'design (dB)', 'data phase (deg)', 'design phase (deg)', 'error (linear)'],
    ...(hasInto ? ['into'] : []),
  ];
  const rows = traces.flatMap(({ data, design, errors }) =>
    data.frequenciesHz.map((hertz, at): CsvCell[] => [
      ...[data.parameter.toUpperCase(), data.thetaDeg, data.phiDeg],
      ...[data.projection ? spellWave(data.projection.incoming) : data.polarization, hertz / 1e9],
      ...[data.magnitude && decibels(data.magnitude[at]), decibels(design.magnitude[at])],
      ...[data.phaseDeg?.[at], design.phaseDeg[at], errors[at]],
      ...(hasInto ? [data.projection && `${data.projection.into}`] : []),
    ]),
  );
  return toCsv([header, ...rows]);
}

function curvesOf(trace: Trace): NonNullable<ResponsePlot['measured']> {
  const quantity = trace.parameter === 's11' ? 'reflection' : 'transmission';
  const { magnitude, phaseDeg, frequenciesHz, projection } = trace;
  const curve = { label: `Data ${waveLabel(trace)}`.trim(), frequenciesHz, projection };
  return [
    ...(magnitude ? [{ ...curve, quantity, values: magnitude.map(decibels) } as const] : []),
    ...(phaseDeg ? [{ ...curve, quantity: `${quantity}Phase`, values: phaseDeg } as const] : []),
  ];
}

/** The data's curves of the circular and slant waves that a mask limits, worked out from TE and TM. */
function derivedTraces(traces: readonly Trace[], mask: readonly Band[]): Trace[] {
  const all = mask
    .filter(({ quantity }) => quantity !== 'absorption')
    .flatMap((band) =>
      incomingWaves(band).flatMap((incoming) => {
        const projection = projectionOf(band, incoming);
        const parameter = band.quantity.startsWith('reflection') ? 's11' : 's21';
        return projection ? projectTraces(traces, parameter, projection) : [];
      }),
    )
    .filter((trace) => !traces.includes(trace));
  return [
    ...new Map(
      all.map((trace) => [`${traceLabel(trace)} ${trace.projection?.into}`, trace]),
    ).values(),
  ];
}

/** The waves that the data has, lit from the front. Phases are drawn where there is nothing else. */
function plot(findings: ComparisonFindings): ResponsePlot {
  const {
    comparison: { response, traces },
    file,
  } = findings;
  const front = traces.filter(({ data }) => data.parameter.endsWith('1'));
  const { mask } = file.requirements;
  const needsBoth = mask.some(needsCrossTerms);
  const results = response.results.filter((wave) =>
    traces.some(
      ({ data }) =>
        data.thetaDeg === wave.thetaDeg &&
        (needsBoth || (data.polarization ?? wave.polarization) === wave.polarization),
    ),
  );
  const curves = front.map(({ data }) => curvesOf(data));
  const panels = [...curves.map(([{ quantity }]) => quantity), ...mask.map(quantityOfBand)];
  const derived = derivedTraces(
    lacksCrossTerms(findings) ? [] : front.map(({ data }) => data),
    mask,
  ).flatMap(curvesOf);
  const errors = (front.length > 0 ? front : traces).map(({ data, errors: values }) => ({
    label: `Error in ${traceLabel(data)}`,
    frequenciesHz: data.frequenciesHz,
    values,
  }));
  return {
    responses: [{ ...response, results }],
    mask,
    panels,
    measured: [...curves.flat(), ...derived],
    errors: { axisLabel: 'Error in S (linear)', traces: errors },
  };
}

function summary(findings: ComparisonFindings): [label: string, text: string][] {
  const { comparison, fit, verdict } = findings;
  const before = fit ? `; ${errorText(fit.before.rmsError)} before the fit` : '';
  const stop = fit?.stopped ? ', which was stopped early' : '';
  const error = `${errorText(comparison.rmsError)}${before}${stop}`;
  if (!verdict) return [['Rms error in S', error]];
  const margin = ({ marginDb }: Verdict): string =>
    marginDb === undefined ? '' : `, margin ${signed(marginDb)} dB`;
  const data = dataVerdict(findings);
  const unjudged =
    data.bands.length > 0 ? 'met as far as the data goes' : 'the data covers no band';
  const outcome = data.met
    ? 'mask met'
    : data.bands.some(({ met }) => !met)
      ? 'mask missed'
      : unjudged;
  return [
    ['Rms error in S', error],
    ['Design', `mask ${verdict.met ? 'met' : 'missed'}${margin(verdict)}`],
    ['Data', `${outcome}${margin(data)}`],
  ];
}

/** Whether the design has cross-polar terms and the data none, so that it gives no other wave. */
function lacksCrossTerms({ data, comparison }: ComparisonFindings): boolean {
  return (
    crossMatters(comparison.response.results) && !data.traces.some(({ projection }) => projection)
  );
}

/** Says where the data's margins rest on cross-polar terms that it lacks, or drops them if those matter. */
function withCrossAssumed(findings: ComparisonFindings): ComparisonFindings {
  const { data, file, dataMargins } = findings;
  const isAssumed =
    !data.traces.some(({ projection }) => projection) &&
    derivedTraces(data.traces, file.requirements.mask).length > 0;
  if (!isAssumed) return findings;
  const isLacking = lacksCrossTerms(findings);
  const sentence = isLacking
    ? 'The design has cross-polar terms and the data has none, so it gives no circular or slant wave.'
    : "The data's circular and slant waves follow from its TE and TM, with no cross-polar terms.";
  return {
    ...findings,
    data: { ...data, assumptions: [...data.assumptions, sentence] },
    dataMargins: dataMargins.filter((band) => !isLacking || !needsCrossTerms(band)),
  };
}

/** Every form of the result of `fss compare`. */
export function comparisonOutput(given: ComparisonFindings): CommandResult {
  const findings = withCrossAssumed(given);
  const { file, data, stack, verdict, comparison, fit, warnings } = findings;
  const { model, errorEstimate } = comparison.response;
  const tables = comparisonTables(findings);
  return {
    warnings,
    notice: provenance(model, undefined, fit?.verified).notice,
    json: () => json(findings),
    csv: () => csv(comparison.traces),
    design: (options) =>
      markDesign(writeValues(file, findings.variables, options), fit ?? {}, options.format),
    plot: () => plot(findings),
    table: (view) =>
      paragraphs(
        view.style.bold(`${file.name ?? file.fileName} against ${data.source}`),
        ['Assumed:', ...data.assumptions.map((sentence) => `  ${sentence}`)].join('\n'),
        ...tables.map(({ columns, rows }) => formatTable(columns, rows, view)),
        [
          ...summary(findings).map(([label, text]) => view.style.bold(`${label}: ${text}`)),
          ...(verdict ? [describeCoverage(verdict) ?? []].flat() : []),
          modelLine(model, errorEstimate, view, fit?.verified),
        ].join('\n'),
      ),
    report: () => ({
      stack,
      verdict,
      facts: [['Data file', data.source], ...summary(findings)],
      tables: [
        ...tables,
        {
          title: 'Assumed about the data',
          columns: ['Assumption'],
          rows: data.assumptions.map((sentence) => [sentence]),
        },
      ],
    }),
  };
}
