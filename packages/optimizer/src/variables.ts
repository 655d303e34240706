import type { Warning } from '@fss-stack/core';
import { checkVariables } from './check.js';
import type { Design, Values, Variable } from './design.js';
import type { SearchResult } from './verdict.js';

/** The least and the greatest value that a variable can take. */
export function rangeOf(variable: Variable): readonly [min: number, max: number] {
  return 'values' in variable
    ? [Math.min(...variable.values), Math.max(...variable.values)]
    : [variable.min, variable.max];
}

function middleOf(variable: Variable): number {
  if (!('values' in variable)) return (variable.min + variable.max) / 2;
  return variable.values.toSorted((a, b) => a - b)[(variable.values.length - 1) >> 1];
}

/**
 * The `value` of each variable, in SI units. One that has none takes the middle of its range or
 * list, and the warning `assumed-values` names it.
 */
export function currentValues(design: Pick<Design, 'variables'>): {
  values: Values;
  warnings: Warning[];
} {
  checkVariables(design.variables);
  const values = Object.fromEntries(
    design.variables.map((variable) => [variable.name, variable.value ?? middleOf(variable)]),
  );
  const assumed = design.variables
    .filter((variable) => variable.value === undefined && isFree(variable))
    .map(({ name }) => name);
  if (assumed.length === 0) return { values, warnings: [] };
  const message =
    `No value is given for ${assumed.join(', ')}, so the middle of the range is used. ` +
    'Give values, or optimize the design first.';
  return { values, warnings: [{ code: 'assumed-values', message }] };
}

/** Whether a variable has more than one value to choose from. */
export function isFree(variable: Variable): boolean {
  const [min, max] = rangeOf(variable);
  return max > min;
}

/** The free variables that lie at an end of their range or list. */
export function variablesAtBounds(
  variables: readonly Variable[],
  values: Values,
): SearchResult['atBounds'] {
  return variables.filter(isFree).flatMap((variable): SearchResult['atBounds'] => {
    const { name } = variable;
    const [min, max] = rangeOf(variable);
    const slack = 1e-4 * Math.min(max - min, Math.abs(values[name]) || Infinity);
    if (values[name] - min <= slack) return [{ name, bound: 'min' }];
    return max - values[name] <= slack ? [{ name, bound: 'max' }] : [];
  });
}
