import type { YieldEstimate } from './result.js';

/** The normal deviate that leaves 2.5 % in each tail. */
const Z = 1.959963984540054;

/** The score interval (Wilson, 1927), which stays honest when all samples pass, or none. */
export function estimateYield(passed: number, samples: number): YieldEstimate {
  const value = samples > 0 ? passed / samples : 0;
  const middle = (passed + Z ** 2 / 2) / (samples + Z ** 2);
  const half = (Z * Math.sqrt(passed * (1 - value) + Z ** 2 / 4)) / (samples + Z ** 2);
  const low = passed === 0 ? 0 : middle - half;
  const high = passed === samples ? 1 : middle + half;
  return { value, low, high, confidence: 0.95, passed, samples };
}
