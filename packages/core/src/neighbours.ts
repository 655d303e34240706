import type { Medium, Stack } from './stack.js';

/** −1 is towards the incident side, and +1 towards the exit. */
export type Side = -1 | 1;

/** The medium that a layer of no thickness touches on one side. A ground plane counts as vacuum. */
export function touchingMedium(stack: Stack, layerIndex: number, side: Side): Medium {
  for (let i = layerIndex + side; i >= 0 && i < stack.layers.length; i += side) {
    const layer = stack.layers[i];
    if (layer.kind === 'slab' && layer.thickness > 0) return layer;
  }
  if (side < 0) return stack.incident;
  return stack.exit === 'ground' ? { permittivity: 1 } : stack.exit;
}
