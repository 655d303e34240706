import { effect, signal } from '@preact/signals';
import { Memo } from '../storage/browser.js';

type Theme = 'light' | 'dark';

const chosen = new Memo('localStorage', 'theme');
const system = matchMedia('(prefers-color-scheme: dark)');

function preferred(): Theme {
  const choice = chosen.get();
  if (choice === 'light' || choice === 'dark') return choice;
  return system.matches ? 'dark' : 'light';
}

/** It follows the system until the user chooses. */
export const theme = signal(preferred());

export function toggleTheme(): void {
  theme.value = theme.peek() === 'dark' ? 'light' : 'dark';
  chosen.set(theme.peek());
}

export function applyTheme(): void {
  system.addEventListener('change', () => (theme.value = preferred()));
  effect(() => {
    document.documentElement.dataset.theme = theme.value;
  });
}
