/** A reason to doubt a result. There is one for each cause, not one for each frequency. */
export interface Warning {
  /** A stable name for programs, such as `grating-lobes`. */
  readonly code: string;
  readonly message: string;
  /** Indices into `stack.layers` of the layers concerned. */
  readonly layers?: readonly number[];
}

/** A frequency as a message shows it, such as `14.42 GHz`. */
export function describeFrequency(frequencyHz: number, digits = 4): string {
  const units = ['Hz', 'kHz', 'MHz', 'GHz', 'THz'];
  const power = Math.min(units.length - 1, Math.max(0, Math.floor(Math.log10(frequencyHz) / 3)));
  return `${Number((frequencyHz / 1000 ** power).toPrecision(digits))} ${units[power]}`;
}
