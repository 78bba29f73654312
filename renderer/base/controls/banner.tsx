import { CircleAlert, Info, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { focusText } from '../overlay';
import { IconButton } from './icon-button';

interface BannerProps {
  tone?: 'notice' | 'failure';
  children: ReactNode;
  /** Buttons, by their labels. */
  actions?: Record<string, (() => void) | undefined>;
  onDismiss?: () => void;
}

/** A message that stays until it is dealt with. */
export function Banner({ tone = 'notice', children, actions = {}, onDismiss }: BannerProps): ReactNode {
  const Icon = tone === 'failure' ? CircleAlert : Info;
  const thenRefocus = (action: () => void) => (): void => {
    focusText();
    action();
  };
  return (
    <div className="banner" data-tone={tone} role={tone === 'failure' ? 'alert' : 'status'}>
      <Icon size={16} />
      <span>{children}</span>
      {Object.entries(actions).map(
        ([label, action]) =>
          action && (
            <button key={label} className="button" onClick={thenRefocus(action)}>
              {label}
            </button>
          ),
      )}
      {onDismiss && <IconButton icon={X} label="Dismiss" onClick={thenRefocus(onDismiss)} />}
    </div>
  );
}
