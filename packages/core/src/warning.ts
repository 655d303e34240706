/** A reason to doubt a result. There is one for each cause, not one for each frequency. */
export interface Warning {
  /** A stable name for programs, such as `grating-lobes`. */
  readonly code: string;
  readonly message: string;
  /** Indices into `stack.layers` of the layers concerned. */
  readonly layers?: readonly number[];
}
