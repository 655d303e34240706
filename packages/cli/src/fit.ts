import { InputError, type ModelName } from '@fss-stack/core';
import { requireDesign, searchJson, type DesignFile, type SearchJson } from '@fss-stack/formats';
import {
  optimize,
  type Executor,
  type Progress,
  type SearchResult,
  type YieldEstimate,
} from '@fss-stack/optimizer';
import { withSetValues, type DesignSource } from './design-source.js';
import { loadModels } from './models.js';
import { requireMask } from './require-mask.js';

/** How `fss optimize`, and each run of `fss batch`, fits a design. */
export interface FitOptions {
  readonly model: ModelName;
  readonly method?: 'auto' | 'nelder-mead';
  readonly robust?: boolean;
  readonly seed?: number;
  readonly tolerance?: number;
  readonly timeLimitSeconds?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  readonly executor?: Executor;
}

interface Centring {
  /** Present after `--robust`: the yield before and after centring. */
  readonly robust?: { readonly nominalYield: YieldEstimate; readonly yield: YieldEstimate };
}

/** Refuses a file that cannot be fitted in this way, before any search. */
export function requireFittable(file: DesignFile, { robust }: Pick<FitOptions, 'robust'>): void {
  const { tolerances = {} } = requireDesign(file);
  requireMask(file);
  if (robust && !Object.values(tolerances).some(Boolean)) {
    throw new InputError(
      'no-tolerances',
      `${file.fileName}: tolerances: --robust needs them. Add, for example, "tolerances: { etch: 20 um, thickness: 5 % }".`,
    );
  }
}

/** Fits a design to its mask, and then centres it for yield if asked to. */
export async function fit(file: DesignFile, options: FitOptions): Promise<SearchResult & Centring> {
  const { model, method, seed, tolerance, timeLimitSeconds, signal, onProgress, executor } =
    options;
  const design = requireDesign(file);
  const models = await loadModels(model);
  const shared = { seed, tolerance, timeLimitSeconds, signal, onProgress, executor };
  return optimize(design, { ...shared, models, model, method });
}

/** The JSON of `fss optimize`. */
export function fitJson(
  result: SearchResult & Centring,
  file: DesignFile,
  set: DesignSource['set'],
): SearchJson & Centring {
  const variables = withSetValues(result.variables, file, set);
  const warnings = [...file.warnings, ...result.warnings];
  return { ...searchJson({ ...result, variables, warnings }), robust: result.robust };
}
