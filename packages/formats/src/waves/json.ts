// Bands and their waves in JSON, in the words of a design file.
import type { BandQuantity, Incidence, Response } from '@fss-stack/core';
import { quantityOfBand } from '@fss-stack/core/internal';
import type { Band, BandMargin, Verdict } from '@fss-stack/optimizer';
import { directionsOf, maskTerms, spellWave, termValues } from './terms.js';

/**
 * A band whose `quantity` and `polarization` are those of the design file. As with shaped layers, the
 * type leaves the newer values out.
 */
export function bandJson<Some extends Band & Partial<Pick<BandMargin, 'worst'>>>(band: Some): Some {
  const { incoming, worst } = band;
  const named = incoming !== undefined && { polarization: spellWave(incoming) };
  return {
    ...band,
    quantity: quantityOfBand(band),
    ...named,
    ...(worst && { worst: { ...worst, ...named } }),
  };
}

/** A verdict in JSON, without whatever else the object holds. */
export function verdictJson({ met, marginDb, bands, incidences, everyAzimuth }: Verdict): Verdict {
  return { met, marginDb, bands: bands.map(bandJson), incidences, everyAzimuth };
}

/** One quantity of a circular, slant or cross-polarised wave that the mask is about. */
export interface TermJson extends Incidence {
  readonly quantity: BandQuantity;
  readonly polarization: string;
  /** Absent for an axial ratio. */
  readonly into?: string;
  /** In dB, per cent or degrees, one a frequency. */
  readonly values: readonly number[];
}

export function termsJson({ results }: Response, mask: readonly Band[]): TermJson[] | undefined {
  const terms = maskTerms(mask, results[0].s21.length === 0);
  if (terms.length === 0) return undefined;
  return directionsOf(results).flatMap((pair) =>
    terms.map((term) => ({
      thetaDeg: pair[0].thetaDeg,
      phiDeg: pair[0].phiDeg,
      quantity: term.quantity,
      polarization: spellWave(term.incoming),
      into: term.into === 'axialRatio' ? undefined : spellWave(term.into),
      values: termValues(pair, term),
    })),
  );
}
