import { writeValues, type ResponsePlot } from '@fss-stack/formats';
import { provenance, stackJson, toCsv, type CsvCell } from '@fss-stack/formats/internal';
import type { Trace, TraceComparison, Verdict } from '@fss-stack/optimizer';
import type { CommandResult } from './io/deliver.js';
import { formatTable, paragraphs } from './terminal/table.js';
import {
  comparisonTables,
  errorText,
  traceLabel,
  waveLabel,
  type Findings,
} from './views/comparison.js';
import { modelLine } from './views/margins.js';
import { signed } from './views/numbers.js';

const decibels = (magnitude: number): number => 20 * Math.log10(Math.max(magnitude, 1e-15));

/** The data's verdict. It is met only where the data spans every band. */
function dataVerdict({ dataMargins: bands, file }: Findings): Verdict & { complete: boolean } {
  const inDb = bands.filter(({ unit }) => unit === 'dB').map(({ margin }) => margin);
  const complete = bands.filter(({ covered }) => covered).length === file.requirements.mask.length;
  const marginDb = inDb.length > 0 ? inDb.reduce((a, b) => Math.min(a, b)) : undefined;
  return { met: complete && bands.every(({ met }) => met), complete, marginDb, bands };
}

function json(findings: Findings): object {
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
      seed: fit.seed,
      evaluations: fit.evaluations,
    },
    mask: verdict,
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
  const header = [
    ...['parameter', 'theta (deg)', 'phi (deg)', 'polarization', 'frequency (GHz)'],
    ...['data (dB)', 'design (dB)', 'data phase (deg)', 'design phase (deg)', 'error (linear)'],
  ];
  const rows = traces.flatMap(({ data, design, errors }) =>
    data.frequenciesHz.map((hertz, at): CsvCell[] => [
      ...[data.parameter.toUpperCase(), data.thetaDeg, data.phiDeg, data.polarization, hertz / 1e9],
      ...[data.magnitude && decibels(data.magnitude[at]), decibels(design.magnitude[at])],
      ...[data.phaseDeg?.[at], design.phaseDeg[at], errors[at]],
    ]),
  );
  return toCsv([header, ...rows]);
}

function curvesOf(trace: Trace): NonNullable<ResponsePlot['measured']> {
  const quantity = trace.parameter === 's11' ? 'reflection' : 'transmission';
  const { magnitude, phaseDeg, frequenciesHz } = trace;
  const curve = { label: `Data ${waveLabel(trace)}`.trim(), frequenciesHz };
  return [
    ...(magnitude ? [{ ...curve, quantity, values: magnitude.map(decibels) } as const] : []),
    ...(phaseDeg ? [{ ...curve, quantity: `${quantity}Phase`, values: phaseDeg } as const] : []),
  ];
}

/** The waves that the data has, lit from the front. Phases are drawn where there is nothing else. */
function plot({ comparison: { response, traces }, file }: Findings): ResponsePlot {
  const front = traces.filter(({ data }) => data.parameter.endsWith('1'));
  const results = response.results.filter((wave) =>
    traces.some(
      ({ data }) =>
        data.thetaDeg === wave.thetaDeg &&
        (data.polarization ?? wave.polarization) === wave.polarization,
    ),
  );
  const curves = front.map(({ data }) => curvesOf(data));
  const { mask } = file.requirements;
  const quantities = [...curves.map(([first]) => first), ...mask].map(({ quantity }) => quantity);
  const errors = (front.length > 0 ? front : traces).map(({ data, errors: values }) => ({
    label: `Error in ${traceLabel(data)}`,
    frequenciesHz: data.frequenciesHz,
    values,
  }));
  return {
    responses: [{ ...response, results }],
    mask,
    quantities,
    measured: curves.flat(),
    errors: { axisLabel: 'Error in S (linear)', traces: errors },
  };
}

function summary(findings: Findings): [label: string, text: string][] {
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

/** Every form of the result of `fss compare`. */
export function comparisonOutput(findings: Findings): CommandResult {
  const { file, data, stack, verdict, comparison, warnings } = findings;
  const { model, errorEstimate } = comparison.response;
  const tables = comparisonTables(findings);
  return {
    warnings,
    notice: provenance(model).notice,
    json: () => json(findings),
    csv: () => csv(comparison.traces),
    design: (options) => writeValues(file, findings.variables, options),
    plot: () => plot(findings),
    table: (view) =>
      paragraphs(
        view.style.bold(`${file.name ?? file.fileName} against ${data.source}`),
        ['Assumed:', ...data.assumptions.map((sentence) => `  ${sentence}`)].join('\n'),
        ...tables.map(({ columns, rows }) => formatTable(columns, rows, view)),
        [
          ...summary(findings).map(([label, text]) => view.style.bold(`${label}: ${text}`)),
          modelLine(model, errorEstimate, view),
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
