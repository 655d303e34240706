const MAX_STEPS = 500;
/** Changes of one kind that follow each other this closely, in milliseconds, are one step. */
const BURST = 800;

/** A value with its past and its undone future. */
export interface History<T> {
  readonly past: readonly T[];
  readonly present: T;
  readonly future: readonly T[];
  readonly burst?: { readonly kind: string; readonly at: number };
}

export function begin<T>(present: T): History<T> {
  return { past: [], present, future: [] };
}

/** With a `burst`, a run of key presses in one control undoes as one. */
export function record<T>(
  history: History<T>,
  present: T,
  burst?: History<T>['burst'],
): History<T> {
  const continues =
    burst !== undefined &&
    burst.kind === history.burst?.kind &&
    burst.at - history.burst.at < BURST;
  const past = continues ? history.past : [...history.past, history.present].slice(-MAX_STEPS);
  return { past, present, future: [], burst };
}

export function back<T>(history: History<T>): History<T> {
  const { past, present, future } = history;
  if (past.length === 0) return history;
  return { past: past.slice(0, -1), present: past[past.length - 1], future: [present, ...future] };
}

export function forward<T>(history: History<T>): History<T> {
  const { past, present, future } = history;
  if (future.length === 0) return history;
  return { past: [...past, present], present: future[0], future: future.slice(1) };
}
