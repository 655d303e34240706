import { EXIT } from './exit.js';

const SIGNALS = { SIGINT: EXIT.interrupted, SIGTERM: EXIT.terminated } as const;

/** npx and pnpm pass on the terminal's Ctrl-C, so that one key press can arrive twice. */
const ECHO_MILLISECONDS = 1000;

let caught: { readonly code: number; readonly at: number } | undefined;

/** The exit code that a caught Ctrl-C or SIGTERM calls for, if there was one. */
export function interruptionCode(): number | undefined {
  return caught?.code;
}

/**
 * Turns the first Ctrl-C or SIGTERM into an abort signal, so that the work can end in good order.
 * A second one ends the process at once. The handlers stay, to cover the writing of the results.
 */
export function withInterrupt<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  if (caught) controller.abort();
  for (const [name, code] of Object.entries(SIGNALS)) {
    process.on(name, () => {
      if (caught && performance.now() - caught.at > ECHO_MILLISECONDS) process.exit(code);
      caught ??= { code, at: performance.now() };
      controller.abort();
    });
  }
  return work(controller.signal);
}
