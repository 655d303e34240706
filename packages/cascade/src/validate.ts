import { type Complex, InputError } from '@fss-stack/core';

/** Whether a value from an untyped caller is a finite [re, im]. */
export function isFiniteComplex(value: unknown): value is Complex {
  return Array.isArray(value) && value.length === 2 && value.every(Number.isFinite);
}

/** Throws unless each named entry of a matrix is a finite complex number. */
export function validateMatrix<Key extends string>(
  field: string,
  matrix: Readonly<Record<Key, Complex>> | undefined,
  keys: readonly Key[],
): void {
  const damaged = keys.find((key) => !isFiniteComplex(matrix?.[key]));
  if (damaged === undefined) return;
  const entry = `${field}.${damaged}`;
  throw new InputError('invalid-two-port', `${entry} must be a finite [re, im].`, entry);
}
