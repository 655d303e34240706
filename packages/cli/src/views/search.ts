import { Interrupted } from '@fss-stack/core';
import { marginsToCsv, writeValues } from '@fss-stack/formats';
import { markDesign, provenance, searchJson } from '@fss-stack/formats/internal';
import { describeMiss, type SearchResult } from '@fss-stack/optimizer';
import type { DesignInput } from '../io/design-input.js';
import type { CommandResult } from '../io/output-plan.js';
import { lazySweep } from '../threads/response.js';
import { paragraphs } from '../terminal/view.js';
import { marginTable, modelLine, verdictLine } from './margins.js';
import { smallPlot } from './response.js';
import {
  stackOutput,
  stackTable,
  VARIABLE_COLUMNS,
  variableRows,
  variableTable,
  type StackArguments,
} from './stack.js';

const STOPS = {
  aborted: 'Interrupted: this is the best design so far.',
  'time-limit': 'The time limit ended the search: this is the best design so far.',
} as const;

/** Every form of the result of a search. `facts` are shown in the table and in the report. */
export function searchOutput(
  result: SearchResult,
  { file }: DesignInput,
  args: StackArguments,
  facts: readonly (readonly [label: string, text: string])[] = [],
): Required<Pick<CommandResult, 'report'>> & CommandResult {
  const { stack, model, verified } = result;
  // A picture or a Touchstone file must not claim more than the verdict beside it.
  const sweep =
    verified === false
      ? (): Promise<never> => Promise.reject(new Interrupted())
      : lazySweep(stack, file, args);
  const variables = variableRows(file, result.variables, result.atBounds);
  const warnings = [...file.warnings, ...result.warnings];
  const effort = `${result.evaluations} evaluations in ${result.seconds.toFixed(1)} s`;

  return {
    ...stackOutput(stack, sweep, file, args),
    notice: provenance(model, undefined, verified).notice,
    warnings,
    json: () => searchJson({ ...result, warnings }),
    csv: () => marginsToCsv(result),
    design: (options) =>
      markDesign(writeValues(file, result.variables, options), result, options.format),
    table: async (view) =>
      paragraphs(
        file.name && view.style.bold(file.name),
        variableTable(variables, view),
        stackTable(stack, file.units, view),
        result.stopped !== 'aborted' && (await smallPlot(sweep, file, view)),
        result.bands.length > 0 && marginTable(result, file.units, view),
        [
          verdictLine(result, model, view),
          ...(result.met ? [] : describeMiss(result)),
          ...facts.map(([label, text]) => `${label}: ${text}`),
          ...(result.stopped ? [view.style.caution(STOPS[result.stopped])] : []),
          modelLine(model, result.errorEstimate, view, verified),
          view.style.dim(`Seed ${result.seed}, ${effort}.`),
        ].join('\n'),
      ),
    report: () => ({
      stack,
      verdict: result,
      maskErrorEstimate: result.errorEstimate,
      facts: [
        ...facts,
        ['Seed', `${result.seed}`],
        ['Search', result.stopped ? `${effort}. ${STOPS[result.stopped]}` : effort],
      ],
      tables:
        variables.length > 0
          ? [{ title: 'Variables', columns: VARIABLE_COLUMNS, rows: variables }]
          : [],
    }),
  };
}
