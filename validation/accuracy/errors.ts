import {
  complex,
  type Incidence,
  InputError,
  type Model,
  type Polarization,
  type SParameters,
  type Stack,
} from '@fss-stack/core';

/** S-parameters that are taken as true. */
export type TrueWave = Incidence & Partial<SParameters> & { readonly polarization: Polarization };

/**
 * At each frequency, the largest complex difference of any S-parameter from the true waves.
 * Undefined where the model refuses the angle.
 */
export function errorsOf(
  model: Model,
  stack: Stack,
  frequenciesHz: readonly number[],
  truth: readonly TrueWave[],
): number[] | undefined {
  const errors = frequenciesHz.map(() => 0);
  try {
    for (const wave of truth) {
      const [te, tm] = model.solve(stack, frequenciesHz, [wave]).results;
      const ours = wave.polarization === 'TE' ? te : tm;
      for (const name of ['s11', 's21', 's22'] as const) {
        wave[name]?.forEach((value, i) => {
          errors[i] = Math.max(
            errors[i],
            complex.magnitude(complex.subtract(value, ours[name][i])),
          );
        });
      }
    }
  } catch (error) {
    if (error instanceof InputError && error.code === 'oblique-quasistatic') return undefined;
    throw error;
  }
  return errors;
}

/** An error as the tables show it. */
export function formatError(error: number | undefined): string {
  return error === undefined ? '–' : error.toPrecision(error < 1e-3 ? 1 : 2);
}
