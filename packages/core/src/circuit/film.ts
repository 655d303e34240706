// Sheets with only a film between them: theory.md, "Films".
import { add, divide, ONE, scale, type Complex } from '../complex.js';
import { isPatterned, SHEET_SHAPES } from '../sheets.js';
import type { Sheet } from '../stack.js';
import { evaluate, THINNEST_FITTED } from './fit.js';
import { sharePeriod, type NeighbourView, type Pair } from './pair.js';
import type { StaticSlab } from './sheet.js';
import type { CoupledSheet } from './shunt.js';

function depthOf(slabs: readonly StaticSlab[], { period }: Sheet): number {
  let thickness = 0;
  for (const slab of slabs) thickness += slab.thickness;
  return thickness / period;
}

const fittedDepth = (depth: number): number => THINNEST_FITTED + depth ** 2 / (4 * THINNEST_FITTED);

/** The slabs between two sheets as the fitted functions see them: the same array, unless it is a film. */
export function thickened(
  first: Sheet,
  slabs: readonly StaticSlab[],
  second: Sheet,
): readonly StaticSlab[] {
  const depth = depthOf(slabs, first);
  if (depth >= 2 * THINNEST_FITTED || !sharePeriod(first, second)) return slabs;
  if (!isPatterned(first) || !isPatterned(second)) return slabs;
  const factor = fittedDepth(depth) / depth;
  return slabs.map(({ medium, thickness }) => ({ medium, thickness: factor * thickness }));
}

/** A film, in periods, with its complex permittivity and what 1/depth gains over the fitted gap. */
interface Film {
  readonly depth: number;
  readonly gain: number;
  readonly permittivity: Complex;
}

/**
 * The edges of a patch and of the hole under it form a slot line around a ring. Gives what the film
 * adds to the first two terms of the grid: theory.md (21).
 */
function ringSlot(
  grid: Sheet,
  { neighbour: patch, fit, basis }: NeighbourView,
  { reluctivity, alignment }: Pair,
  { depth, gain, permittivity }: Film,
): [Complex, Complex] {
  const [fringe, rounding, spread] = fit.filmEdge.map(Math.exp);
  const overlap = (patch.ratio - grid.ratio) / 2;
  const size = Math.hypot(overlap, rounding * depth);
  const slot = (spread * (size - overlap)) / 2;
  const perLength =
    (gain * (size + overlap)) / 2 + fringe * Math.log((fittedDepth(depth) + slot) / (depth + slot));
  const strength = (perLength * ((1 + alignment) / 2) ** 2) / grid.ratio;
  const inverseInductance = (2 * reluctivity) / (grid.ratio ** 2 * grid.period);
  const capacitance = (2 / 3) * grid.period * Math.exp(evaluate(fit.filmCapacitance, basis));
  return [
    [strength * inverseInductance * Math.exp(evaluate(fit.filmInductance, basis)), 0],
    scale(permittivity, -strength * capacitance),
  ];
}

/**
 * The capacitance over ε·D²/h of two sheets of patches, where those of one bridge the gaps of the other.
 * It is the mean over x and y.
 */
function bridging(first: Sheet, second: Sheet): number {
  const [x, y] = [0, 1].map((axis) => {
    const shift = (first.shift?.[axis] ?? 0) - (second.shift?.[axis] ?? 0);
    const offset = Math.abs(shift - Math.round(shift));
    const [nearer, further] = [offset, 1 - offset].map((distance) =>
      Math.max(0, Math.min(first.ratio, second.ratio, (first.ratio + second.ratio) / 2 - distance)),
    );
    return { side: nearer + further, inSeries: further && (nearer * further) / (nearer + further) };
  });
  return (x.inSeries * y.side + y.inSeries * x.side) / 2;
}

/** Gives the function that adds what {@link thickened} left out to the circuits from `index` on. */
export function filmBetween(
  index: number,
  pair: Pair,
  slabs: readonly StaticSlab[],
): (circuits: CoupledSheet[]) => void {
  const views = [pair.forward, pair.backward];
  const sheets = [pair.backward.neighbour, pair.forward.neighbour];
  const depth = depthOf(slabs, sheets[0]);
  const elastance = slabs
    .map(({ medium: { permittivity, lossTangent, stretch }, thickness }) =>
      divide([(thickness * stretch) / permittivity, 0], [1, -lossTangent]),
    )
    .reduce(add);
  const permittivity = divide([depth * sheets[0].period, 0], elastance);
  const film = { depth, gain: 1 / depth - 1 / fittedDepth(depth), permittivity };
  const grids = [0, 1].filter((side) => SHEET_SHAPES[sheets[side].kind].topology === 'parallel');

  if (grids.length === 1) {
    const [side] = grids;
    const added = ringSlot(sheets[side], views[side], pair, film);
    return (circuits) => {
      const [p0, p1, p2, p3] = circuits[index + side].terms;
      circuits[index + side].terms = [add(p0, added[0]), add(p1, added[1]), p2, p3];
    };
  }
  const shared = grids.length === 0 ? bridging(sheets[0], sheets[1]) : 0;
  const each = scale(permittivity, (shared * film.gain * sheets[0].period) / 2);
  return (circuits) => {
    for (const circuit of shared > 0 ? circuits.slice(index, index + 2) : []) {
      const [p0, p1, p2, p3] = circuit.terms;
      circuit.terms = [divide(ONE, add(divide(ONE, p0), each)), p1, p2, p3];
    }
  };
}
