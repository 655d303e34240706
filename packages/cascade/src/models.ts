import {
  circuitElements,
  closedFormElements,
  complex,
  isSheet,
  lumpedShunts,
  NORMAL_INCIDENCE,
  OPEN,
  pollInterrupt,
  rangeWarnings,
  SAMPLE,
  SHEET_SHAPES,
  transverseIndex,
  validateSweep,
  wavePort,
} from '@fss-stack/core';
import type {
  CascadeModelName,
  Complex,
  Coupling,
  Incidence,
  Layer,
  Model,
  Polarization,
  Sampler,
  SheetElement,
  Shunt,
  Slab,
  SolveOptions,
  Stack,
  WaveResponse,
} from '@fss-stack/core';
import { dispersionsOf, halfFill, isSameMedium, mayTurnNegative } from '@fss-stack/core/internal';
import { mediaOf, requireFoilSquare, requirePositiveMedia } from '@fss-stack/core/internal';
import { dispersiveSweep } from './dispersive-sweep.js';
import { elementScattering } from './elements.js';
import { solveWithDataError } from './interpolation-error.js';
import { metalScattering, resized, slabLine } from './ladder.js';
import type { DataSection, Ladder, Section, SlabLine } from './ladder.js';
import { ladderSweep, type LadderSweep } from './sweep.js';

interface GrowingSection extends Section {
  readonly lines: SlabLine[];
}

/**
 * A valid stack as a ladder, given one element for each of its sheets. With dispersive media it
 * holds at `frequencyHz` alone.
 */
export function stackLadder(
  stack: Stack,
  elements: readonly SheetElement[],
  incidence: Incidence,
  polarization: Polarization,
  frequencyHz?: number,
): Ladder {
  const transverse = transverseIndex(stack.incident, incidence);
  const sections: (Section | DataSection)[] = [];
  const begin = (shunt: Shunt, coupling?: Coupling): GrowingSection => {
    const section = { shunt, lines: [], coupling };
    sections.push(section);
    return section;
  };
  let current: GrowingSection | undefined;
  let previous: { slab: Slab; line: SlabLine } | undefined;
  const cross = (slab: Slab): void => {
    if (!previous || !isSameMedium(previous.slab, slab)) {
      previous = { slab, line: slabLine(slab, transverse, polarization, frequencyHz) };
    } else if (previous.slab.thickness !== slab.thickness) {
      previous = { slab, line: resized(previous.line, slab.thickness) };
    }
    (current ??= begin(OPEN)).lines.push(previous.line);
    // Only a coupling needs its slabs as one matrix.
    if (!current.coupling) current = undefined;
  };
  let sheetCount = 0;
  for (let index = 0; index < stack.layers.length; index++) {
    const layer = stack.layers[index];
    if (layer.kind === 'slab') {
      cross(layer);
    } else if (layer.kind === 'lumped') {
      for (const shunt of lumpedShunts(layer)) current = begin(shunt);
    } else if (layer.kind === 'touchstone') {
      sections.push((hz) => elementScattering(stack, index, hz, incidence, polarization));
      current = undefined;
    } else if (layer.thickness && SHEET_SHAPES[layer.kind].isSolid(layer)) {
      sections.push((hz) => metalScattering(layer, hz));
      current = undefined;
      sheetCount++;
    } else {
      const { shunt, coupling } = elements[sheetCount++];
      const half = halfFill(layer);
      if (half) cross(half);
      current = begin(shunt, coupling);
      if (half) cross(half);
    }
  }
  const { incident, exit } = stack;
  const entry = wavePort(incident, transverse, polarization);
  const isAlike = exit !== 'ground' && isSameMedium(incident, exit);
  return {
    entry,
    sections,
    exit: isAlike ? entry : wavePort(exit, transverse, polarization, frequencyHz),
  };
}

/** Half the span of the difference that gives the group delay, over the frequency. */
const DELAY_STEP = 1e-6;

type WaveSamples = Readonly<Record<Polarization, Float64Array>>;

function sample(sampler: Sampler, frequenciesHz: Float64Array): WaveSamples {
  const TE = new Float64Array(frequenciesHz.length * SAMPLE.stride);
  const TM = new Float64Array(TE.length);
  sampler(frequenciesHz, TE, TM);
  return { TE, TM };
}

function entryAt(samples: Float64Array, index: number, offset: number): Complex {
  const at = index * SAMPLE.stride + offset;
  return [samples[at], samples[at + 1]];
}

/** −d(phase)/dω by central differences, which turn one-sided at the ends of tabulated data. */
function groupDelays(
  sampler: Sampler,
  stack: Stack,
  frequenciesHz: Float64Array,
): (polarization: Polarization) => number[] {
  const tables = [
    ...stack.layers.filter((layer) => layer.kind === 'touchstone'),
    ...mediaOf(stack)
      .flatMap(dispersionsOf)
      .flatMap(({ table }) => table ?? []),
  ].map((table) => table.frequenciesHz);
  const lowest = Math.max(0, ...tables.map((table) => table[0]));
  const highest = Math.min(...tables.map((table) => table[table.length - 1]));
  const belowHz = frequenciesHz.map((hz) => Math.max(lowest, hz * (1 - DELAY_STEP)));
  const aboveHz = frequenciesHz.map((hz) => Math.min(highest, hz * (1 + DELAY_STEP)));
  const below = sample(sampler, belowHz);
  const above = sample(sampler, aboveHz);
  const offset = stack.exit === 'ground' ? SAMPLE.s11 : SAMPLE.s21;
  return (polarization) =>
    Array.from(frequenciesHz, (_, i) => {
      const from = entryAt(below[polarization], i, offset);
      const to = entryAt(above[polarization], i, offset);
      const spanHz = aboveHz[i] - belowHz[i];
      // No wave, or data of a single frequency, has no delay to measure.
      if (spanHz <= 0 || complex.isZero(from) || complex.isZero(to)) return 0;
      return complex.phase(complex.divide(from, to)) / (2 * Math.PI * spanHz);
    });
}

/** The TE and TM results of any sampler of `stack` at `incidence`. It does not check its arguments. */
export function sampleWaves(
  sampler: Sampler,
  stack: Stack,
  frequenciesHz: readonly number[],
  incidence: Incidence,
  options: SolveOptions = {},
): [WaveResponse, WaveResponse] {
  pollInterrupt();
  const grid = Float64Array.from(frequenciesHz);
  const samples = sample(sampler, grid);
  const delays = options.groupDelay ? groupDelays(sampler, stack, grid) : undefined;
  const wave = (polarization: Polarization): WaveResponse => {
    const values = samples[polarization];
    const column = (offset: number): Complex[] => {
      const entries: Complex[] = [];
      if (stack.exit === 'ground' && offset !== SAMPLE.s11) return entries;
      for (let i = 0; i < grid.length; i++) entries.push(entryAt(values, i, offset));
      return entries;
    };
    const absorption: number[] = [];
    for (let at = SAMPLE.absorption; at < values.length; at += SAMPLE.stride) {
      absorption.push(values[at]);
    }
    return {
      thetaDeg: incidence.thetaDeg,
      phiDeg: incidence.phiDeg,
      polarization,
      s11: column(SAMPLE.s11),
      s21: column(SAMPLE.s21),
      s12: column(SAMPLE.s12),
      s22: column(SAMPLE.s22),
      absorption,
      ...(delays && { groupDelaySeconds: delays(polarization) }),
    };
  };
  return [wave('TE'), wave('TM')];
}

/**
 * What tells one cascade model from another: the circuit of each sheet of a stack. Each polarisation
 * has a ladder of its own, so no sheet may turn one into the other, as a square never does.
 */
type SheetModel = (
  stack: Stack,
  incidence: Incidence,
  polarization: Polarization,
  frequencyHz?: number,
) => SheetElement[];

/**
 * Whether a layer is the same after a quarter turn, and so treats TE and TM alike at normal
 * incidence. Each kind answers for itself, so that a new one does not compile until it has.
 */
function hasSquareSymmetry(layer: Layer): boolean {
  switch (layer.kind) {
    case 'slab':
    case 'lumped':
      return true;
    // A square on a square lattice. The closed forms do not depend on its shift.
    case 'patch':
    case 'grid':
      return true;
    case 'touchstone':
      return layer.te === layer.tm;
  }
}

function cascadeSampler(sheets: SheetModel, stack: Stack, incidence: Incidence): Sampler {
  const sweepOf = (polarization: Polarization): LadderSweep =>
    dispersiveSweep(stack, (hz) =>
      ladderSweep(
        stackLadder(stack, sheets(stack, incidence, polarization, hz), incidence, polarization, hz),
      ),
    );
  const sweepTe = sweepOf('TE');
  const differ = incidence.thetaDeg !== 0 || !stack.layers.every(hasSquareSymmetry);
  const sweepTm = differ ? sweepOf('TM') : undefined;
  return (frequenciesHz, te, tm) => {
    const length = frequenciesHz.length * SAMPLE.stride;
    sweepTe(frequenciesHz, te);
    if (sweepTm) sweepTm(frequenciesHz, tm);
    else tm.set(te.length === length ? te : te.subarray(0, length));
  };
}

/** A band is looked at in this many steps for a medium that turns negative. */
const BAND_STEPS = 64;

/** Refuses at once what a sampler would otherwise meet only at some frequency. */
function requireClosedForms(
  name: CascadeModelName,
  stack: Stack,
  frequenciesHz: () => readonly number[],
): void {
  const subject = `The ${name} model`;
  stack.layers.forEach((layer, index) => {
    if (isSheet(layer)) requireFoilSquare(layer, index, subject);
  });
  if (mediaOf(stack).some(mayTurnNegative)) requirePositiveMedia(stack, frequenciesHz(), subject);
}

/** The model that cascades the given sheets with the slabs and the other layers. */
export function cascadeModel(name: CascadeModelName, sheets: SheetModel): Model {
  return {
    name,
    sampler: (stack, { incidence, bandsHz }) => {
      requireClosedForms(name, stack, () =>
        bandsHz.flatMap(([from, to]) =>
          Array.from({ length: BAND_STEPS + 1 }, (_, at) => from + ((to - from) * at) / BAND_STEPS),
        ),
      );
      return cascadeSampler(sheets, stack, incidence);
    },
    warnings: (stack, highestHz, incidences) => rangeWarnings(name, stack, highestHz, incidences),
    solve: (stack, frequenciesHz, incidences = [NORMAL_INCIDENCE], options = {}) => {
      validateSweep(stack, frequenciesHz, incidences);
      requireClosedForms(name, stack, () => frequenciesHz);
      const highestHz = frequenciesHz.reduce((highest, hz) => Math.max(highest, hz));
      return solveWithDataError(stack, (each) => ({
        model: name,
        frequenciesHz: Array.from(frequenciesHz),
        results: incidences.flatMap((incidence) => {
          const sampler = cascadeSampler(sheets, each, incidence);
          return sampleWaves(sampler, each, frequenciesHz, incidence, options);
        }),
        warnings: rangeWarnings(name, each, highestHz, incidences),
      }));
    },
  };
}

/** The published closed forms, unaltered. A stack with sheets is refused off the normal. */
export const quasistatic: Model = /* @__PURE__ */ cascadeModel('quasistatic', closedFormElements);

/** The same cascade with sheet values fitted to the full-wave solver, at any angle. */
export const circuit: Model = /* @__PURE__ */ cascadeModel('circuit', circuitElements);
