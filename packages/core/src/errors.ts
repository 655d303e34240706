/** Input that cannot be used. Every error that the libraries throw on purpose is one of these. */
export class InputError extends Error {
  override readonly name: string = 'InputError';

  /**
   * @param code A stable name for programs, such as `invalid-stack`.
   * @param message The cause, and a likely fix where there is one.
   * @param field Where the fault lies, such as `layers[2].ratio`.
   */
  constructor(
    readonly code: string,
    message: string,
    readonly field?: string,
  ) {
    super(message);
  }
}
