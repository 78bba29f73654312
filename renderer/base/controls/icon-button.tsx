import type { LucideIcon } from 'lucide-react';
import type { MouseEvent, ReactNode } from 'react';

interface IconButtonProps {
  icon: LucideIcon;
  label: string;
  /** The shortcut, for the tooltip. */
  keys?: string;
  pressed?: boolean;
  disabled?: boolean;
  /** Shows the label beside the icon. */
  labelled?: boolean;
  onClick(event: MouseEvent<HTMLButtonElement>): void;
}

/** A click leaves the focus where it was, so that the keys go on working in the text or the field. */
export function IconButton({ icon: Icon, label, keys, pressed, labelled, ...rest }: IconButtonProps): ReactNode {
  return (
    <button
      type="button"
      className="icon-button"
      aria-label={label}
      aria-pressed={pressed}
      title={keys ? `${label} (${keys})` : label}
      onMouseDown={(event) => event.preventDefault()}
      {...rest}
    >
      <Icon size={16} />
      {labelled && label}
    </button>
  );
}
