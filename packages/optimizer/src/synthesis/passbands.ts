import type { Band } from '../design.js';
import { limitAt } from '../mask/track.js';

/** A limit at one frequency, as the odds of reflected against transmitted power in a lossless filter. */
interface Edge {
  readonly frequencyHz: number;
  readonly odds: number;
}

/** A stretch that the mask wants passed, and what it wants stopped on the two sides. */
export interface Passband {
  readonly fromHz: number;
  readonly toHz: number;
  /** The largest |S11/S21|² allowed in it: the ε² of a Chebyshev response. */
  readonly ripple: number;
  readonly stopsBelow: readonly Edge[];
  readonly stopsAbove: readonly Edge[];
}

/** The two ends of a band that asks for the wave to be mostly passed, or mostly stopped. */
function edgesOf(band: Band, wanted: 'pass' | 'stop'): Edge[] {
  const { quantity, fromHz, toHz } = band;
  if (quantity !== 'reflection' && quantity !== 'transmission') return [];
  const limit = (quantity === 'reflection') === (wanted === 'pass') ? band.max : band.min;
  if (limit === undefined) return [];
  const edges = [fromHz, toHz].map((frequencyHz) => {
    const power = Math.min(
      1 - 1e-9,
      Math.max(1e-20, 10 ** (limitAt(band, limit, frequencyHz) / 10)),
    );
    return { frequencyHz, odds: (power / (1 - power)) ** (quantity === 'reflection' ? 1 : -1) };
  });
  // A limit of −3 dB, a usual edge of a pass band, is a hair on the wrong side of even odds.
  return edges.every(({ odds }) => (wanted === 'pass' ? odds < 1.1 : odds > 1.1)) ? edges : [];
}

/** The mask as a filter designer reads it. Pass bands with no stop band between them count as one. */
export function passbandsOf(mask: readonly Band[]): Passband[] {
  const stops = mask.flatMap((band) => edgesOf(band, 'stop'));
  const passes = mask.map((band) => edgesOf(band, 'pass')).filter((edges) => edges.length > 0);
  const merged: { fromHz: number; toHz: number; ripple: number }[] = [];
  for (const [from, to] of passes.sort(([a], [b]) => a.frequencyHz - b.frequencyHz)) {
    const last = merged.at(-1);
    const ripple = Math.min(from.odds, to.odds);
    if (
      last &&
      !stops.some(({ frequencyHz }) => frequencyHz > last.toHz && frequencyHz < from.frequencyHz)
    ) {
      last.toHz = Math.max(last.toHz, to.frequencyHz);
      last.ripple = Math.min(last.ripple, ripple);
    } else merged.push({ fromHz: from.frequencyHz, toHz: to.frequencyHz, ripple });
  }
  return merged.map((pass, index) => {
    const between = (low: number, high: number): Edge[] =>
      stops.filter(({ frequencyHz }) => frequencyHz >= low && frequencyHz <= high);
    return {
      ...pass,
      stopsBelow: between(merged[index - 1]?.toHz ?? 0, pass.fromHz),
      stopsAbove: between(pass.toHz, merged[index + 1]?.fromHz ?? Infinity),
    };
  });
}

/** The frequency of the low-pass prototype, which is ±1 at the edges of the pass band. */
function prototypeFrequency(pass: Passband, frequencyHz: number): number {
  const { fromHz, toHz } = pass;
  if (pass.stopsBelow.length === 0) return frequencyHz / toHz;
  if (pass.stopsAbove.length === 0) return fromHz / frequencyHz;
  return Math.abs(frequencyHz - (fromHz * toHz) / frequencyHz) / (toHz - fromHz);
}

/**
 * The least order n of a Chebyshev filter that meets the mask, from |S11/S21|² = ε² Tₙ²(Ω). Nothing
 * where the mask does not set a pass band against a stop band.
 */
export function chebyshevOrder(passbands: readonly Passband[]): number | undefined {
  let order = 0;
  for (const pass of passbands) {
    for (const { frequencyHz, odds } of [...pass.stopsBelow, ...pass.stopsAbove]) {
      const rise = Math.acosh(Math.sqrt(odds / pass.ripple));
      const needed = rise / Math.acosh(prototypeFrequency(pass, frequencyHz));
      order = Math.max(order, 1, Math.ceil(needed - 1e-9));
    }
  }
  return order > 0 && order < Infinity ? order : undefined;
}
