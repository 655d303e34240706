import { Cancelled, type Lane } from './lane.js';

/**
 * Serves requests on a lane one at a time, and skips those that a newer one has overtaken. Where an
 * overtaken request still holds the lane after `patience` milliseconds, its worker is ended.
 */
export function latestOnly<Request>(
  lane: Lane,
  patience: number,
  serve: (request: Request, overtaken: () => boolean) => Promise<void>,
  fail: (error: unknown) => void,
): (request: Request) => void {
  let waiting: [Request] | undefined;
  let busy = false;
  let timer: ReturnType<typeof setTimeout> | undefined;

  async function drain(): Promise<void> {
    busy = true;
    while (waiting) {
      const [request] = waiting;
      waiting = undefined;
      try {
        await serve(request, () => waiting !== undefined);
      } catch (error) {
        if (!waiting && !(error instanceof Cancelled)) fail(error);
      }
      clearTimeout(timer);
      timer = undefined;
    }
    busy = false;
  }

  return (request) => {
    waiting = [request];
    if (busy) timer ??= setTimeout(() => lane.close(), patience);
    else void drain();
  };
}
