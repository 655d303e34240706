/** The real numbers in an element: 1 in real arithmetic, 2 in complex. */
export type PartCount = 1 | 2;

/**
 * A matrix inside the workspace. Row i has its real parts from `at + parts * i * stride`, and its
 * imaginary parts, if any, one `stride` further.
 */
export interface MatrixView {
  readonly at: number;
  readonly stride: number;
}

/** The shape of a product of a `rows` × `inner` and an `inner` × `columns` matrix. */
export interface ProductShape {
  readonly rows: number;
  readonly inner: number;
  /** A multiple of 4. */
  readonly columns: number;
  /** Whether the left factor is stored as its transpose. */
  readonly transposed: boolean;
}

/** The dense operations of which block elimination is made. */
export interface Kernels {
  /** Replaces the matrix [A | B] of `size` rows by [anything | A⁻¹B]; false if A is singular. */
  solve(parts: PartCount, system: MatrixView, size: number, rightColumns: number): boolean;
  /** target −= left · right */
  subtractProduct(
    parts: PartCount,
    target: MatrixView,
    left: MatrixView,
    right: MatrixView,
    shape: ProductShape,
  ): void;
}

/** Zeroed memory, with the kernels that work in it. */
export interface Workspace {
  readonly memory: Float64Array;
  readonly kernels: Kernels;
}

/** Every matrix in a workspace, A and B above too, is filled up with zeros to this many columns. */
export function padded(columns: number): number {
  return (columns + 3) & ~3;
}

/** The stride for rows of a padded width. Rows a large power of two apart would compete for the cache. */
export function strideFor(width: number): number {
  return width % 32 === 0 ? width + 4 : width;
}
