import { runCommand } from '../../base/commands';
import { showToast } from '../../base/toast';
import type { Session } from '../../view/session/session';

/** Whether a choice of format can be made in this tab. If not, it says where. */
export function mayChooseFormat(session: Session): boolean {
  const isOne = (session.get().file.many?.kind ?? 'set') === 'set';
  const action = { label: 'Open the line’s file', run: () => runCommand('showInFile') };
  if (!isOne) showToast({ message: 'Each file here has its own format. Choose it in that file’s tab.', action });
  return isOne;
}
