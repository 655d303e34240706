// Turns a stack into the parts from which synthesis may build another.
import { isSheet, type Slab, type Stack } from '@fss-stack/core';
import { isDispersive, isTooThickForClosedForms } from '@fss-stack/core/internal';
import { layerName, SHEET_KINDS } from '@fss-stack/core/internal';
import { editDesign, type FieldPath } from '@fss-stack/formats';
import { assign, keysAt, valueAt } from '../state/edits.js';
import { spell } from '../state/numbers.js';
import { editorTab } from '../state/view.js';
import { open, work } from '../state/workspace.js';
import { stem } from '../storage/work.js';
import { materialAt } from './materials.js';
import { namesIn, variableAt } from './variables.js';

const FOIL_KEYS = [
  ['thickness', 'length'],
  ['conductivity', 'conductivity'],
  ['roughness', 'length'],
  ['relaxationTime', 'time'],
  ['fill', 'number'],
] as const;

/** Whether a field is a range, or names a variable. */
function varies(path: FieldPath): boolean {
  return variableAt(path) !== undefined || namesIn(valueAt(path)).length > 0;
}

/** A slab's medium as the file states it, with the present value in place of any variable. */
function mediumOf(slab: Slab, at: FieldPath): Record<string, unknown> {
  const entries = keysAt(at)
    .filter((key) => key !== 'thickness')
    .map((key) => {
      const isNumber = varies([...at, key]) && !isDispersive(slab);
      return [key, isNumber ? slab[key as keyof Slab] : valueAt([...at, key])] as const;
    });
  return Object.fromEntries(entries);
}

/** Each medium of the slabs, in its stock thicknesses or else in any near those that the stack uses. */
function slabOptions({ layers }: Stack): object[] {
  const slabs = layers.flatMap((slab, index) => {
    if (slab.kind !== 'slab') return [];
    const at = ['layers', index, 'slab'];
    const medium = mediumOf(slab, at);
    const isStocked =
      materialAt(at)?.stockThicknesses.length ??
      valueAt(['materials', slab.material ?? '', 'thicknesses']);
    return [{ medium, isStocked, key: JSON.stringify(medium), thickness: slab.thickness }];
  });
  return [...new Map(slabs.map((one) => [one.key, one])).values()].map(
    ({ medium, isStocked, key }) => {
      if (isStocked) return medium;
      const used = slabs.filter((one) => one.key === key).map(({ thickness }) => thickness);
      const [min, max] = [0.5 * Math.min(...used), 1.5 * Math.max(...used)].map((end) =>
        spell(end, 'length', { digits: 2 }),
      );
      return { ...medium, thickness: { min, max } };
    },
  );
}

/** The foil of the first sheet that states any, with the present value in place of any variable. */
function foilOf({ layers }: Stack): object | undefined {
  const foils = layers.flatMap((sheet, index) => {
    if (!isSheet(sheet) || isTooThickForClosedForms(sheet)) return [];
    const at = ['layers', index, layerName(sheet)];
    const entries = FOIL_KEYS.flatMap(([key, dimension]) => {
      const value = sheet[key];
      if (value === undefined) return [];
      const isNumber = typeof value === 'number' && varies([...at, key]);
      return [[key, isNumber ? spell(value, dimension) : valueAt([...at, key])] as const];
    });
    return entries.length > 0 ? [Object.fromEntries(entries)] : [];
  });
  return foils.at(0);
}

/** Opens a copy of the design that keeps its mask, foil and materials, and leaves its layers to synthesis. */
export function openSynthesisOf(stack: Stack): void {
  const slabs = slabOptions(stack);
  const synthesis = {
    // With no list, synthesis tries shapes too.
    sheets: stack.layers.some((layer) => 'pattern' in layer) ? undefined : Object.keys(SHEET_KINDS),
    maxSheets: Math.max(stack.layers.filter(isSheet).length + 2, 5),
    metal: foilOf(stack),
    slabs: slabs.length > 0 ? slabs : [{ material: 'RO4003C' }],
  };
  const { text, fileName, ...rest } = work.peek();
  const edits = [
    ...assign(['synthesis'], synthesis),
    ...assign(['layers'], undefined),
    ...assign(['variables'], undefined),
  ];
  open({ ...rest, fileName: `${stem(fileName)}-synthesis.yaml`, text: editDesign(text, edits) });
  editorTab.value = 'form';
}
