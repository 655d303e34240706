import type { KeyValueStore } from './shelf.js';

const FORBIDDEN: KeyValueStore = {
  length: 0,
  key: () => null,
  getItem: () => null,
  setItem: () => {
    throw new Error('The browser forbids storage.');
  },
  removeItem: () => undefined,
};

/** `localStorage` is shared by all tabs, and `sessionStorage` lasts as long as this one. */
export function browserStore(name: 'localStorage' | 'sessionStorage'): KeyValueStore {
  try {
    return window[name] ?? FORBIDDEN;
  } catch {
    // Merely naming the store throws where the user has blocked site data.
    return FORBIDDEN;
  }
}

/** One word that is worth remembering, and whose loss needs no warning. */
export class Memo {
  private readonly key: string;

  constructor(
    private readonly store: 'localStorage' | 'sessionStorage',
    name: string,
  ) {
    this.key = `fss-stack:${name}`;
  }

  get(): string | undefined {
    return browserStore(this.store).getItem(this.key) ?? undefined;
  }

  set(value: string): void {
    try {
      browserStore(this.store).setItem(this.key, value);
    } catch {
      // The page starts from its default next time.
    }
  }
}
