// Gram–Schmidt on a few short vectors, and what follows from it.
import { addMultiple } from '../linear/index.js';

/** Vectors at a smaller cosine than this are orthogonal. */
const LEAST_COSINE = 1e-12;
const MOST_SWEEPS = 30;

export function dot(a: Float64Array, b: Float64Array, length = a.length): number {
  let sum = 0;
  for (let at = 0; at < length; at++) sum += a[at] * b[at];
  return sum;
}

/** The fewest orthonormal vectors that leave less than `error` of any of the given ones. */
export function spanOf(vectors: readonly Float64Array[], error: number): Float64Array[] {
  const rest = vectors.map((vector) => vector.slice());
  const span: Float64Array[] = [];
  for (;;) {
    const sizes = rest.map((vector) => Math.sqrt(dot(vector, vector)));
    const largest = Math.max(...sizes);
    if (!(largest > error)) return span;
    const next = rest[sizes.indexOf(largest)].map((value) => value / largest);
    for (const vector of rest) addMultiple(vector, next, -dot(vector, next));
    span.push(next);
  }
}

/** The least-squares coefficients of some columns for each target, with Tikhonov's `damping`. */
export function leastSquares(
  columns: readonly Float64Array[],
  targets: readonly Float64Array[],
  damping: number,
): Float64Array[] {
  const [rows, count] = [columns[0].length, columns.length];
  // Gram–Schmidt on [column; damping · e]. What it leaves below a target is its coefficients, damped.
  const all = [...columns, ...targets].map((column, index) => {
    const long = new Float64Array(rows + count);
    long.set(column);
    if (index < count) long[rows + index] = damping;
    return long;
  });
  for (let i = 0; i < count; i++) {
    const size = dot(all[i], all[i]);
    for (const later of all.slice(i + 1)) addMultiple(later, all[i], -dot(all[i], later) / size);
  }
  return all.slice(count).map((rest) => rest.slice(rows).map((value) => -value / damping));
}

/**
 * An orthonormal basis of some independent vectors, whose first `head` entries are orthogonal by
 * themselves, and so are the rest. This is Gram–Schmidt and then Hestenes's (1958) rotations.
 */
export function orthogonalised(given: readonly Float64Array[], head: number): Float64Array[] {
  const basis: Float64Array[] = [];
  for (const vector of given) {
    const rest = vector.slice();
    for (const known of [...basis, ...basis]) addMultiple(rest, known, -dot(rest, known));
    const size = Math.sqrt(dot(rest, rest));
    basis.push(rest.map((value) => value / size));
  }
  for (let sweep = 0, isDone = false; !isDone && sweep < MOST_SWEEPS; sweep++) {
    isDone = true;
    for (let i = 0; i < basis.length; i++) {
      for (let j = 0; j < i; j++) if (rotate(basis[i], basis[j], head)) isDone = false;
    }
  }
  return basis;
}

/** Turns two vectors until their heads are orthogonal. False where they are so already. */
function rotate(a: Float64Array, b: Float64Array, head: number): boolean {
  const ab = dot(a, b, head);
  const aa = dot(a, a, head);
  const bb = dot(b, b, head);
  if (ab * ab <= LEAST_COSINE ** 2 * aa * bb) return false;
  const angle = Math.atan((2 * ab) / (aa - bb)) / 2;
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  for (let at = 0; at < a.length; at++) {
    const first = a[at];
    a[at] = cos * first + sin * b[at];
    b[at] = cos * b[at] - sin * first;
  }
  return true;
}
