import { gratingLobeWarning, isSheet, latticeOf } from '@fss-stack/core';
import type { Incidence, Stack, Warning } from '@fss-stack/core';
import { pointContactWarning, shortedLoads } from '@fss-stack/core/internal';
import { cellsIn } from './floquet/common-cell.js';
import { incidentWave, lobesOf } from './floquet/harmonics.js';
import { isNear, structureOf, type SortedStack } from './floquet/structure.js';

/** Both faces of a plate are one layer. */
const distinct = (layers: readonly number[]): number[] => [...new Set(layers)];

function listed(layers: readonly number[]): string {
  return distinct(layers)
    .map((layer) => `layers[${layer}]`)
    .join(', ');
}

function mixedPeriodWarning({ groups }: SortedStack): Warning[] {
  const layers = groups
    .flatMap((own) =>
      own.sheets.filter(({ depth }) =>
        groups.some(
          (other) =>
            other !== own &&
            other.sheets.some((sheet) =>
              isNear(sheet.depth - depth, Math.max(own.period, other.period)),
            ),
        ),
      ),
    )
    .map(({ layer }) => layer)
    .sort((a, b) => a - b);
  if (layers.length === 0) return [];
  const message =
    `Sheets with no small common cell (${listed(layers)}) lie in each other's near fields, but only ` +
    'the fundamental harmonic couples them here. The error estimate leaves that out. ' +
    'Give them one period, or put 0.74 periods between them.';
  return [{ code: 'mixed-periods', message, layers: distinct(layers) }];
}

function nearFieldWarning({ stack, sheets: all, groups }: SortedStack): Warning[] {
  const layers: number[] = [];
  let depth = 0;
  stack.layers.forEach((layer, index) => {
    if (layer.kind === 'slab') depth += layer.thickness;
    depth = all.findLast((own) => own.layer === index)?.depth ?? depth;
    if (layer.kind !== 'lumped' && layer.kind !== 'touchstone') return;
    const isReached = groups.some(({ sheets, period }) =>
      sheets.some((other) => isNear(other.depth - depth, period)),
    );
    if (isReached) layers.push(index);
  });
  if (layers.length === 0) return [];
  const message =
    `Lumped and Touchstone layers act on the fundamental harmonic alone, but ${listed(layers)} ` +
    "would also feel a sheet's near field. The error estimate leaves that out.";
  return [{ code: 'near-field', message, layers }];
}

/** Below this, in S/m, the skin depth at 10 GHz exceeds 16 µm, and so most films' thickness. */
const POOR_CONDUCTOR = 1e5;

function skinDepthWarning({ layers: all }: Stack): Warning[] {
  const layers = all.flatMap((layer, index) =>
    isSheet(layer) && !layer.thickness && (layer.conductivity ?? Infinity) < POOR_CONDUCTOR
      ? [index]
      : [],
  );
  if (layers.length === 0) return [];
  const message =
    `The conductivity of ${listed(layers)} is far below a metal's, and the sheet is still taken to be ` +
    'thicker than its skin depth. For a thin film or an ink, give its thickness, or its resistance per square.';
  return [{ code: 'poor-conductor', message, layers }];
}

function shortedLoadWarning({ layers: all }: Stack): Warning[] {
  const shorted = all.map((layer) => (isSheet(layer) ? shortedLoads(layer) : []));
  const layers = shorted.flatMap((loads, index) => (loads.length > 0 ? [index] : []));
  if (layers.length === 0) return [];
  const message =
    `Metal runs all along a side of layers[${layers[0]}].loads[${shorted[layers[0]][0]}], and shorts it. ` +
    'Make the load as wide as its trace, or cut a gap beside it.';
  return [{ code: 'shorted-load', message, layers }];
}

/** Two periods together have the lobes of their common cell, which set in before those of either. */
function lobeWarning(
  { stack, groups }: SortedStack,
  highestHz: number,
  incidences: readonly Incidence[],
): Warning[] {
  const ofSheets = gratingLobeWarning(stack, highestHz, incidences);
  const common = groups.filter(({ lattice, sheets }) =>
    sheets.every(({ sheet }) => cellsIn(lattice, latticeOf(sheet)) > 1),
  );
  if (ofSheets.length > 0 || common.length === 0) return ofSheets;
  const layers = common
    .filter((group) =>
      incidences.some(
        (each) => lobesOf(stack, group, incidentWave(stack, each), highestHz).length > 0,
      ),
    )
    .flatMap(({ sheets }) => sheets.map(({ layer }) => layer));
  if (layers.length === 0) return [];
  const message = `Grating lobes of the cell that ${listed(layers)} share carry power off in other directions. One period for all avoids that.`;
  return [{ code: 'grating-lobes', message, layers: distinct(layers) }];
}

/** What the method leaves out of a stack, or sets apart. */
export function geometryWarnings(
  stack: Stack,
  highestHz: number,
  incidences: readonly Incidence[],
): Warning[] {
  const structure = structureOf(stack, highestHz);
  return [
    ...lobeWarning(structure, highestHz, incidences),
    ...mixedPeriodWarning(structure),
    ...nearFieldWarning(structure),
    ...skinDepthWarning(stack),
    ...shortedLoadWarning(stack),
    ...pointContactWarning(stack),
  ];
}

/** Squares that are closer than this, in periods, leave marks on each other that no basis resolves. */
const THINNEST_RESOLVED = 0.02;

/** The two closest squares, where they are that close. */
function filmOf({
  groups,
  hasOnlySquares,
}: SortedStack): { layers: number[]; depth: number } | undefined {
  const gaps = (hasOnlySquares ? groups : []).flatMap(({ sheets, period }) =>
    sheets.slice(1).map(({ layer, depth }, before) => ({
      layers: [sheets[before].layer, layer],
      depth: (depth - sheets[before].depth) / period,
    })),
  );
  // Equal films differ by rounding, and the first is named.
  const least = Math.min(...gaps.map(({ depth }) => depth));
  return gaps.find(({ depth }) => depth < Math.min(THINNEST_RESOLVED, 1.001 * least));
}

/** One warning where the limits on time and memory kept the error above the tolerance. */
export function convergenceWarning(
  structure: SortedStack,
  errorEstimate: number,
  tolerance: number,
): Warning[] {
  if (errorEstimate <= tolerance) return [];
  const fact =
    `The full-wave solver reached its limit on time and memory with an estimated error of ` +
    `${errorEstimate.toPrecision(2)}, above the tolerance of ${Number(tolerance.toPrecision(2))}.`;
  const film = filmOf(structure);
  if (!film) {
    const message = `${fact} Very narrow gaps, very close sheets and very sharp resonances do this.`;
    return [{ code: 'not-converged', message }];
  }
  const message =
    `${fact} Only 1/${Math.round(1 / film.depth)} of a period lies between layers[${film.layers[0]}] and ` +
    `layers[${film.layers[1]}], and the basis cannot resolve the mark that the edge of one leaves on the ` +
    'other. Sharp resonances magnify that. A thicker film or a smaller period converges further.';
  return [{ code: 'not-converged', message, layers: film.layers }];
}
