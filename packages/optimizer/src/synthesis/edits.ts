import { SHEET_SHAPES } from '@fss-stack/core';
import { allowsMirror, folded, isSlabPart, unfolded, type Part, type Sketch } from './sketch.js';
import type { Starts } from './starts.js';

/** The sketch with some parts in place of others. Slabs of one material that come to touch become one. */
function spliced(sketch: Sketch, at: number, count: number, ...added: Part[]): Sketch {
  const parts: Part[] = [];
  for (const part of sketch.parts.toSpliced(at, count, ...added)) {
    const last = parts.at(-1);
    if (last && isSlabPart(last) && isSlabPart(part) && last.option === part.option) {
      parts[parts.length - 1] = { ...last, thickness: last.thickness + part.thickness };
    } else parts.push(part);
  }
  return { ...sketch, parts };
}

/** A small patch, or a grid of thin strips, which disturbs the stack least; or else any sheet. */
function needleOf(starts: Starts): Part {
  const sheet = starts.sheet();
  const ratio = SHEET_SHAPES[sheet.kind].topology === 'series' ? 0.5 : 0.97;
  return starts.chance(0.5) ? { ...sheet, ratio } : sheet;
}

/**
 * One more sheet somewhere, and its mirror image too in a mirrored sketch. It splits a slab, lies on
 * a bare face, or brings a slab of its own.
 */
export function withNeedle(sketch: Sketch, starts: Starts): Sketch {
  const { parts, mirrored } = sketch;
  const at = starts.random.integer(parts.length + 1);
  const here: Part | undefined = parts[at];
  const needle = needleOf(starts);
  if (here && isSlabPart(here) && starts.chance(0.6)) {
    const isMiddle = mirrored && at === parts.length - 1;
    const share = isMiddle ? 0.5 : 0.15 + 0.7 * starts.random.uniform();
    const [front, back] = [share, 1 - share].map((each) => ({
      ...here,
      thickness: each * here.thickness,
    }));
    return spliced(sketch, at, 1, front, needle, ...(isMiddle ? [] : [back]));
  }
  const slabs = parts.filter(isSlabPart);
  const slab = slabs.length > 0 && starts.chance(0.6) ? starts.pick(slabs) : starts.slab();
  const added = starts.pick([[needle], [needle, slab], [slab, needle], [slab]]);
  return spliced(sketch, at, 0, ...added);
}

/** One sheet fewer, and its mirror image too. The slabs beside it join, or one of them goes with it. */
export function withoutSheet(sketch: Sketch, starts: Starts): Sketch {
  const { parts, mirrored } = sketch;
  const at = starts.random.integer(parts.length);
  const before: Part | undefined = parts[at - 1];
  if (mirrored && at === parts.length - 1 && before && isSlabPart(before) && starts.chance(0.5)) {
    return spliced(sketch, at - 1, 2, { ...before, thickness: 2 * before.thickness });
  }
  return spliced(sketch, at, starts.pick([1, 2]));
}

type Edit = (sketch: Sketch, starts: Starts) => Sketch;

/** A part drawn anew: perhaps another kind of sheet, or another material. */
const redrawn: Edit = (sketch, starts) => {
  const at = starts.random.integer(sketch.parts.length);
  return spliced(sketch, at, 1, isSlabPart(sketch.parts[at]) ? starts.slab() : starts.sheet());
};

/** A slab a step thicker or thinner, which for stock thicknesses no descent can do. */
const restocked: Edit = (sketch, starts) => {
  const at = starts.random.integer(sketch.parts.length);
  const part = sketch.parts[at];
  if (!isSlabPart(part)) return sketch;
  return spliced(sketch, at, 1, {
    ...part,
    thickness: part.thickness * starts.pick([0.5, 0.7, 1.4, 2]),
  });
};

/** A cover put on or taken off. */
const recovered: Edit = (sketch, starts) => {
  const { parts } = sketch;
  const isFront = sketch.mirrored || starts.chance(0.5);
  const outer = isFront ? 0 : parts.length - 1;
  if (isSlabPart(parts[outer]) && starts.chance(0.7)) return spliced(sketch, outer, 1);
  return spliced(sketch, isFront ? 0 : parts.length, 0, starts.slab());
};

/** A slab more or less anywhere, which gives a spacer of several materials. */
const laminated: Edit = (sketch, starts) => {
  const at = starts.random.integer(sketch.parts.length);
  return starts.chance(0.6) ? spliced(sketch, at, 0, starts.slab()) : spliced(sketch, at, 1);
};

const rescaled: Edit = (sketch, starts) => ({ ...sketch, period: starts.period(sketch.parts) });

const relocated: Edit = (sketch, starts) => withNeedle(withoutSheet(sketch, starts), starts);

/** Frees the halves of a mirrored stack, or mirrors a free one. */
const refolded: Edit = (sketch, starts) => {
  if (sketch.mirrored || !allowsMirror(starts.shop.problem)) return unfolded(sketch);
  return folded(starts.chance(0.5) ? sketch : { ...sketch, parts: sketch.parts.toReversed() });
};

const EDITS = [
  redrawn,
  redrawn,
  restocked,
  recovered,
  laminated,
  rescaled,
  relocated,
  relocated,
  refolded,
];

/** A stack that differs in a part or two. Good stacks come in families that do. */
export function varied(sketch: Sketch, starts: Starts): Sketch {
  let result = sketch;
  for (let edits = 1 + starts.random.integer(3); edits > 0 && result.parts.length > 0; edits--) {
    result = starts.pick(EDITS)(result, starts);
  }
  return result;
}
