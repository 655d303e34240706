import { circuitElements } from './circuit/elements.js';
import { closedFormElements } from './closed-forms.js';
import { InputError } from './errors.js';
import { junctionScattering, wavePort } from './ports.js';
import type { CascadeModelName } from './range-warnings.js';
import type { Incidence, Polarization } from './response.js';
import { OPEN, shuntAdmittance } from './shunt.js';
import type { Medium, Sheet, SMatrix } from './stack.js';
import { validateInterface } from './validate-stack.js';
import { validateWave } from './validate-sweep.js';
import { NORMAL_INCIDENCE, transverseIndex, vacuumWavenumber } from './waves.js';

/** The plane between two half-spaces, and the wave that falls on it. */
export interface InterfaceProblem {
  /** On the side of port 1. */
  readonly before: Medium;
  /** On the side of port 2. */
  readonly after: Medium;
  /** The interface is bare without one. */
  readonly sheet?: Sheet;
  readonly frequencyHz: number;
  /** Normal by default. Where `before` is lossy, kt is k0·√ε′·sin θ. */
  readonly incidence?: Incidence;
  /** TE by default. */
  readonly polarization?: Polarization;
  /** `quasistatic` by default: the published formulas. `circuit` is accurate, at any angle. */
  readonly model?: CascadeModelName;
}

/** The S matrix of one interface, with each port normalised to its own medium. */
export function interfaceScattering(problem: InterfaceProblem): SMatrix {
  const { before, after, sheet, frequencyHz } = problem;
  const { incidence = NORMAL_INCIDENCE, polarization = 'TE', model = 'quasistatic' } = problem;
  validateInterface(before, after, sheet);
  validateWave(frequencyHz, incidence, polarization);
  if (!['quasistatic', 'circuit'].includes(model)) {
    throw new InputError('unknown-model', 'model must be "quasistatic" or "circuit".', 'model');
  }
  const elements = model === 'circuit' ? circuitElements : closedFormElements;
  const stack = { incident: before, exit: after, layers: sheet ? [sheet] : [] };
  const shunt = elements(stack, incidence, polarization).at(0)?.shunt ?? OPEN;
  const transverse = transverseIndex(before, incidence);
  return junctionScattering(
    wavePort(before, transverse, polarization),
    wavePort(after, transverse, polarization),
    shuntAdmittance(shunt, vacuumWavenumber(frequencyHz)),
  );
}
