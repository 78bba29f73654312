import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from '../../base/controls/icon-button';
import { focusText } from '../../base/overlay';
import { useSession } from '../pane/context';
import './panel.css';

/** The frame of what stands beside the text. */
export function Panel({
  title,
  tools,
  children,
}: {
  title: string;
  tools?: ReactNode;
  children: ReactNode;
}): ReactNode {
  const session = useSession();
  const close = (): void => {
    session.set({ panel: undefined });
    focusText();
  };
  return (
    <section className="panel" data-scrolls aria-label={title}>
      <header>
        <h2>{title}</h2>
        {tools}
        <IconButton icon={X} label="Close panel" onClick={close} />
      </header>
      <div className="panel-body" tabIndex={0} role="group" aria-label={`${title}, content`}>
        {children}
      </div>
    </section>
  );
}
