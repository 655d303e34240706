import { isSheet, type Layer, type Response, type Sheet, type Stack } from '@fss-stack/core';
import { isDispersive, layerName } from '@fss-stack/core/internal';
import { formatQuantity, type DesignFile } from '@fss-stack/formats';
import {
  elementTexts,
  fillText,
  foilText,
  layerWords,
  mediumText,
  metalText,
  periodText,
  provenance,
  totalThickness,
} from '@fss-stack/formats/internal';
import type { SearchResult, Values } from '@fss-stack/optimizer';
import type { CommandResult } from '../io/output-plan.js';
import { otherModels, responseToDraw, type SolveArguments } from '../threads/response.js';
import { formatTable, type TerminalView } from '../terminal/view.js';
import { length, rounded, type Units } from './numbers.js';

const HEADER = ['#', 'Layer', 'D', 'w', 'w/D', 'Gap', 'Thickness', 'Material'];

/** The stack from the incident side down, in the user's units. */
export function stackTable(stack: Stack, units: Units, view: TerminalView): string {
  const outside = (name: string, what: string): string[] =>
    ['', name, '', '', '', '', '', what].map(view.style.dim);
  const rows = [
    outside('incident', mediumText(stack.incident)),
    ...stack.layers.map((layer, index) => [
      `${index + 1}`,
      layerName(layer),
      ...cells(layer, units),
    ]),
    outside('exit', mediumText(stack.exit)),
  ];
  const total = totalThickness(stack);
  const materials = stack.layers.flatMap((layer) =>
    layer.kind === 'slab' && layer.material && layer.material !== mediumText(layer)
      ? [`${layer.material}: ${mediumText(layer)}.`]
      : [],
  );
  const notes = [
    ...stack.layers.flatMap((layer, index) => layerNote(layer, index, units)),
    ...new Set(materials),
    total > 0 && `Total thickness ${length(total, units)}.`,
    stack.layers.some((layer) => layerName(layer) === 'grid') &&
      'For a grid, w is the side of the hole and the gap is the metal strip.',
  ].filter(Boolean);
  const table = formatTable(HEADER, rows, view, [0, 2, 3, 4, 5, 6]);
  return notes.length > 0 ? `${table}\n${view.style.dim(notes.join('\n'))}` : table;
}

/** What the table's columns cannot hold of a layer. */
function layerNote(layer: Layer, index: number, units: Units): string[] {
  const parts = [];
  if (layer.kind === 'slab' && !layer.material && isDispersive(layer))
    parts.push(mediumText(layer));
  if (isSheet(layer)) {
    const { sizes, shapes = [], loads = [] } = layerWords({ ...layer, thickness: 0 }, units.length);
    parts.push(...shapes, layer.pattern && sizes.slice(2).join(', '), fillText(layer), ...loads);
  }
  const note = parts.filter(Boolean).join('; ');
  return note ? [`Layer ${index + 1}: ${note}.`] : [];
}

function cells(layer: Layer, units: Units): string[] {
  if (isSheet(layer)) {
    const { period, ratio, thickness } = layer;
    const metal = [thickness ? foilText(thickness, units.length) : '', describeMetal(layer)];
    if (layer.pattern) return [periodText(layer, units.length), '', '', '', ...metal];
    const [d, w, gap] = [1, ratio, 1 - ratio].map((share) => length(share * period, units));
    return [d, w, ratio.toFixed(4), gap, ...metal];
  }
  if (layer.kind === 'slab') {
    const material = layer.material ?? (isDispersive(layer) ? 'dispersive' : mediumText(layer));
    return ['', '', '', '', length(layer.thickness, units), material];
  }
  const what =
    layer.kind === 'lumped' ? `${layer.topology} ${elementTexts(layer).join(', ')}` : layer.source;
  return ['', '', '', '', '', what];
}

function describeMetal(sheet: Sheet): string {
  const { resistance, conductivity, shift } = sheet;
  return [
    (resistance ?? conductivity) && metalText(sheet),
    shift?.some(Boolean) && `shifted (${shift.map((part) => rounded(part)).join(', ')}) D`,
  ]
    .filter(Boolean)
    .join(', ');
}

export const VARIABLE_COLUMNS = ['Variable', 'Value', 'Range', 'Note'];

/** Each free variable with its value and its range, under {@link VARIABLE_COLUMNS}. */
export function variableRows(
  file: DesignFile,
  values: Values,
  atBounds: SearchResult['atBounds'] = [],
): string[][] {
  return (file.design?.variables ?? []).map((variable, index) => {
    const { dimension, unit } = file.variables[index];
    const show = (value: number): string => formatQuantity(value, dimension, { unit });
    const range =
      'values' in variable
        ? `one of ${variable.values.map(show).join(', ')}`
        : `${show(variable.min)} to ${show(variable.max)}`;
    const bound = atBounds.find(({ name }) => name === variable.name)?.bound;
    return [variable.name, show(values[variable.name]), range, bound ? `at its ${bound}` : ''];
  });
}

/** The free variables, or nothing where there are none. */
export function variableTable(rows: readonly string[][], view: TerminalView): string | undefined {
  return rows.length > 0 ? formatTable(VARIABLE_COLUMNS, rows, view, [1]) : undefined;
}

/** The flags of a command that draws a stack's response, or writes it as Touchstone. */
export interface StackArguments extends SolveArguments {
  readonly renormalize?: number;
  readonly polarization?: 'TE' | 'TM';
}

/** The outputs that follow from a stack and its sweep alone, whichever command found the stack. */
export function stackOutput(
  stack: Stack,
  sweep: () => Promise<Response>,
  file: DesignFile,
  args: StackArguments,
): Pick<CommandResult, 'notice' | 'plot' | 'touchstone'> {
  let drawn: Promise<Response> | undefined;
  let others: Promise<Response[]> | undefined;
  return {
    notice: provenance(args.model).notice,
    plot: async () => ({
      responses: [
        await (drawn ??= responseToDraw(sweep, stack, file, args)),
        ...(await (others ??= otherModels(stack, file, args))),
      ],
      mask: file.requirements.mask,
    }),
    touchstone: async (fileName) =>
      (await import('../io/writers.js')).writeTouchstone(await sweep(), stack, {
        fileName,
        name: file.name,
        polarization: args.polarization,
        referenceOhms: args.renormalize,
        // Scripts count on the files that patches and grids give: one for each polarisation.
        keepCross: stack.layers.some((layer) => 'pattern' in layer),
      }),
  };
}
