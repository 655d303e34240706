// The kernels of src/linear/kernels.ts in AssemblyScript. `pnpm build:kernels` compiles them.
// Here places and strides count numbers of the workspace; in the other files they count bytes.
import { factor, solveLower, solveUpper } from './lu';
import { PACKED_BYTES } from './packing';
import { subtractProduct as subtractProductAt } from './product';

export const WORKSPACE_START: i32 = PACKED_BYTES;

function address(at: i32): i32 {
  return WORKSPACE_START + 8 * at;
}

export function solve(parts: i32, at: i32, stride: i32, size: i32, rightColumns: i32): bool {
  const matrix = address(at);
  const leftColumns = (size + 3) & ~3;
  const right = matrix + 8 * leftColumns;
  if (!factor(parts, matrix, 8 * stride, size, leftColumns + rightColumns, 0, size)) return false;
  solveLower(parts, matrix, right, 8 * stride, size, rightColumns);
  solveUpper(parts, matrix, right, 8 * stride, size, rightColumns);
  return true;
}

export function subtractProduct(
  parts: i32,
  target: i32,
  targetStride: i32,
  left: i32,
  leftStride: i32,
  transposed: bool,
  right: i32,
  rightStride: i32,
  rows: i32,
  inner: i32,
  columns: i32,
): void {
  subtractProductAt(
    parts,
    address(target),
    8 * targetStride,
    address(left),
    8 * leftStride,
    transposed,
    address(right),
    8 * rightStride,
    rows,
    inner,
    columns,
  );
}
