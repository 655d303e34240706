import { isSheet, latticeOf } from '@fss-stack/core';
import type {
  Layer,
  ModelName,
  Pattern,
  Response,
  Shape,
  Sheet,
  SParameters,
  Stack,
  TouchstoneLayer,
  UnitCell,
  Warning,
  WaveResponse,
} from '@fss-stack/core';
import { SHEET_KINDS } from '@fss-stack/core/internal';
import type {
  Requirements,
  SearchResult,
  SynthesisProblem,
  ToleranceResult,
  Values,
  Variable,
  Verdict,
} from '@fss-stack/optimizer';
import type { DesignFile } from '../designs/parse.js';
import { bandJson, termsJson, verdictJson, type TermJson } from '../waves/json.js';
import { quantityValues } from './plot/curves.js';

/**
 * JSON for people and programs: objects are indented, and a list of numbers stays on one line.
 * It throws on NaN and infinity, which `JSON.stringify` would turn into `null` unnoticed.
 */
export function toJson(value: object, options: { readonly oneLine?: boolean } = {}): string {
  if (!options.oneLine) return [...jsonPieces(value)].join('');
  checkNumbers(value, () => 'result');
  return `${JSON.stringify(value)}\n`;
}

/** The text of {@link toJson} in pieces, each made when it is asked for. */
export function* jsonPieces(value: object): Generator<string> {
  checkNumbers(value, () => 'result');
  yield* indented(value, '');
  yield '\n';
}

function checkNumbers(value: unknown, where: () => string): void {
  if (typeof value === 'number' && !Number.isFinite(value)) {
    throw new RangeError(`${where()} is ${value}, which JSON cannot hold.`);
  }
  if (Array.isArray(value)) {
    value.forEach((item: unknown, index) => {
      if (!Number.isFinite(item)) checkNumbers(item ?? NaN, () => `${where()}[${index}]`);
    });
  } else if (typeof value === 'object' && value !== null) {
    for (const [key, item] of Object.entries(value)) checkNumbers(item, () => `${where()}.${key}`);
  }
}

function holdsOnlyNumbers(value: unknown): boolean {
  return Array.isArray(value) ? value.every(holdsOnlyNumbers) : typeof value === 'number';
}

const NUMBERS_A_PIECE = 4096;

function* indented(value: unknown, margin: string): Generator<string> {
  if (typeof value !== 'object' || value === null) return yield JSON.stringify(value);
  const isList = Array.isArray(value);
  if (isList && holdsOnlyNumbers(value)) {
    for (let first = 0; first < value.length; first += NUMBERS_A_PIECE) {
      const piece = JSON.stringify(value.slice(first, first + NUMBERS_A_PIECE));
      yield (first === 0 ? '[' : ',') + piece.slice(1, -1);
    }
    return yield value.length === 0 ? '[]' : ']';
  }
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  if (entries.length === 0) return yield '{}';
  const [open, close] = isList ? '[]' : '{}';
  for (const [at, [key, item]] of entries.entries()) {
    yield `${at === 0 ? open : ','}\n${margin}  ${isList ? '' : `${JSON.stringify(key)}: `}`;
    yield* indented(item, `${margin}  `);
  }
  yield `\n${margin}${close}`;
}

/** A command line that a POSIX shell splits back into exactly these words. */
export function shellCommand(words: readonly string[]): string {
  return words
    .map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`))
    .join(' ');
}

/** How far a result can be trusted. Every result's JSON begins with these fields. */
interface Provenance {
  readonly model: ModelName;
  /** Whether the numbers come from `fullwave`, with an estimated error of 0.01 or less. */
  readonly verified: boolean;
  /** Present where they do not: a sentence that says so. */
  readonly notice?: string;
  /** The largest error expected in any complex S-parameter, where the model estimates it. */
  readonly errorEstimate?: number;
}

const LARGEST_VERIFIED_ERROR = 0.01;

/** Says which model made a result, and whether that verifies it. `verified` is that of a search. */
export function provenance(model: ModelName, errorEstimate?: number, verified?: false): Provenance {
  if (verified === false) {
    const notice = 'The work was stopped before verification, so this result is unverified.';
    return { model, verified, notice };
  }
  if (model === 'fullwave') {
    if (!errorEstimate || errorEstimate <= LARGEST_VERIFIED_ERROR) {
      return { model, verified: true, errorEstimate };
    }
    const notice = `The full-wave solver estimates its error at ${errorEstimate.toPrecision(2)} in S, so this result is unverified.`;
    return { model, verified: false, notice, errorEstimate };
  }
  const notice = `The ${model} model is approximate, so this result is unverified. Only the fullwave model verifies a design.`;
  return { model, verified: false, notice };
}

/** A layer in JSON. A Touchstone layer is named, and its data is left in its file. */
type LayerJson =
  | Exclude<Layer, TouchstoneLayer>
  | (Pick<TouchstoneLayer, 'kind' | 'source' | 'thetaDeg'> & {
      readonly fromHz: number;
      readonly toHz: number;
    });

/** A stack in JSON, in SI units. */
interface StackJson extends Omit<Stack, 'layers'> {
  readonly layers: readonly LayerJson[];
}

/** A stack with every number resolved, and every layer's defaults filled in. */
export function stackJson({ incident, exit, layers }: Stack): StackJson {
  return { incident, exit, layers: layers.map(layerJson) };
}

/**
 * A `metal` or `slots` layer in JSON. The type of a stack's layers leaves it out, so that programs
 * which switch over the other kinds still compile.
 */
export interface ShapedLayerJson extends Omit<Sheet, 'kind' | 'ratio' | 'shift' | 'pattern'> {
  readonly kind: 'metal' | 'slots';
  /** The two lattice vectors, with `rotateDeg` applied. */
  readonly lattice: UnitCell['lattice'];
  /** Turns the shapes as it has turned the lattice. */
  readonly rotateDeg: number;
  /** Scales the shapes. It is there only where it is not 1. */
  readonly ratio?: number;
  readonly shift: readonly [number, number];
  readonly shapes: readonly Shape[];
}

function shapedJson(sheet: Sheet, { shapes, rotateDeg = 0 }: Pattern): ShapedLayerJson {
  const { kind, period, ratio, shift = [0, 0], pattern: _, ...metal } = sheet;
  return {
    kind: SHEET_KINDS[kind].shaped.name,
    period,
    lattice: latticeOf(sheet),
    rotateDeg,
    ...(ratio !== 1 && { ratio }),
    shift,
    ...metal,
    shapes: shapes.map(({ at = [0, 0], rotateDeg = 0, cut = false, ...shape }) => ({
      ...shape,
      at,
      rotateDeg,
      cut,
    })),
  };
}

function layerJson(layer: Layer): LayerJson {
  if (isSheet(layer) && layer.pattern)
    return shapedJson(layer, layer.pattern) as unknown as LayerJson;
  if (isSheet(layer)) return { ...layer, shift: layer.shift ?? [0, 0] };
  if (layer.kind === 'slab') return { ...layer, lossTangent: layer.lossTangent ?? 0 };
  if (layer.kind !== 'touchstone') return layer;
  const { kind, source, thetaDeg, frequenciesHz } = layer;
  return {
    kind,
    source,
    thetaDeg,
    fromHz: frequenciesHz[0],
    toHz: frequenciesHz[frequenciesHz.length - 1],
  };
}

/** What `fss inspect --format json` prints for a design file, in SI units. */
interface DesignJson extends Requirements {
  readonly kind: 'design';
  readonly frequenciesHz: readonly number[];
  /** The free variables with their ranges or lists. */
  readonly freeVariables: readonly Variable[];
  /** The values that `stack` is built with. Both are absent in a file for synthesis. */
  readonly variables?: Values;
  readonly stack?: StackJson;
  readonly synthesis?: Omit<SynthesisProblem, keyof Requirements>;
  /** The files that the design refers to. */
  readonly files: readonly string[];
  readonly assumptions: readonly string[];
  readonly warnings: readonly Warning[];
}

/** What was read from a design file, with its current values and their stack where it has one. */
export function designJson(
  file: DesignFile,
  current: {
    readonly values?: Values;
    readonly stack?: Stack;
    readonly warnings: readonly Warning[];
  },
): DesignJson {
  const { name, incidences, mask, fabrication, tolerances } = file.requirements;
  const { synthesis } = file;
  return {
    kind: 'design',
    name,
    freeVariables: file.design?.variables ?? [],
    variables: current.values,
    stack: current.stack && stackJson(current.stack),
    synthesis: synthesis && {
      incident: synthesis.incident,
      exit: synthesis.exit,
      sheets: synthesis.sheets,
      shapes: synthesis.shapes,
      minMarginDb: synthesis.minMarginDb,
      maxSheets: synthesis.maxSheets,
      slabs: synthesis.slabs,
      metal: synthesis.metal,
    },
    incidences,
    frequenciesHz: file.frequenciesHz,
    mask: mask.map(bandJson),
    fabrication,
    tolerances,
    files: file.files,
    assumptions: file.assumptions,
    warnings: current.warnings,
  };
}

/** S-parameters in JSON. On a ground plane there is only `s11`. */
type SParametersJson = Pick<SParameters, 's11'> & Partial<SParameters>;

/** One angle and polarisation in JSON, with one entry a frequency in each list. */
interface WaveJson extends Omit<WaveResponse, keyof SParameters | 'cross'>, SParametersJson {
  /** Of S11, from −180 to 180. */
  readonly reflectionPhaseDeg: readonly number[];
  /** Of S21. Absent on a ground plane. */
  readonly transmissionPhaseDeg?: readonly number[];
  readonly cross?: SParametersJson;
}

/** What `fss simulate --format json` prints. */
interface SimulationJson extends Provenance {
  readonly frequenciesHz: readonly number[];
  readonly results: readonly WaveJson[];
  readonly terms?: readonly TermJson[];
  /** Absent where the design has no mask. */
  readonly mask?: Verdict;
  readonly warnings: readonly Warning[];
}

/** A response in JSON. `warnings`, where given, stand in place of the response's own. */
export function simulationJson(
  response: Response,
  extras: { readonly verdict?: Verdict; readonly warnings?: readonly Warning[] } = {},
): SimulationJson {
  const { verdict, warnings = response.warnings } = extras;
  return {
    ...provenance(response.model, response.errorEstimate),
    frequenciesHz: response.frequenciesHz,
    results: response.results.map(waveJson),
    terms: verdict && termsJson(response, verdict.bands),
    mask: verdict && verdictJson(verdict),
    warnings,
  };
}

function waveJson(wave: WaveResponse): WaveJson {
  const transmits = wave.s21.length > 0;
  return {
    thetaDeg: wave.thetaDeg,
    phiDeg: wave.phiDeg,
    polarization: wave.polarization,
    ...parametersJson(wave),
    absorption: wave.absorption,
    reflectionPhaseDeg: quantityValues(wave, 'reflectionPhase'),
    transmissionPhaseDeg: transmits ? quantityValues(wave, 'transmissionPhase') : undefined,
    groupDelaySeconds: wave.groupDelaySeconds,
    cross: wave.cross && parametersJson(wave.cross),
    gratingLobePower: wave.gratingLobePower,
  };
}

function parametersJson({ s11, s21, s12, s22 }: SParameters): SParametersJson {
  return s21.length > 0 ? { s11, s21, s12, s22 } : { s11 };
}

/** One design, judged against its mask on one model. */
interface JudgedDesign extends Verdict {
  readonly model: ModelName;
  readonly verified?: false;
  readonly errorEstimate?: number;
  readonly variables: Values;
  readonly stack: Stack;
  readonly warnings: readonly Warning[];
}

/** What `fss check --format json` prints. */
interface CheckJson extends Provenance, Verdict {
  readonly variables: Values;
  readonly stack: StackJson;
  readonly warnings: readonly Warning[];
}

/** What `fss optimize --format json` prints. */
export interface SearchJson
  extends
    CheckJson,
    Pick<SearchResult, 'atBounds' | 'stopped' | 'seed' | 'evaluations' | 'seconds'> {}

/** A judged design in JSON. */
export function checkJson(judged: JudgedDesign): CheckJson {
  const { variables, warnings } = judged;
  const stack = stackJson(judged.stack);
  const origin = provenance(judged.model, judged.errorEstimate, judged.verified);
  return { ...origin, ...verdictJson(judged), variables, stack, warnings };
}

/** The result of a search in JSON. */
export function searchJson(result: SearchResult): SearchJson {
  const { atBounds, stopped, seed, evaluations, seconds } = result;
  const { warnings, ...judged } = checkJson(result);
  return { ...judged, atBounds, stopped, seed, evaluations, seconds, warnings };
}

/** What `fss tolerance --format json` prints. */
interface ToleranceJson extends Provenance, Omit<ToleranceResult, 'stack' | 'verified'> {
  readonly variables: Values;
  readonly stack: StackJson;
}

/** A Monte Carlo run about the design of these values, in JSON. */
export function toleranceJson(result: ToleranceResult, variables: Values): ToleranceJson {
  const nominal = { ...result.nominal, ...verdictJson(result.nominal) };
  const bands = result.bands.map((each) => ({ ...each, band: bandJson(each.band) }));
  return {
    ...provenance(result.model, undefined, result.verified),
    ...result,
    nominal,
    bands,
    variables,
    stack: stackJson(result.stack),
  };
}
