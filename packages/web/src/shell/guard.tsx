import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useErrorBoundary } from 'preact/hooks';
import { messageOf } from '../state/notices.js';
import { text } from '../state/workspace.js';

function Fault({ error, retry }: { error: unknown; retry: () => void }): JSX.Element {
  useEffect(() => {
    const failedOn = text.peek();
    return text.subscribe((now) => now !== failedOn && retry());
  }, []);
  return <p class="empty">This part could not be drawn: {messageOf(error)}</p>;
}

/** Keeps a fault in one part from taking the others, and so the user's text, off the screen. */
export function Guard({ children }: { children: ComponentChildren }): JSX.Element {
  const [error, retry] = useErrorBoundary((thrown) => reportError(thrown)) as [unknown, () => void];
  return error ? <Fault error={error} retry={retry} /> : <>{children}</>;
}
