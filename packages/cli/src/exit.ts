import { InputError } from '@fss-stack/core';
import { printError } from './terminal/streams.js';
import { VERSION } from './version.js';

/** The exit codes of `fss`. */
export const EXIT = {
  success: 0,
  missed: 1,
  badInput: 2,
  fault: 3,
  interrupted: 130,
  terminated: 143,
} as const;

/** Prints an error for the user, and gives its exit code. Only our own faults show a stack. */
export function reportError(error: unknown): number {
  if (error instanceof InputError) {
    printError(describeInputError(error));
    return EXIT.badInput;
  }
  const detail = error instanceof Error ? (error.stack ?? error.message) : String(error);
  printError(
    `fss ${VERSION} failed through a fault of its own. Please report it, with the command and the design file.\n${detail}`,
  );
  return EXIT.fault;
}

/** The error's message, led by its field where the message does not name it already. */
export function describeInputError({ field, message }: InputError): string {
  return field && !message.includes(field) ? `${field}: ${message}` : message;
}
