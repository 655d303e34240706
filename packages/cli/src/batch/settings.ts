import { InputError } from '@fss-stack/core';
import { MODEL_NAMES } from '../models.js';
import type { BatchGrid } from './plan.js';
import type { BatchSettings } from './record.js';

/**
 * The settings of a batch, with their defaults. They are checked here, because a wrong one would
 * otherwise be recorded as the failure of every run.
 */
export function batchSettings(
  options: Partial<BatchSettings> & Pick<BatchGrid, 'vary'> & { readonly jobs: number },
): BatchSettings {
  const { model = 'fullwave', method = 'auto', robust = false, set = {} } = options;
  const { tolerance, timeLimitSeconds, jobs, vary = {} } = options;
  const isPositive = (value = 1): boolean => Number.isFinite(value) && value > 0;
  const clash = Object.keys(vary).find((name) => Object.hasOwn(set, name));
  const mistake = [
    !MODEL_NAMES.includes(model) && `The model is one of ${MODEL_NAMES.join(', ')}, not ${model}.`,
    !['auto', 'nelder-mead'].includes(method) &&
      `The method is auto or nelder-mead, not ${method}.`,
    !isPositive(tolerance) && 'The tolerance must be a number above 0.',
    !isPositive(timeLimitSeconds) && 'The time limit must be a number of seconds above 0.',
    !(Number.isInteger(jobs) && jobs > 0) && 'The number of jobs must be a whole number above 0.',
    clash !== undefined && `${clash} is both set and varied. Drop one of the two.`,
  ].find(Boolean);
  if (mistake) throw new InputError('invalid-batch', mistake);
  return { model, method, robust, tolerance, timeLimitSeconds, set };
}
