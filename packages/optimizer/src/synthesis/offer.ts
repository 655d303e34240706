// Which families of element suit a mask, by what it asks of the wave.
import type { Warning } from '@fss-stack/core';
import type { Band, ShapeFamily, SynthesisProblem } from '../design/design.js';
import { SHAPE_SEARCH } from './tuning.js';
import { ELEMENT_FAMILIES, familiesNamed, isShaped, SHAPE_FAMILIES } from './elements.js';
import type { ElementName } from './elements.js';
import { bandsThat } from './prototypes.js';

const isCircular = ({ incoming }: Band): boolean => typeof incoming === 'string';

/** Whether a wave must leave in another polarisation, which takes a sheet that tells x from y. */
function convertsPolarization({ mask }: SynthesisProblem): boolean {
  return mask.some((band) => {
    const { axialRatio, into, incoming = band.polarization, min, max } = band;
    if (axialRatio) return (isCircular(band) ? min : max) !== undefined;
    const isOther = into !== undefined && into !== 'total' && into !== incoming;
    return isOther && min !== undefined && !isCircular(band);
  });
}

function tellsPolarizationsApart(problem: SynthesisProblem): boolean {
  const named = new Set(problem.mask.flatMap((band) => band.incoming ?? band.polarization ?? []));
  return named.size > 1 || convertsPolarization(problem);
}

/** Whether the mask asks for absorption over a ground plane. */
export function asksAbsorption(problem: SynthesisProblem): boolean {
  const absorbs = ({ quantity, axialRatio, into = 'total', min, max }: Band): boolean =>
    quantity === 'absorption'
      ? min !== undefined
      : quantity === 'reflection' && max !== undefined && !axialRatio && into === 'total';
  return problem.exit === 'ground' && problem.mask.some(absorbs) && !convertsPolarization(problem);
}

/** Whether some band of the first kind has one of the second on each side. */
function liesBetween(inner: readonly Band[], outer: readonly Band[]): boolean {
  return inner.some(
    ({ fromHz, toHz }) =>
      outer.some((band) => band.toHz <= fromHz) && outer.some((band) => band.fromHz >= toHz),
  );
}

/**
 * Whether the mask is a job for shapes before patches and grids: a polariser, an absorber, a notch,
 * or stop bands that are each narrow enough for one resonance.
 */
export function suitsShapes(problem: SynthesisProblem): boolean {
  const [stops, passes] = [bandsThat('stop', problem.mask), bandsThat('pass', problem.mask)];
  const isNarrow = ({ fromHz, toHz }: Band): boolean => toHz < SHAPE_SEARCH.narrowBand * fromHz;
  return (
    convertsPolarization(problem) ||
    asksAbsorption(problem) ||
    liesBetween(stops, passes) ||
    (stops.length > 0 && stops.every(isNarrow))
  );
}

/** `auto` widens the full offer of squares. A problem that has narrowed that one means it. */
function shapesOf({ sheets, shapes = [] }: SynthesisProblem): readonly ShapeFamily[] {
  if (shapes !== 'auto') return shapes;
  return sheets.includes('patch') && sheets.includes('grid') ? SHAPE_FAMILIES : [];
}

/** The families on offer that the search may use. */
export function familiesFor(problem: SynthesisProblem): ElementName[] {
  const absorbs = asksAbsorption(problem);
  const isResistive = (name: ElementName): boolean => ELEMENT_FAMILIES[name].symbols.includes('R');
  const squares = problem.sheets
    .flatMap(familiesNamed)
    .filter((name) => absorbs || !isResistive(name));
  const offered = shapesOf(problem).flatMap(familiesNamed);
  const preferring = (
    names: ElementName[],
    suits: (name: ElementName) => boolean,
  ): ElementName[] => (names.some(suits) ? names.filter(suits) : names);
  const isSquare = (name: ElementName): boolean => ELEMENT_FAMILIES[name].hasSquareSymmetry;
  let shapes = preferring(offered, (name) => isResistive(name) === absorbs);
  if (convertsPolarization(problem)) shapes = preferring(shapes, (name) => !isSquare(name));
  else if (!tellsPolarizationsApart(problem)) shapes = preferring(shapes, isSquare);
  return [...new Set([...squares, ...shapes])];
}

/** The shapes that suit a mask, with what they do for it. */
function likelyShapes(problem: SynthesisProblem): [readonly ShapeFamily[], string][] {
  const [stops, passes] = [bandsThat('stop', problem.mask), bandsThat('pass', problem.mask)];
  const metal = ['loop', 'ring', 'cross', 'jerusalem'] as const;
  const slots = metal.map((name) => `${name}-slots` as const);
  if (convertsPolarization(problem)) return [[['meander'], 'change the polarisation']];
  if (asksAbsorption(problem)) return [[metal, 'widen the band of an absorber']];
  if (problem.exit === 'ground') return [[metal, 'turn the phase further']];
  const likely: [readonly ShapeFamily[], string][] = [];
  if (stops.length > 0) likely.push([metal, 'stop a band by resonating']);
  if (passes.length > 0 && !liesBetween(stops, passes))
    likely.push([slots, 'pass a band by resonating']);
  if (tellsPolarizationsApart(problem)) likely.push([['meander'], 'tell TE from TM']);
  return likely;
}

/** For a mask that was missed: the shapes that were not on offer, and might meet it. */
export function shapeAdvice(problem: SynthesisProblem): Warning[] {
  const offered = shapesOf(problem);
  const options = likelyShapes(problem).flatMap(([names, effect]) => {
    const others = names.filter((name) => !offered.includes(name));
    const list = others.join(', ').replace(/, (?=[^,]*$)/, ' or ');
    return others.length > 0 ? [`${list}, which can ${effect}`] : [];
  });
  if (options.length === 0) return [];
  const message = `Other elements may meet the mask. Add to synthesis.sheets: ${options.join('; or ')}.`;
  return [{ code: 'try-shapes', message }];
}

/** The families of a list that have shapes, or those that have none. */
export function familiesWith(
  names: readonly ElementName[],
  which: 'shapes' | 'squares',
): ElementName[] {
  return names.filter((name) => isShaped(name) === (which === 'shapes'));
}
