import { gaussRule, type GaussRule } from '../numerics/gauss.js';

/** An interval of wavenumbers on which a kernel is a polynomial in ln|k|. */
export interface HarmonicPanel {
  readonly from: number;
  readonly to: number;
  readonly rule: GaussRule;
  /** The place of its first node in {@link SpectralNodes.indices}. */
  readonly first: number;
}

/**
 * The places, along either axis, at which kernels are evaluated. The lowest harmonics are
 * taken one by one. Beyond them a kernel is smooth in ln|k|, so a few nodes in each panel stand for
 * all of its harmonics, of either sign and at any incidence (docs/internals/fullwave.md, "The sums of a square").
 */
export interface SpectralNodes {
  /** The highest index that is taken by itself. */
  readonly core: number;
  /** The incident wave's wavenumber is within this, so the panels begin as far below `core + 1`. */
  readonly spread: number;
  readonly panels: readonly HarmonicPanel[];
  /** 0, 1, …, `core`, and then the panels' nodes, rising. */
  readonly indices: Float64Array;
}

/** One axis of the spectral plane at one frequency. Wavenumbers are in units of 2π/D. */
export interface SpectralAxis {
  /** The incident wave's wavenumber along it. */
  readonly offset: number;
  /** Whether a mirror plane lets harmonic m stand for −m as well. */
  readonly folded: boolean;
}

const PANEL_RATIO = 4;

/**
 * @param perPanel Nodes in each panel up to `detailed`. Each later panel holds a quarter as much of
 * a sum as the one before, and gets one node fewer.
 * @param last The index at which the sums end.
 * @param offset The largest wavenumber of the incident wave.
 */
export function spectralNodes(
  core: number,
  perPanel: number,
  detailed: number,
  last: number,
  offset = 0,
): SpectralNodes {
  const indices = Array.from({ length: core + 1 }, (_, m) => m);
  const panels: HarmonicPanel[] = [];
  let count = perPanel;
  const spread = Math.max(0.5, offset);
  for (let from = core + 1 - spread; from < last; from *= PANEL_RATIO) {
    if (from > detailed) count = Math.max(2, count - 1);
    const rule = gaussRule(count);
    panels.push({ from, to: from * PANEL_RATIO, rule, first: indices.length });
    for (const x of rule.nodes) indices.push(from * PANEL_RATIO ** ((x + 1) / 2));
  }
  return { core, spread, panels, indices: Float64Array.from(indices) };
}

/** Where a wavenumber lies in its panel, from −1 to 1. */
export function panelCoordinate(panel: HarmonicPanel, index: number): number {
  return (2 * Math.log(index / panel.from)) / Math.log(PANEL_RATIO) - 1;
}

/** How many of the nodes lie at or below an index. */
export function nodesUpTo(nodes: SpectralNodes, index: number): number {
  let count = 0;
  while (count < nodes.indices.length && nodes.indices[count] <= index) count++;
  return count;
}

/** An axis lists the core in slots as 0, 1, 2, … when folded, and as 0, 1, −1, 2, −2, … when not. */
export function slotOf(
  { core }: SpectralNodes,
  axis: SpectralAxis,
  node: number,
  side: number,
): number {
  if (axis.folded || node === 0) return node;
  return node > core ? node + core : 2 * node - (side > 0 ? 1 : 0);
}

/** The slots that the first `count` nodes take. */
export function slotCount(nodes: SpectralNodes, axis: SpectralAxis, count: number): number {
  return slotOf(nodes, axis, count - 1, -1) + 1;
}

/** Never exactly zero, so that J_1(k)/k takes its limit by itself. */
export function wavenumber(axis: SpectralAxis, index: number): number {
  return index + axis.offset || 1e-20;
}

/** The wavenumber of each slot of the first `count` nodes. */
export function slotWavenumbers(
  nodes: SpectralNodes,
  axis: SpectralAxis,
  count: number,
): Float64Array {
  const k = new Float64Array(slotCount(nodes, axis, count));
  for (let node = 0; node < count; node++) {
    for (let side = -1; side <= 1; side += 2) {
      k[slotOf(nodes, axis, node, side)] =
        node > nodes.core ? nodes.indices[node] : wavenumber(axis, side * node);
    }
  }
  return k;
}
