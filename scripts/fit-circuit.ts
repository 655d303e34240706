// Fits the coefficients of the circuit model to the full-wave solver, and writes them into core:
//   pnpm fit:circuit [--cache FOLDER] [--refine]
// It takes a few minutes. With --cache, the solver's results are kept there for the next run.
// With --refine, the single sheets are kept, and the couplings go on from their present values.
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { SHEET_SHAPES, type SheetKind } from '@fss-stack/core';
import { FITTED } from '../packages/core/src/circuit/coefficients.js';
import {
  PAIR_SURFACES,
  pairBasis,
  ratioBasis,
  SHEET_CURVES,
} from '../packages/core/src/circuit/fit.js';
import { adjust } from './circuit/adjust.js';
import { coupledCase, Draw, filmCase, singleSheetCase, tripleCase } from './circuit/cases.js';
import type { Case } from './circuit/cases.js';
import { samplesOf, type Sample } from './circuit/samples.js';

const TARGET = 'packages/core/src/circuit/coefficients.ts';
const KINDS = Object.keys(SHEET_SHAPES) as SheetKind[];
const SEED = 1;
const SHEET_CASES = 400;
const PAIR_CASES = 350;
const TRIPLE_CASES = 120;
const FILM_CASES = 120;
/** The last terms of `pairBasis`. */
const FILM_TERMS = 3;

type FittedCurve = (typeof SHEET_CURVES)[number];
type Surface = (typeof PAIR_SURFACES)[number];

/** Rough constants to start from. Every other coefficient starts from zero. */
const FIRST_ESTIMATES: Partial<Record<FittedCurve, number>> = {
  polarizability: 0.5,
  mainWeight1: 1.5,
  mainWeight2: 1.2,
  mainWeight3: 0.8,
  minor: -2.7,
  minorWeight1: 1.5,
  minorWeight2: 1.2,
  minorWeight3: 0.8,
  fourthOrder: 0.4,
  sixthOrder: 0.4,
  normalDipole: 0.7,
};

function tableOf<Key extends string, Value>(
  keys: readonly Key[],
  value: (key: Key) => Value,
): Record<Key, Value> {
  return Object.fromEntries(keys.map((key) => [key, value(key)])) as Record<Key, Value>;
}

function firstCurve(curve: FittedCurve): number[] {
  const isLeading = ['polarizability', 'minor', 'normalDipole'].includes(curve);
  const terms = ratioBasis(0).slice(0, isLeading ? undefined : 5);
  return terms.map((_, order) => (order === 0 ? (FIRST_ESTIMATES[curve] ?? 0) : 0));
}

const zeros = (length: number): number[] => new Array<number>(length).fill(0);

function firstSurface(surface: Surface, own: SheetKind, other: SheetKind): number[] {
  const all = pairBasis(0, 0, 0, 0, 1, 1).length;
  // Only a patch and a grid are fitted on films.
  const withoutFilm = all - FILM_TERMS;
  const terms = own === other ? withoutFilm : all;
  // Only meshes carry current at zero frequency, so only they share an inductance.
  const [isMesh, seesMesh] = [own, other].map((kind) => SHEET_SHAPES[kind].topology === 'parallel');
  const seesIslands = isMesh && !seesMesh;
  const lengths: Record<Surface, number> = {
    loadTm: terms,
    loadTe: terms,
    mutual0: isMesh && seesMesh ? terms : 0,
    // A coupling is the sum of both views, so where they differ one of them can have it all.
    mutual1: seesIslands ? 0 : terms,
    mutual2: seesIslands ? 0 : terms,
    tilt: 2,
    passes0: isMesh ? withoutFilm : 0,
    passes1: withoutFilm,
    passes2: withoutFilm,
    filmInductance: seesIslands ? 3 : 0,
    filmCapacitance: seesIslands ? 3 : 0,
    filmEdge: seesIslands ? 3 : 0,
  };
  return zeros(lengths[surface]);
}

const { cache, refine } = parseArgs({
  options: { cache: { type: 'string' }, refine: { type: 'boolean' } },
}).values;
const fit = {
  sheets: tableOf(KINDS, (kind) =>
    tableOf(SHEET_CURVES, (curve) =>
      refine ? [...FITTED.sheets[kind][curve]] : firstCurve(curve),
    ),
  ),
  pairs: tableOf(KINDS, (own) =>
    tableOf(KINDS, (other) =>
      tableOf(PAIR_SURFACES, (surface) =>
        refine ? [...FITTED.pairs[own][other][surface]] : firstSurface(surface, own, other),
      ),
    ),
  ),
};
let stream = 0;
const draw = (): Draw => new Draw(SEED, stream++);

for (const kind of KINDS) {
  const cases = Array.from({ length: SHEET_CASES }, (_, i) => singleSheetCase(draw(), kind, i % 5));
  if (refine) continue;
  const error = adjust(fit, Object.values(fit.sheets[kind]), samplesOf(kind, cases, 5e-4, cache));
  console.log(`${kind}: weighted error ${error.toExponential(1)}`);
}

function solved(
  name: string,
  count: number,
  caseAt: (i: number) => Case,
  tolerance = 3e-3,
): Sample[] {
  return samplesOf(
    name,
    Array.from({ length: count }, (_, i) => caseAt(i)),
    tolerance,
    cache,
  );
}

const [P, G] = ['patch', 'grid'] as const;
const MIXED_TRIPLES = [
  [P, G, P],
  [G, P, G],
  [P, G, P],
  [P, P, G],
  [P, G, G],
] as const;
const patches = solved('patch-patch', PAIR_CASES, () => coupledCase(draw(), [P, P]));
const mixed = solved('patch-grid', 2 * PAIR_CASES, () => coupledCase(draw(), [P, G]));
const grids = solved('grid-grid', PAIR_CASES, () => coupledCase(draw(), [G, G]));
patches.push(...solved('three-patches', TRIPLE_CASES, () => tripleCase(draw(), [P, P, P])));
grids.push(...solved('three-grids', TRIPLE_CASES, () => tripleCase(draw(), [G, G, G])));
mixed.push(
  ...solved('three-mixed', MIXED_TRIPLES.length * TRIPLE_CASES, (i) =>
    tripleCase(draw(), MIXED_TRIPLES[i % MIXED_TRIPLES.length]),
  ),
  // The solver converges slowly on films.
  ...solved('films', FILM_CASES, () => filmCase(draw()), 3e-2),
);

// The outer sheets of a mixed triple may be of one kind, so those pairs come first.
for (const [first, second, samples] of [
  [P, P, patches],
  [G, G, grids],
  [P, G, mixed],
] as const) {
  const views = new Set([fit.pairs[first][second], fit.pairs[second][first]]);
  const error = adjust(
    fit,
    [...views].flatMap((view) => Object.values(view)),
    samples,
  );
  console.log(`${first}-${second}: weighted error ${error.toExponential(1)}`);
}

const rounded = (_: string, value: unknown): unknown =>
  Array.isArray(value)
    ? `[${value.map((term: number) => Number(term.toFixed(5))).join(', ')}]`
    : value;
writeFileSync(
  TARGET,
  `// Generated from the full-wave solver by \`pnpm fit:circuit\`. Do not edit.
import type { CircuitFit } from './fit.js';

/** The coefficients of the \`circuit\` model. */
// prettier-ignore
export const FITTED: CircuitFit = ${JSON.stringify(fit, rounded, 2).replaceAll('"', '')};
`,
);
