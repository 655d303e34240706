/** Repeated measurements of one quantity. */
export interface Summary {
  readonly median: number;
  /** Half the range between the quartiles, as a fraction of the median. */
  readonly spread: number;
}

/** The median and spread of some measurements. */
export function summarize(samples: readonly number[]): Summary {
  if (samples.length === 0) throw new Error('There are no measurements to summarise.');
  const sorted = [...samples].sort((a, b) => a - b);
  const quantile = (fraction: number): number => {
    const position = fraction * (sorted.length - 1);
    const below = sorted[Math.floor(position)];
    return below + (position % 1) * (sorted[Math.ceil(position)] - below);
  };
  const median = quantile(0.5);
  return { median, spread: (quantile(0.75) - quantile(0.25)) / 2 / median };
}

/** With `--cpu`, times are those of the processor, which a busy machine disturbs less. */
export const usesCpuTime = process.argv.includes('--cpu');

/** Seconds since some fixed moment. */
export function now(): number {
  if (!usesCpuTime) return performance.now() / 1e3;
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/**
 * The seconds that one call takes. Calls are timed in batches of at least `batchSeconds`; the
 * batches that find that size also warm the compiler up. `measure` in timing.py does the same.
 */
export function measure(work: () => unknown, { samples = 9, batchSeconds = 0.05 } = {}): Summary {
  const timeBatch = (calls: number): number => {
    const start = now();
    for (let call = 0; call < calls; call++) work();
    return now() - start;
  };
  let calls = 1;
  while (timeBatch(calls) < batchSeconds) calls *= 2;
  return summarize(Array.from({ length: samples }, () => timeBatch(calls) / calls));
}

/** The seconds that one call of a long asynchronous job takes, with no warming up. */
export async function measureAsync(
  work: () => Promise<unknown>,
  { samples = 3 } = {},
): Promise<Summary> {
  const seconds: number[] = [];
  while (seconds.length < samples) {
    const start = now();
    await work();
    seconds.push(now() - start);
  }
  return summarize(seconds);
}
