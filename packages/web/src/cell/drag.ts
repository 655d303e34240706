// Turns the movement of a handle into edits of the design file.
import { InputError, isSheet, stackProblems, type Point, type Sheet } from '@fss-stack/core';
import { plane } from '@fss-stack/core/internal';
import { editDesign, type DesignEdit, type Dimension, type FieldPath } from '@fss-stack/formats';
import type { Preview, VariableOverview } from '../compute/evaluate.js';
import { parseSource, stackOf } from '../compute/source.js';
import { clamp, nearestIndex } from '../plot/chart.js';
import { fixedAt, namesIn, variableAt } from '../stack/variables.js';
import { valueAt } from '../state/edits.js';
import { snap, spell } from '../state/numbers.js';
import { source } from '../state/workspace.js';
import { isRecord } from '../storage/work.js';
import type { CellHandle } from './handles.js';

/** The number of the file that a drag changes: a field's own, or that of a variable which it names. */
interface DraggedNumber {
  readonly path: FieldPath;
  readonly value: number;
  readonly dimension: Dimension;
  readonly unit?: string;
  /** Of the variable, where the field names one. */
  readonly name?: string;
  readonly variable?: VariableOverview;
}

/** Where a drag has brought the design. */
export interface Dragged {
  readonly edits: readonly DesignEdit[];
  readonly preview: Preview;
  readonly sheet: Sheet;
  /** The numbers that have changed, in words. */
  readonly words: string;
}

/** The step by which a number is tried, to learn how its handle moves, as a share of its span. */
const TRIAL_STEP = 1e-3;
/** How often the way to a value that makes no sense is halved, to stop just short of it. */
const HALVINGS = 7;
const HALF_TURN_DEG = 180;
const MOST_NESTING = 8;

/** Of an expression such as `D - gap`, it is the last variable that the period does not depend on. */
function numberAt(
  path: FieldPath,
  dimension: Dimension,
  spared: readonly string[],
  depth = 0,
): DraggedNumber | undefined {
  const written = valueAt(path);
  const name = depth > 0 ? String(path[1]) : undefined;
  if (written === undefined) return { path, value: 0, dimension };
  if (isRecord(written)) {
    const variable = variableAt(path);
    if (!variable) return undefined;
    const { value, unit } = variable;
    return {
      path: [...path, 'value'],
      value,
      dimension: variable.dimension,
      unit: unit || undefined,
      name,
      variable,
    };
  }
  const names = namesIn(written);
  const next = names.findLast((each) => !spared.includes(each)) ?? names.at(-1);
  if (next !== undefined) {
    return depth < MOST_NESTING
      ? numberAt(['variables', next], dimension, spared, depth + 1)
      : undefined;
  }
  const fixed = fixedAt(path, dimension);
  return fixed && { ...fixed, path, name };
}

function spanOf({ dimension, value }: DraggedNumber, sheet: Sheet): number {
  if (dimension === 'angle') return HALF_TURN_DEG;
  return dimension === 'length' ? sheet.period / 2 : Math.abs(value) || 1;
}

/** A round value, within the variable's range or among its choices. */
function allowed(number: DraggedNumber, wanted: number, sheet: Sheet): number {
  const { variable } = number;
  if (variable && 'values' in variable) {
    const values = variable.values.toSorted((a, b) => a - b);
    return values[nearestIndex(values, wanted)];
  }
  // Round in the file's unit, which may be mils.
  const perUnit = parseFloat(String(spell(1, number.dimension, { unit: number.unit, digits: 15 })));
  const round = snap(wanted * perUnit, spanOf(number, sheet) * perUnit) / perUnit;
  return variable ? clamp(round, [variable.min, variable.max]) : round;
}

/** The changes of one or two numbers that bring a point nearest to `by`, given how each moves it. */
function changesFor([first, second = [0, 0]]: readonly Point[], by: Point): number[] {
  const area = plane.cross(first, second);
  if (area !== 0) return [plane.cross(by, second) / area, plane.cross(first, by) / area];
  return [plane.dot(by, first) / plane.dot(first, first) || 0, 0];
}

/**
 * Starts a drag. The function that it returns takes the pointer's movement since then, in metres.
 * Every value goes through the file's own reader, so all that depends on it follows, and a value at
 * which the design has a mistake is never reached.
 */
export function startDrag(
  handle: CellHandle,
  layer: number,
  sheet: Sheet,
): (by: Point) => Dragged | undefined {
  const design = source.peek();
  const spared =
    handle.shape === undefined ? [] : namesIn(valueAt([...handle.paths[0].slice(0, 3), 'period']));
  const dimension = handle.kind === 'angle' ? 'angle' : 'length';
  const numbers = handle.paths.map((path) => numberAt(path, dimension, spared));
  if (!numbers.every((number) => number !== undefined)) return () => undefined;
  const pair = handle.paths[0].slice(0, -1);
  const isNewPair = handle.kind === 'position' && valueAt(pair) === undefined;

  const withValues = (values: readonly number[]): Dragged | undefined => {
    const written = numbers.map(({ dimension, unit }, i) =>
      spell(values[i], dimension, { unit, digits: 10 }),
    );
    const edits = isNewPair
      ? [{ op: 'set', path: pair, value: written } as const]
      : numbers.map(({ path }, i) => ({ op: 'set', path, value: written[i] }) as const);
    try {
      const stack = stackOf(parseSource({ ...design, text: editDesign(design.text, edits) }));
      const moved = stack.layers[layer];
      if (!isSheet(moved) || stackProblems(stack).length > 0) return undefined;
      const free = numbers.flatMap(({ variable }, i) =>
        variable ? [[variable.name, values[i]] as const] : [],
      );
      const words = numbers.map(({ name }, i) => (name ? `${name} = ${written[i]}` : written[i]));
      return {
        edits,
        preview: { stack, values: Object.fromEntries(free) },
        sheet: moved,
        words: words.join(', '),
      };
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  };

  const start = numbers.map(({ value }) => value);
  const origin = handle.locate(sheet);
  const slopes = numbers.map((number, which): Point => {
    for (const step of [1, -1].map((sign) => sign * TRIAL_STEP * spanOf(number, sheet))) {
      const tried = withValues(start.map((value, i) => value + (i === which ? step : 0)));
      if (tried) return plane.times(plane.minus(handle.locate(tried.sheet), origin), 1 / step);
    }
    return [0, 0];
  });

  /** A turn counts as the arc that the handle travels, laid along its first direction. */
  const straightened = (by: Point): Point => {
    if (handle.kind !== 'angle' || !handle.anchor) return by;
    const arm = plane.minus(origin, handle.anchor(sheet));
    return plane.times(plane.leftOf(arm), plane.angleBetween(arm, plane.plus(arm, by)));
  };

  return (by) => {
    const changes = changesFor(slopes, straightened(by));
    const at = (share: number): Dragged | undefined =>
      withValues(numbers.map((number, i) => allowed(number, start[i] + share * changes[i], sheet)));
    let reached = at(1);
    if (reached) return reached;
    for (let [share, step] = [0, 0.5]; step >= 2 ** -HALVINGS; step /= 2) {
      const further = at(share + step);
      if (further) [reached, share] = [further, share + step];
    }
    return reached;
  };
}
