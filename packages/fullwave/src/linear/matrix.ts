/** A dense complex matrix. Element (i, j) is at `i * columns + j` of both arrays. */
export interface ComplexMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** A matrix of zeros. */
export function complexMatrix(rows: number, columns: number): ComplexMatrix {
  const length = rows * columns;
  return { rows, columns, re: new Float64Array(length), im: new Float64Array(length) };
}

/** Whether every imaginary part is exactly zero. */
export function isReal({ im }: ComplexMatrix): boolean {
  for (let index = 0; index < im.length; index++) if (im[index] !== 0) return false;
  return true;
}
