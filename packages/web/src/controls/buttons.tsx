import type { LucideIcon } from 'lucide-preact';
import type { ComponentChildren, JSX } from 'preact';

interface IconButtonProps {
  readonly icon: LucideIcon;
  readonly label: string;
  readonly disabled?: boolean;
  readonly onClick: () => void;
}

export function IconButton({ icon: Icon, label, ...rest }: IconButtonProps): JSX.Element {
  return (
    <button type="button" class="icon" aria-label={label} title={label} {...rest}>
      <Icon size={15} aria-hidden="true" />
    </button>
  );
}

interface ButtonProps {
  readonly icon?: LucideIcon;
  readonly primary?: boolean;
  readonly disabled?: boolean;
  readonly onClick: () => void;
  readonly children: ComponentChildren;
}

export function Button({ icon: Icon, primary, children, ...rest }: ButtonProps): JSX.Element {
  return (
    <button type="button" class={primary ? 'primary' : undefined} {...rest}>
      {Icon && <Icon size={14} aria-hidden="true" />}
      {children}
    </button>
  );
}

interface ToggleProps {
  readonly on: boolean;
  readonly label?: string;
  readonly onToggle: (on: boolean) => void;
  readonly children: ComponentChildren;
}

export function Toggle({ on, label, onToggle, children }: ToggleProps): JSX.Element {
  return (
    <button
      type="button"
      class="toggle"
      aria-pressed={on}
      aria-label={label}
      title={label}
      onClick={() => onToggle(!on)}
    >
      {children}
    </button>
  );
}
