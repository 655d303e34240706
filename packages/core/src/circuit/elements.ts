import type { Incidence, Polarization } from '../model.js';
import { isPatterned, isSheet } from '../sheets.js';
import { OPEN, sheetShunt, type CoupledSheet, type SheetElement } from './shunt.js';
import type { Sheet, Stack } from '../stack.js';
import { staticMedium, transverseIndex, type StaticMedium } from '../waves.js';
import { FITTED } from './coefficients.js';
import { filmBetween, thickened } from './film.js';
import type { CircuitFit } from './fit.js';
import { requireFoilSquare, thinEquivalent } from './foil.js';
import { couplingOf, pairOf, throughNeighbour, type Pair } from './pair.js';
import {
  cutOffPermittivity,
  fittedTerms,
  halfSpaceSpectrum,
  throughSlab,
  type HarmonicLoading,
  type StaticSlab,
  type Tilt,
} from './sheet.js';
import { LEAST_DECAY, screened, withTriples, type Triple } from './triple.js';

/** What lies between two sheets, or between a sheet and a half-space. */
interface Gap {
  readonly slabs: StaticSlab[];
  /** A lumped or Touchstone layer lets the harmonics through, but the cascade cannot bridge it. */
  hasElement: boolean;
}

/** Sheet i lies between gaps i and i + 1. */
function splitAtSheets(stack: Stack, frequencyHz?: number): { sheets: Sheet[]; gaps: Gap[] } {
  const sheets: Sheet[] = [];
  const gaps: Gap[] = [{ slabs: [], hasElement: false }];
  for (let index = 0; index < stack.layers.length; index++) {
    const layer = stack.layers[index];
    if (layer.kind === 'slab') {
      if (layer.thickness > 0)
        gaps[sheets.length].slabs.push({
          medium: staticMedium(layer, frequencyHz),
          thickness: layer.thickness,
        });
    } else if (isSheet(layer)) {
      requireFoilSquare(layer, index, 'The circuit model');
      sheets.push(thinEquivalent(stack, index, frequencyHz));
      gaps.push({ slabs: [], hasElement: false });
    } else gaps[sheets.length].hasElement = true;
  }
  return { sheets, gaps };
}

/** A stack at low frequency, as far as the near fields of its sheets depend on it. */
interface StaticStack {
  readonly sheets: readonly Sheet[];
  readonly gaps: readonly Gap[];
  readonly incident: StaticMedium;
  readonly exit: StaticMedium | 'ground';
}

/** The circuits of a stack's sheets at any tilt. */
type StackCircuits = (tilt: Tilt) => CoupledSheet[];

function circuitsOf(fit: CircuitFit, { sheets, gaps, incident, exit }: StaticStack): StackCircuits {
  const last = sheets.length - 1;
  const seen = gaps.map(({ slabs }, i) =>
    i > 0 && i <= last ? thickened(sheets[i - 1], slabs, sheets[i]) : slabs,
  );
  const pairs: Pair[] = [];
  for (let i = 0; i < last; i++) pairs.push(pairOf(fit, sheets[i], seen[i + 1], sheets[i + 1]));

  // One pass from each half-space gives every sheet what it sees on that side.
  const before: HarmonicLoading[] = [];
  let spectrum = halfSpaceSpectrum(incident);
  for (let i = 0; i <= last; i++) {
    if (i > 0) spectrum = throughNeighbour(spectrum, pairs[i - 1], pairs[i - 1].backward);
    for (const slab of seen[i]) spectrum = throughSlab(spectrum, slab, sheets[i].period);
    before.push(spectrum);
  }
  const after: HarmonicLoading[] = [];
  spectrum = halfSpaceSpectrum(exit);
  for (let i = last; i >= 0; i--) {
    if (i < last) spectrum = throughNeighbour(spectrum, pairs[i], pairs[i].forward);
    const slabs = seen[i + 1];
    for (let n = slabs.length - 1; n >= 0; n--)
      spectrum = throughSlab(spectrum, slabs[n], sheets[i].period);
    after.push(spectrum);
  }
  after.reverse();

  const cutOffs = sheets.map((_, i) => cutOffPermittivity(before[i], after[i]));
  const terms = sheets.map((sheet, i) =>
    fittedTerms(fit.sheets[sheet.kind], sheet, before[i], after[i]),
  );
  const couplings = pairs.map((pair, i) =>
    pair.sharesHarmonics && !gaps[i + 1].hasElement
      ? couplingOf(pair, (cutOffs[i] + cutOffs[i + 1]) / 2)
      : undefined,
  );

  const films: ReturnType<typeof filmBetween>[] = [];
  for (let i = 0; i < last; i++) {
    const { slabs } = gaps[i + 1];
    if (seen[i + 1] !== slabs) films.push(filmBetween(i, pairs[i], slabs));
  }
  const triples: Triple[] = [];
  for (let i = 1; i < last; i++) {
    const [near, far] = [pairs[i - 1], pairs[i]];
    const isCoupled = near.decay * far.decay > LEAST_DECAY && couplings[i - 1] && couplings[i];
    if (!isCoupled || !sheets.slice(i - 1, i + 2).every(isPatterned)) continue;
    const outer = pairOf(fit, sheets[i - 1], [...seen[i], ...seen[i + 1]], sheets[i + 1]);
    const direct = couplingOf(outer, (cutOffs[i - 1] + cutOffs[i + 1]) / 2);
    const mutual = screened(near, far, direct);
    triples.push({ middle: i, gaps: [gaps[i].slabs, gaps[i + 1].slabs], mutual });
  }
  return (tilt) => {
    const circuits = terms.map((termsAt, i) => ({
      terms: termsAt(tilt),
      coupling: i < last ? couplings[i]?.(tilt) : undefined,
    }));
    for (const addFilm of films) addFilm(circuits);
    return triples.length > 0 ? withTriples(circuits, sheets, triples, tilt) : circuits;
  };
}

/** Every number that {@link circuitsOf} reads. */
function numbersOf({ sheets, gaps, incident, exit }: StaticStack): number[] {
  const numbers = [sheets.length];
  const addMedium = (medium: StaticMedium): void => {
    const { permittivity, lossTangent, reluctivity, magneticLossTangent, stretch } = medium;
    numbers.push(permittivity, lossTangent, reluctivity, magneticLossTangent, stretch);
  };
  for (const { kind, period, ratio, shift } of sheets)
    numbers.push(kind === 'patch' ? 1 : 0, period, ratio, shift?.[0] ?? 0, shift?.[1] ?? 0);
  for (const { slabs, hasElement } of gaps) {
    numbers.push(slabs.length, hasElement ? 1 : 0);
    for (const { medium, thickness } of slabs) {
      numbers.push(thickness);
      addMedium(medium);
    }
  }
  addMedium(incident);
  if (exit !== 'ground') addMedium(exit);
  return numbers;
}

/** The circuits of the last stack, which serve its other polarisation and its other incidences. */
let latest: { readonly numbers: number[]; readonly circuits: StackCircuits } | undefined;

function keptCircuitsOf(stack: StaticStack): StackCircuits {
  const numbers = numbersOf(stack);
  if (latest?.numbers.length !== numbers.length || latest.numbers.some((n, i) => n !== numbers[i]))
    latest = { numbers, circuits: circuitsOf(FITTED, stack) };
  return latest.circuits;
}

/** As {@link circuitElements}, with coefficients of the caller's: the fitting script tries its own. */
export function fittedElements(
  fit: CircuitFit,
  stack: Stack,
  incidence: Incidence,
  polarization: Polarization,
  frequencyHz?: number,
): SheetElement[] {
  const { sheets, gaps } = splitAtSheets(stack, frequencyHz);
  // Empty and solid sheets have no near field, so the media around them may be of any kind.
  if (!sheets.some(isPatterned))
    return sheets.map((sheet) => ({ shunt: sheetShunt(sheet, OPEN.terms, frequencyHz) }));
  const exit = stack.exit === 'ground' ? stack.exit : staticMedium(stack.exit, frequencyHz);
  const own = { sheets, gaps, incident: staticMedium(stack.incident), exit };
  const tilt = { transverse2: transverseIndex(stack.incident, incidence) ** 2, polarization };
  const circuitsAt = fit === FITTED ? keptCircuitsOf(own) : circuitsOf(fit, own);
  return circuitsAt(tilt).map(({ terms, coupling }, i) => ({
    shunt: sheetShunt(sheets[i], terms, frequencyHz),
    coupling,
  }));
}

/**
 * The sheets of a valid stack in the `circuit` model, from the incident side on.
 *
 * @param frequencyHz Needed where a medium, or the kind of a metal's loss, changes with frequency.
 */
export function circuitElements(
  stack: Stack,
  incidence: Incidence,
  polarization: Polarization,
  frequencyHz?: number,
): SheetElement[] {
  return fittedElements(FITTED, stack, incidence, polarization, frequencyHz);
}
