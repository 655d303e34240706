import { InputError } from '@fss-stack/core';

/** An error as plain data, since an `InputError` loses its class between threads. */
export interface SentError {
  readonly message: string;
  readonly stack?: string;
  /** Present for an `InputError`. */
  readonly code?: string;
  readonly field?: string;
}

export function sendError(error: unknown): SentError {
  if (error instanceof InputError) {
    return { message: error.message, code: error.code, field: error.field };
  }
  return error instanceof Error
    ? { message: error.message, stack: error.stack }
    : { message: String(error) };
}

export function receiveError({ message, stack, code, field }: SentError): Error {
  if (code !== undefined) return new InputError(code, message, field);
  return Object.assign(new Error(message), stack && { stack });
}
