import { call } from '../../base/client';
import { report } from '../../base/toast';
import type { Session } from './session';

/** `null` for an offset whose place is not known. */
type Put = (offsets: (number | null)[]) => void;

/** Takes offsets along when many files are laid out anew. Only the engine knows where their lines lie now. */
export class Carrier {
  private waiting?: { generation: number; offsets: number[]; put: Put };
  private asking?: AbortController;

  constructor(private readonly session: Session) {}

  /** While earlier ones are on their way, or no file is on show, those count and not these. */
  carry(generation: number, offsets: number[], put: Put): void {
    const { session } = this;
    const left = (this.waiting ??= { generation, offsets, put });
    this.asking?.abort();
    if (session.get().file.size === 0) return;
    const params = { tab: session.tab.id, generation: left.generation, offsets: left.offsets };
    call('carry', params, (this.asking = new AbortController()).signal).then((carried) => {
      this.waiting = undefined;
      left.put(carried);
    }, report);
  }
}
