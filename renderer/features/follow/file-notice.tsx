import type { ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { runCommand } from '../../base/commands';
import { Banner } from '../../base/controls/banner';
import { useSession, useSessionState } from '../../view/pane/context';
import { followPart, letGo, switchFile } from './follow';

/** What happened to the file: a rotation, a truncation, compressed data that was cut off. */
export function FileNotice(): ReactNode {
  const session = useSession();
  const { serial, successor, detached, dismissed } = useSessionState(
    useShallow((state) => ({
      serial: state.file.notice?.serial,
      successor: state.file.successor,
      detached: state.file.detached,
      dismissed: followPart.of(state).dismissed,
    })),
  );
  const { notice } = session.get().file;
  const pending = successor ?? detached;
  if (!notice || (serial === dismissed && !pending)) return null;

  const actions = {
    'Go on in the new file': successor && ((): void => switchFile(session)),
    'Save a copy…': detached === 'deleted' ? (): void => runCommand('export') : undefined,
    'Let it go': detached && !successor ? (): void => letGo(session) : undefined,
  };
  const dismiss = (): void => followPart.set(session, { dismissed: serial });
  return (
    <Banner actions={actions} onDismiss={pending ? undefined : dismiss}>
      {notice.message}
      {detached === 'deleted' && ` The deleted file takes disk space until you let it go or leave this tab.`}
    </Banner>
  );
}
