import type { Warning } from '@fss-stack/core';
import type { DesignFile } from '@fss-stack/formats';
import { currentValues, type Requirements, type Variable } from '@fss-stack/optimizer';

/** A free variable, with its present value and its place in the file. */
export type FreeVariable = Variable & DesignFile['variables'][number] & { readonly value: number };

/** What the page needs of a parsed design, as plain data that can leave the worker. */
export interface Outline extends Requirements {
  /** Whether the file has `layers`, or leaves them to synthesis. */
  readonly kind: 'stack' | 'synthesis';
  readonly grounded: boolean;
  readonly frequenciesHz: readonly number[];
  readonly units: DesignFile['units'];
  readonly variables: readonly FreeVariable[];
  readonly files: readonly string[];
  readonly warnings: readonly Warning[];
}

export function outlineOf(file: DesignFile): Outline {
  const { name, incidences, mask, fabrication, tolerances } = file.requirements;
  const { frequenciesHz, units, files } = file;
  const common = { name, incidences, mask, fabrication, tolerances, frequenciesHz, units, files };
  if (!file.design) {
    const grounded = file.synthesis.exit === 'ground';
    return { ...common, kind: 'synthesis', grounded, variables: [], warnings: file.warnings };
  }
  const { values, warnings } = currentValues(file.design);
  return {
    ...common,
    kind: 'stack',
    grounded: file.design.build(values).exit === 'ground',
    variables: file.design.variables.map((variable, i) => ({
      ...variable,
      ...file.variables[i],
      value: values[variable.name],
    })),
    warnings: [...file.warnings, ...warnings],
  };
}
