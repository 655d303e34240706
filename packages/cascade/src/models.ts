import {
  type CascadeModelName,
  closedFormShunt,
  type Incidence,
  isSheet,
  lumpedShunts,
  type Model,
  NORMAL_INCIDENCE,
  type Polarization,
  rangeWarnings,
  requireNormalIncidence,
  type Sampler,
  type Stack,
  touchingMedium,
  transverseIndex,
  validateSweep,
  wavePort,
} from '@fss-stack/core';
import { elementScattering } from './elements.js';
import type { Ladder, Rung } from './ladder.js';
import { slabLine } from './line.js';
import { sampleWaves } from './sample-waves.js';
import { sweepLadder } from './sweep.js';

function ladderOf(stack: Stack, incidence: Incidence, polarization: Polarization): Ladder {
  const transverse = transverseIndex(stack.incident, incidence);
  const rungs: Rung[] = [];
  stack.layers.forEach((layer, index) => {
    if (layer.kind === 'slab')
      rungs.push({ kind: 'line', line: slabLine(layer, transverse, polarization) });
    else if (layer.kind === 'lumped')
      for (const shunt of lumpedShunts(layer)) rungs.push({ kind: 'shunt', shunt });
    else if (layer.kind === 'touchstone')
      rungs.push({
        kind: 'data',
        scattering: (hz) => elementScattering(stack, index, hz, incidence, polarization),
      });
    else
      rungs.push({
        kind: 'shunt',
        shunt: closedFormShunt(
          layer,
          touchingMedium(stack, index, -1),
          touchingMedium(stack, index, 1),
        ),
      });
  });
  return {
    entry: wavePort(stack.incident, transverse, polarization),
    rungs,
    exit: wavePort(stack.exit, transverse, polarization),
  };
}

function cascadeModel(name: CascadeModelName): Model {
  const samplerAt = (stack: Stack, incidence: Incidence): Sampler => {
    if (name === 'quasistatic' && stack.layers.some(isSheet)) requireNormalIncidence(incidence);
    const te = ladderOf(stack, incidence, 'TE');
    const tm = ladderOf(stack, incidence, 'TM');
    return (frequenciesHz, teOut, tmOut) => {
      sweepLadder(te, frequenciesHz, teOut);
      sweepLadder(tm, frequenciesHz, tmOut);
    };
  };
  const warnings: Model['warnings'] = (stack, highestHz, incidences) =>
    rangeWarnings(name, stack, highestHz, incidences);
  return {
    name,
    sampler: (stack, scope) => samplerAt(stack, scope.incidence),
    warnings,
    solve: (stack, frequenciesHz, incidences = [NORMAL_INCIDENCE], options = {}) => {
      validateSweep(stack, frequenciesHz, incidences);
      const highestHz = frequenciesHz.reduce((a, b) => Math.max(a, b));
      return {
        model: name,
        frequenciesHz: Array.from(frequenciesHz),
        results: incidences.flatMap((incidence) =>
          sampleWaves(samplerAt(stack, incidence), stack, frequenciesHz, incidence, options),
        ),
        warnings: warnings(stack, highestHz, incidences),
      };
    },
  };
}

/** The published closed forms, unaltered. Stacks with sheets are refused off the normal. */
export const quasistatic: Model = /* @__PURE__ */ cascadeModel('quasistatic');

/** The same cascade with sheet values from the full-wave solver, at any angle. */
export const circuit: Model = /* @__PURE__ */ cascadeModel('circuit');
