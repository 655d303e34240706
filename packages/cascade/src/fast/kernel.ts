import type { Ladder, Section } from '../ladder.js';
import type { Line } from '../line.js';

/** A run of frequencies that is swept as one, small enough for its matrices to stay in cache. */
export interface Block {
  count: number;
  /** k0 at each frequency. */
  readonly wavenumbers: Float64Array;
  /** The cosine and the sine of a line's phase delay at each frequency. */
  readonly turns: Float64Array;
}

/**
 * The product of ABCD matrices in one kind of arithmetic, for a whole block at a time. It neither
 * scales nor guards: a wall or an overflow shows as a result that is not finite.
 */
export interface Kernel {
  /** Sets each matrix to the identity. */
  readonly reset: (block: Block, matrices: Float64Array) => void;
  /** Sets each matrix to that of a line. */
  readonly setLine: (block: Block, matrices: Float64Array, line: Line) => void;
  /** Multiplies `chain` by a section whose lines have the product `gap`. */
  readonly append: (block: Block, chain: Float64Array, section: Section, gap: Float64Array) => void;
  /** Writes samples from `offset` on. Returns false if it had to mark any with an S11 of NaN. */
  readonly finish: (
    block: Block,
    chain: Float64Array,
    ladder: Ladder,
    out: Float64Array,
    offset: number,
  ) => boolean;
}

/** A squared denominator above this is too near to overflow to be trusted. */
export const LARGEST_TRUSTED = 1e280;
