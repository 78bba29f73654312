import { call } from '../../base/client';
import { report } from '../../base/toast';
import type { Session } from '../../view/session/session';

/**
 * With none, the encoding is detected.
 * @param odd Skips one byte, to get in step with a part in UTF-16. That lasts until another encoding is chosen.
 */
export function chooseEncoding(session: Session, encoding: string | undefined, odd = false): void {
  const { choice } = session.get().file;
  const own = choice.headerSize === 1 && choice.encoding?.startsWith('utf-16') ? undefined : choice.headerSize;
  const headerSize = odd ? (own ?? 0) + 1 : own;
  call('setFormat', { tab: session.tab.id, choice: { ...choice, encoding, headerSize } }).catch(report);
}
