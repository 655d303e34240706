import { complex, type Complex, InputError, type SMatrix } from '@fss-stack/core';
import { validateMatrix } from './validate.js';

const { add, divide, isZero, multiply, ONE, subtract, ZERO } = complex;

/** A two-port that changes nothing. */
export const THROUGH: SMatrix = { s11: ZERO, s21: ONE, s12: ONE, s22: ZERO };

/** Redheffer's star product: theory.md (13). It stays finite where a two-port is opaque. */
export function join(first: SMatrix, second: SMatrix): SMatrix {
  const loop = subtract(ONE, multiply(first.s22, second.s11));
  const isClosed = isZero(loop);
  // Two perfect mirrors make a loop without loss, which no wave can enter.
  const bounce = (a: Complex, b: Complex): Complex =>
    isClosed ? ZERO : divide(multiply(a, b), loop);
  return {
    s11: add(first.s11, multiply(second.s11, bounce(first.s12, first.s21))),
    s21: bounce(second.s21, first.s21),
    s12: bounce(first.s12, second.s12),
    s22: add(second.s22, multiply(first.s22, bounce(second.s21, second.s12))),
  };
}

/**
 * The S matrix of two-ports in a row, from the incident side on. Ports that meet must have the same
 * reference impedance. Opaque and non-reciprocal two-ports are allowed.
 */
export function cascade(twoPorts: readonly SMatrix[]): SMatrix {
  if (typeof twoPorts?.reduce !== 'function') {
    throw new InputError('invalid-two-port', 'twoPorts must be a list of S matrices.', 'twoPorts');
  }
  return twoPorts.reduce((sofar, next, index) => {
    validateMatrix(`twoPorts[${index}]`, next, ['s11', 's21', 's12', 's22']);
    return join(sofar, next);
  }, THROUGH);
}
