import { Close, Content, Root, Title } from '@radix-ui/react-dialog';
import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { closeOverlay } from '../overlay';
import './dialog.css';

interface DialogProps {
  title: string;
  /** `bare` has no heading on show. */
  variant?: 'wide' | 'bare';
  children: ReactNode;
}

export function Dialog({ title, variant, children }: DialogProps): ReactNode {
  // Radix's own overlay adds a style element, which the content security policy refuses.
  return (
    <Root open onOpenChange={closeOverlay}>
      <div className="backdrop">
        <Content
          className="dialog floating"
          data-variant={variant}
          aria-describedby={undefined}
          onCloseAutoFocus={(event) => event.preventDefault()}
        >
          <Title className={variant === 'bare' ? 'unseen' : undefined}>{title}</Title>
          {children}
          {variant !== 'bare' && (
            <Close className="icon-button dialog-close" aria-label="Close" title="Close (Esc)">
              <X size={16} />
            </Close>
          )}
        </Content>
      </div>
    </Root>
  );
}

/** A labelled control in a dialog's grid. */
export function Labelled({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <label className="labelled">
      <span>{label}</span>
      {children}
    </label>
  );
}

export function Problem({ children }: { children: string | undefined }): ReactNode {
  return (
    children && (
      <p className="problem" role="alert">
        {children}
      </p>
    )
  );
}
