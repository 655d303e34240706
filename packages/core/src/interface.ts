import { closedFormShunt, requireNormalIncidence } from './closed-forms.js';
import { junctionScattering, wavePort } from './ports.js';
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
}

/** The S matrix of one interface, with each port normalised to its own medium. */
export function interfaceScattering(problem: InterfaceProblem): SMatrix {
  const { before, after, sheet, frequencyHz } = problem;
  const { incidence = NORMAL_INCIDENCE, polarization = 'TE' } = problem;
  validateInterface(before, after, sheet);
  validateWave(frequencyHz, incidence, polarization);
  if (sheet) requireNormalIncidence(incidence);
  const transverse = transverseIndex(before, incidence);
  return junctionScattering(
    wavePort(before, transverse, polarization),
    wavePort(after, transverse, polarization),
    shuntAdmittance(
      sheet ? closedFormShunt(sheet, before, after) : OPEN,
      vacuumWavenumber(frequencyHz),
    ),
  );
}
