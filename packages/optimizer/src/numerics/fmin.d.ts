/** fmin has no types of its own. */
declare module 'fmin' {
  export function nelderMead(
    objective: (x: number[]) => number,
    start: number[],
    parameters?: { maxIterations?: number; zeroDelta?: number; minErrorDelta?: number },
  ): { x: number[]; fx: number };
}
