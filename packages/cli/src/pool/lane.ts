import type { Task } from '@fss-stack/optimizer';
import { sendError, type SentError } from './sent-error.js';

/** A task with its place in the queue. */
export interface Order {
  readonly ticket: number;
  readonly task: Task;
}

export type Reply =
  | { readonly ticket: number; readonly value: unknown }
  | { readonly ticket: number; readonly error: SentError };

/**
 * One thread's share of a pool. Every lane is offered every task, in order, and runs those that it
 * is the first to claim on the shared counter `nextTicket`. So no thread waits for a busy one to
 * hand it work, and one that is still starting holds nothing up.
 */
export function createLane(
  nextTicket: Int32Array,
  perform: (task: Task) => Promise<unknown>,
  reply: (reply: Reply) => void,
): (order: Order) => void {
  let queue = Promise.resolve();
  return ({ ticket, task }) => {
    queue = queue.then(async () => {
      if (Atomics.compareExchange(nextTicket, 0, ticket, ticket + 1) !== ticket) return;
      try {
        reply({ ticket, value: await perform(task) });
      } catch (error) {
        reply({ ticket, error: sendError(error) });
      }
    });
  };
}
