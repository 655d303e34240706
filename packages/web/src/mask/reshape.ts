import { limitEnds } from '@fss-stack/formats/internal';
import type { Band, Limit } from '@fss-stack/optimizer';

type Ends = readonly [number, number];

/** The values that a passive stack can give, less the extremes that no mask can ask for. */
function possible({ quantity }: Band): Ends {
  if (quantity === 'absorption') return [0, 100];
  return quantity.endsWith('Phase') ? [-Infinity, Infinity] : [-300, -0.01];
}

/** Moves the two ends of a limit, as far as physics and the band's other limit allow. */
export function withLimit(band: Band, side: 'min' | 'max', wanted: Ends): Band {
  const [lowest, highest] = possible(band);
  const floor = limitEnds((side === 'max' ? band.min : undefined) ?? lowest);
  const ceiling = limitEnds((side === 'min' ? band.max : undefined) ?? highest);
  const [from, to] = wanted.map((value, end) =>
    Math.min(Math.max(value, floor[end]), ceiling[end]),
  );
  const limit: Limit = from === to ? from : [from, to];
  return { ...band, [side]: limit };
}

/** Moves one edge of a band, but never onto or past the other, nor to zero. */
export function withEdge(band: Band, end: 0 | 1, frequencyHz: number): Band {
  const moved = { ...band, [end === 0 ? 'fromHz' : 'toHz']: frequencyHz };
  return moved.fromHz > 0 && moved.fromHz < moved.toHz ? moved : band;
}
