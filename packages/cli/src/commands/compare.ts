import { InputError } from '@fss-stack/core';
import type { Model, OutgoingPart, PolarizationState, Stack, Warning } from '@fss-stack/core';
import { needsCrossTerms } from '@fss-stack/core/internal';
import {
  formatQuantity,
  parseQuantity,
  readData,
  type DataSet,
  type DesignFile,
  type Normalization,
} from '@fss-stack/formats';
import {
  isTouchstone,
  maxDataBytes,
  parseWave,
  projectionLabel,
} from '@fss-stack/formats/internal';
import {
  compareTraces,
  filterTrace,
  judge,
  judgeTraces,
  shiftPlanes,
  type Comparison,
} from '@fss-stack/optimizer';
import { deliver } from '../io/deliver.js';
import { readDesign } from '../io/design-input.js';
import { displayName, readText } from '../io/files.js';
import { planOutputs } from '../io/output-plan.js';
import { currentStack } from '../solve/analysis.js';
import { loadModel } from '../solve/models.js';
import { EXIT } from '../terminal/exit.js';
import { solveHere } from '../terminal/progress.js';
import { runSearch } from '../threads/job-thread.js';
import { comparisonOutput } from '../views/comparison.js';
import {
  badFlag,
  dataChoice,
  dataFlags,
  defineCommand,
  designFileArgument,
  designFlags,
  modelFlags,
  pictureFlags,
  resultFlags,
  searchFlags,
  type DataArguments,
} from './flags.js';

function quantityFlag(flag: string, dimension: 'length' | 'frequency'): (text: string) => number {
  return (text) => {
    try {
      return parseQuantity(text, dimension);
    } catch (error) {
      throw error instanceof InputError
        ? new InputError('usage', `${flag}: ${error.message}`)
        : error;
    }
  };
}

function waveIn(flag: string, text: string, others = ''): PolarizationState {
  const wave = parseWave(text);
  if (wave !== undefined) return wave;
  throw badFlag(flag, `TE, TM, RHCP, LHCP${others} or an angle such as 45deg`, text);
}

/** The data with every curve that is to be compared, each of the wave that the flags say. */
function withWaves({ crossTraces = [], ...data }: DataSet, args: Selection): DataSet {
  const without = (code: string): Warning[] =>
    data.warnings.filter((warning) => warning.code !== code);
  const incoming = args.incoming ?? (args.into === undefined ? undefined : args.polarization);
  if (incoming === undefined) {
    if (args.into !== undefined) throw new InputError('usage', '--into needs --incoming.');
    if (crossTraces.length === 0) return data;
    const sizes =
      'The cross-polar terms are compared in magnitude only, since programs differ in their sign.';
    const assumptions = [...data.assumptions, ...(crossTraces[0].phaseDeg ? [] : [sizes])];
    return {
      ...data,
      traces: [...data.traces, ...crossTraces],
      assumptions,
      warnings: without('ports-leak'),
    };
  }
  if (new Set(data.traces.map(({ polarization }) => polarization)).size > 1) {
    throw new InputError(
      'usage',
      `${data.source} has TE and TM waves, so --incoming cannot say what it holds.`,
    );
  }
  const projection = { incoming, into: args.into ?? incoming };
  const isWhole = projection.into === 'total';
  const traces = data.traces.map(({ polarization: _, ...trace }) => ({
    ...trace,
    projection,
    ...(isWhole && { phaseDeg: undefined }),
  }));
  const assumptions = [...data.assumptions, `The data is of ${projectionLabel(projection)}.`];
  return { ...data, traces, assumptions, warnings: without('assumed-polarization') };
}

interface Selection extends DataArguments {
  readonly incoming?: PolarizationState;
  readonly into?: OutgoingPart;
  readonly data: string;
  readonly from?: number;
  readonly to?: number;
  readonly frontPlane?: number;
  readonly backPlane?: number;
  readonly magnitudeOnly?: boolean;
}

/** The part of the data that the flags select, with its reference planes on the stack's faces. */
function selectData(text: string, args: Selection, file: DesignFile, stack: Stack): DataSet {
  const { incidences } = file.requirements;
  const read = readData(text, displayName(args.data), dataChoice(args), { stack, incidences });
  // Scripts count on the curves and errors that a design of patches and grids gives.
  const hasCross =
    stack.layers.some((layer) => 'pattern' in layer) ||
    file.requirements.mask.some(needsCrossTerms);
  const data = withWaves(hasCross ? read : { ...read, crossTraces: [] }, args);
  const { from = 0, to = Infinity, frontPlane: front = 0, backPlane: back = 0 } = args;
  const isInside = (hertz: number): boolean =>
    hertz >= from * (1 - 1e-12) && hertz <= to * (1 + 1e-12);
  const kept = data.traces
    .map((trace) =>
      filterTrace(args.magnitudeOnly ? { ...trace, phaseDeg: undefined } : trace, isInside),
    )
    .filter((trace) => trace.frequenciesHz.length > 0 && (trace.magnitude ?? trace.phaseDeg));
  if (kept.length === 0) {
    const message = `${data.source}: --from, --to and --magnitude-only leave none of the data.`;
    throw new InputError('no-data', message);
  }
  if (front === 0 && back === 0) {
    const planes = "The data's reference planes are on the faces of the stack.";
    const hasPhase = kept.some((trace) => trace.phaseDeg);
    return {
      ...data,
      traces: kept,
      assumptions: [...data.assumptions, ...(hasPhase ? [planes] : [])],
    };
  }
  const [before, behind] = [front, back].map((metres) =>
    formatQuantity(metres, 'length', { unit: file.units.length }),
  );
  const planes = `The data's reference planes are ${before} before the stack and ${behind} behind it.`;
  const traces = shiftPlanes(kept, stack, { front, back });
  return { ...data, traces, assumptions: [...data.assumptions, planes] };
}

/** Warns where the data would agree much better under another normalisation. */
function betterNormalization(
  select: (normalization: Normalization) => DataSet,
  stack: Stack,
  { rmsError, response }: Comparison,
  model: Model,
): Warning[] {
  if (rmsError < 0.05) return [];
  const solved = { ...model, solve: () => response };
  for (const normalization of ['medium', 'file'] as const) {
    try {
      const other = compareTraces(stack, select(normalization).traces, solved).rmsError;
      if (other > rmsError / 2) continue;
      const message = `With --normalization ${normalization} the rms error would be ${other.toPrecision(2)}, not ${rmsError.toPrecision(2)}.`;
      return [{ code: 'better-normalization', message }];
    } catch (error) {
      // A normalisation that the file does not allow is not a better one.
      if (!(error instanceof InputError)) throw error;
    }
  }
  return [];
}

/** The data is renormalised and shifted once, so it does not follow a fit of the outer media. */
function movedMedia(start: Stack, fitted: Stack, usesMedia: boolean): Warning[] {
  const media = ({ incident, exit }: Stack): string => JSON.stringify([incident, exit]);
  if (!usesMedia || media(start) === media(fitted)) return [];
  const message =
    'The fit changed the incident or exit medium, but the data was renormalised and shifted for the starting one. Fit again from the fitted design.';
  return [{ code: 'media-changed', message }];
}

export default defineCommand({
  positionals: {
    file: designFileArgument,
    data: {
      type: 'string',
      demandOption: true,
      describe: 'A Touchstone file, a CITIfile, or a table from a solver or an instrument',
    },
  },
  flags: {
    ...modelFlags,
    ...designFlags,
    ...dataFlags,
    incoming: {
      type: 'string',
      describe: "The data's incoming wave, such as RHCP or 45deg",
      coerce: (text: string): PolarizationState => waveIn('--incoming', text),
    },
    into: {
      type: 'string',
      describe: 'The part of the outgoing wave that the data holds, such as LHCP or total',
      coerce: (text: string): OutgoingPart =>
        /^total$/i.test(text) ? 'total' : waveIn('--into', text, ', total'),
    },
    from: {
      type: 'string',
      describe: 'Leave out the data below this frequency',
      coerce: quantityFlag('--from', 'frequency'),
    },
    to: {
      type: 'string',
      describe: 'Leave out the data above this frequency',
      coerce: quantityFlag('--to', 'frequency'),
    },
    'front-plane': {
      type: 'string',
      describe: "How far before the stack the data's first reference plane lies",
      coerce: quantityFlag('--front-plane', 'length'),
    },
    'back-plane': {
      type: 'string',
      describe: 'How far behind the stack its second one lies',
      coerce: quantityFlag('--back-plane', 'length'),
    },
    'magnitude-only': { type: 'boolean', describe: "Ignore the data's phase" },
    fit: { type: 'boolean', describe: "Fit the design's free variables to the data" },
    only: { type: 'string', describe: 'With --fit: fit these variables alone, such as eps,etch' },
    seed: searchFlags.seed,
    'time-limit': searchFlags['time-limit'],
    ...resultFlags,
    ...pictureFlags,
  },
  examples: [
    ['fss compare f.yaml board.s2p --normalization air --plot c.svg', 'A free-space measurement'],
    ['fss compare f.yaml cst.s4p --front-plane 5mm --back-plane 5mm', 'Ports 5 mm off the faces'],
    ['fss compare f.yaml board.csv --fit --only eps,etch -o built.yaml', 'Learn what was built'],
  ],
  async run(args) {
    if (args.only !== undefined && !args.fit) throw new InputError('usage', '--only needs --fit.');
    if (args.file === '-' && args.data === '-') {
      throw new InputError('usage', 'Only one of the design and the data can be standard input.');
    }
    const input = await readDesign(args.file, args.set);
    const plan = planOutputs(args, {
      input,
      alsoRead: [args.data],
      writes: args.fit ? ['design'] : [],
    });
    const { file } = input;
    const current = currentStack(file);
    const text = await readText(args.data, maxDataBytes(args.data));
    const data = selectData(text, args, file, current.stack);
    const model = await loadModel(args.model);
    const { tolerance, seed } = args;

    const only = args.only?.split(',').map((name) => name.trim());
    const request = {
      source: input.source,
      traces: data.traces,
      model: args.model,
      only,
      seed,
      tolerance,
    };
    const fitted = args.fit ? await runSearch('fit', request) : undefined;
    const fit = fitted?.fit;
    const stack = fit?.stack ?? current.stack;
    const comparison =
      fit?.after ?? solveHere(() => compareTraces(stack, data.traces, model, { tolerance }));
    const select = (normalization: Normalization): DataSet =>
      selectData(text, { ...args, normalization: String(normalization) }, file, current.stack);
    const isNetwork = isTouchstone(text, args.data, dataChoice(args));
    const isShifted = Boolean(args.frontPlane || args.backPlane);
    const warnings = [
      ...(fit && !only ? file.warnings : current.warnings),
      ...data.warnings,
      ...(fit ?? comparison).warnings,
      ...movedMedia(
        current.stack,
        stack,
        isShifted || (isNetwork && args.normalization !== 'medium'),
      ),
      ...(isNetwork ? betterNormalization(select, stack, comparison, model) : []),
    ];
    const { mask } = file.requirements;
    const verdict =
      fit || mask.length === 0
        ? fitted?.verdict
        : solveHere(() => judge(stack, file.requirements, model, { tolerance }));
    const dataMargins = judgeTraces(data.traces, mask, stack);
    const variables = fit?.variables ?? current.values;
    await deliver(
      plan,
      comparisonOutput({
        file,
        data,
        stack,
        variables,
        comparison,
        verdict,
        dataMargins,
        fit,
        warnings,
      }),
    );
    return EXIT.success;
  },
});
