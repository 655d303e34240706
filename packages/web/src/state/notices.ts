import { signal } from '@preact/signals';

/** A message at the foot of the page. A problem stays until it is dismissed. */
export interface Notice {
  readonly text: string;
  readonly kind: 'news' | 'problem';
}

const NEWS_MILLISECONDS = 6000;
const MAX_NOTICES = 3;

export const notices = signal<readonly Notice[]>([]);

export function notify(text: string, kind: Notice['kind'] = 'news'): void {
  const notice = { text, kind };
  const others = notices.peek().filter((other) => other.text !== text);
  notices.value = [...others, notice].slice(-MAX_NOTICES);
  if (kind === 'news') setTimeout(() => dismiss(notice), NEWS_MILLISECONDS);
}

export function dismiss(notice: Notice): void {
  notices.value = notices.peek().filter((other) => other !== notice);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Runs what the user asked for, and tells them if it fails. */
export async function attempt(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    notify(messageOf(error), 'problem');
  }
}
