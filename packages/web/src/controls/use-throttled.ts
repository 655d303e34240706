import type { ReadonlySignal } from '@preact/signals';
import { useLayoutEffect, useState } from 'preact/hooks';

/** A signal's value, a moment late and at most once in so many milliseconds. It ends on the last. */
export function useThrottled<T>(source: ReadonlySignal<T>, milliseconds: number): T {
  const [value, setValue] = useState(() => source.peek());
  useLayoutEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const unsubscribe = source.subscribe(() => {
      timer ??= setTimeout(() => {
        timer = undefined;
        setValue(() => source.peek());
      }, milliseconds);
    });
    return () => {
      unsubscribe();
      clearTimeout(timer);
    };
  }, [source]);
  return value;
}
