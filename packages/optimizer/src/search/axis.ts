import type { Variable } from '../design.js';

/** How one variable is laid along the interval from 0 to 1. */
export interface Axis {
  readonly name: string;
  /** The length of a discrete variable's list, whose entries are evenly spaced; otherwise 0. */
  readonly choices: number;
  readonly valueAt: (position: number) => number;
  readonly positionOf: (value: number) => number;
}

/** A range that spans more than this factor is searched on a logarithmic scale. */
const WIDE = 30;
/** A sheet's susceptance grows as ln(1/gap), so ratios are spread as the logarithm of this less the ratio. */
const RATIO_POLE = 1.1;
/** A narrower gap cannot be etched, and costs the full-wave solver ever more. */
const HIGHEST_RATIO = 0.998;

function listAxis(name: string, values: readonly number[]): Axis {
  const list = [...new Set(values)].sort((a, b) => a - b);
  const last = list.length - 1;
  return {
    name,
    choices: list.length,
    valueAt: (position) => {
      const index = position * last;
      if (Math.abs(index - Math.round(index)) < 1e-9) return list[Math.round(index)];
      const below = Math.floor(index);
      return list[below] + (index - below) * (list[below + 1] - list[below]);
    },
    positionOf: (value) => {
      const distances = list.map((entry) => Math.abs(entry - value));
      return distances.indexOf(Math.min(...distances)) / last;
    },
  };
}

/** The axis of a variable that has more than one value. `isRatio` says that it is a sheet's ratio. */
export function axisOf(variable: Variable, isRatio: boolean): Axis {
  const { name } = variable;
  if ('values' in variable) return listAxis(name, variable.values);
  const { min, max: bound } = variable;
  const max = isRatio && bound <= 1 && min < HIGHEST_RATIO ? Math.min(bound, HIGHEST_RATIO) : bound;
  const pole = isRatio && max <= 1 ? RATIO_POLE : min > 0 && max > WIDE * min ? 0 : undefined;
  const span = pole === undefined ? max - min : Math.log((max - pole) / (min - pole));
  return {
    name,
    choices: 0,
    valueAt: (position) => {
      if (position <= 0 || position >= 1) return position <= 0 ? min : max;
      const value =
        pole === undefined
          ? min + position * span
          : pole + (min - pole) * Math.exp(position * span);
      return Math.max(min, Math.min(max, value));
    },
    positionOf: (value) => {
      const along = pole === undefined ? value - min : Math.log((value - pole) / (min - pole));
      return Math.max(0, Math.min(1, along / span));
    },
  };
}
