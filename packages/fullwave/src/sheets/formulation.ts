import type { Complex } from '@fss-stack/core';
import type { Basis } from './basis.js';

/** What surrounds a sheet, for harmonics so high that they feel nothing else. */
export interface Surroundings {
  /** D/λ in vacuum. */
  readonly kappa: number;
  /** ε1 + ε2 and ε1² + ε2² of the two media that touch the sheet. */
  readonly sum: Complex;
  readonly sumOfSquares: Complex;
}

/**
 * A sheet's dyadic kernel with itself is A·I + B·kk. These are the coefficients of 1/k and 1/k³ in
 * each part at large k.
 */
export interface Asymptote {
  readonly current: readonly [Complex, Complex];
  readonly charge: readonly [Complex, Complex];
}

/** The metal of a sheet that is not a perfect conductor. */
export interface Metal {
  readonly ratio: number;
  readonly kappa: number;
  /** Its surface impedance over jZ0. */
  readonly reactance: Complex;
}

/** A square block of the Galerkin matrix, row by row. */
export interface Block {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** How the Galerkin method treats one kind of sheet. */
export interface Formulation {
  /** The electric current on the metal, or the electric field where there is none. */
  readonly unknown: 'current' | 'field';
  /** What is left when the square shrinks to nothing, and when it fills the cell. */
  readonly whenSmall: 'nothing' | 'film';
  readonly whenFull: 'nothing' | 'film';
  readonly asymptote: (surroundings: Surroundings) => Asymptote;
  /** Adds to the sheet's block with itself what its kernel lacks of the metal's impedance. */
  readonly addMetal: (basis: Basis, metal: Metal, block: Block) => void;
}
