import { findMaterial, isSheet, type Slab, type Stack } from '@fss-stack/core';
import { editDesign } from '@fss-stack/formats';
import { SHEET_KINDS } from '../stack/layer-kinds.js';
import { assign } from '../state/edits.js';
import { spell } from '../state/numbers.js';
import { editorTab } from '../state/view.js';
import { open, work } from '../state/workspace.js';
import { stem } from '../storage/work.js';

/** A slab's dielectric, in its stock thicknesses or else in any near those that the stack uses. */
function slabOption({ material, permittivity, lossTangent }: Slab, slabs: readonly Slab[]): object {
  if (findMaterial(material ?? '')?.stockThicknesses.length) return { material };
  const used = slabs
    .filter((slab) => slab.permittivity === permittivity)
    .map((slab) => slab.thickness);
  const [min, max] = [0.5 * Math.min(...used), 1.5 * Math.max(...used)];
  const thickness = {
    min: spell(min, 'length', { digits: 2 }),
    max: spell(max, 'length', { digits: 2 }),
  };
  return {
    ...(material ? { material } : { permittivity, ...(lossTangent && { lossTangent }) }),
    thickness,
  };
}

/** Opens a copy of the design that keeps its mask and materials, and leaves its layers to synthesis. */
export function openSynthesisOf(stack: Stack): void {
  const slabs = stack.layers.filter((layer) => layer.kind === 'slab');
  const options = new Map(
    slabs.map((slab) => [slab.material ?? slab.permittivity, slabOption(slab, slabs)]),
  );
  const synthesis = {
    sheets: Object.keys(SHEET_KINDS),
    maxSheets: Math.max(stack.layers.filter(isSheet).length + 2, 5),
    slabs: options.size > 0 ? [...options.values()] : [{ material: 'RO4003C' }],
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
