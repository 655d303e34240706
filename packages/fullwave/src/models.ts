import { circuit, quasistatic } from '@fss-stack/cascade';
import { samplerWithDataError } from '@fss-stack/cascade/internal';
import type { Model, Models } from '@fss-stack/core';
import { near, sampler } from './samplers.js';
import { solveFullwave } from './solve.js';
import { geometryWarnings } from './warnings.js';

/** The spectral-domain Galerkin solver: any angle, with every Floquet harmonic coupled. */
export const fullwave: Model = {
  name: 'fullwave',
  solve: solveFullwave,
  sampler: samplerWithDataError(sampler),
  near,
  warnings: geometryWarnings,
};

/** The three models by name, as the optimiser takes them. */
export const models: Models = { quasistatic, circuit, fullwave };
