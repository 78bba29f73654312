import { create } from 'zustand';
import type { ClientMessage, Method, Params } from '#shared/api/requests';
import type { Result, ServerMessage, Update } from '#shared/api/results';
import { FathomError, cancelled, isOutdated } from '#shared/errors';
import { openTransport } from './transport';

interface PendingCall {
  message: ClientMessage;
  sent: boolean;
  repeatable: boolean;
  settle(outcome: { result: unknown } | { error: FathomError }): void;
  onUpdate?(update: unknown): void;
}

/** These would take effect twice if they were sent again after a lost connection. */
const UNREPEATABLE: readonly Method[] = ['export', 'putBookmark', 'reopenClosed', 'sort', 'compare'];

export const useConnection = create(() => ({ lost: false }));

const pending = new Map<number, PendingCall>();
let nextId = 1;

const send = openTransport({
  onMessage(message: ServerMessage) {
    const waiting = pending.get(message.id);
    if ('update' in message) waiting?.onUpdate?.(message.update);
    else if ('failure' in message) waiting?.settle({ error: FathomError.from(message.failure) });
    else waiting?.settle({ result: message.result });
  },
  onConnection(open) {
    useConnection.setState({ lost: !open });
    for (const waiting of pending.values()) {
      if (open) waiting.sent = send(waiting.message);
      else if (waiting.sent && !waiting.repeatable) {
        waiting.settle({ error: new FathomError('io', 'The connection to Fathom was lost.') });
      }
    }
  },
});

/** Asks the engine. A call outlives a lost connection: it is sent again when the connection is back. */
export function call<M extends Method>(
  method: M,
  params: Params<M>,
  signal?: AbortSignal,
  onUpdate?: (update: Update<M>) => void,
): Promise<Result<M>> {
  if (signal?.aborted) return Promise.reject(cancelled());
  return new Promise((resolve, reject) => {
    const id = nextId++;
    const settle: PendingCall['settle'] = (outcome) => {
      pending.delete(id);
      signal?.removeEventListener('abort', cancel);
      if ('error' in outcome) reject(outcome.error);
      else resolve(outcome.result as Result<M>);
    };
    const cancel = (): void => {
      send({ id, cancel: true });
      settle({ error: cancelled() });
    };
    const message = { id, method, params };
    signal?.addEventListener('abort', cancel);
    pending.set(id, { message, sent: send(message), repeatable: !UNREPEATABLE.includes(method), settle, onUpdate });
  });
}

/** Like `call`, but starts again if the file is truncated or read in another format meanwhile. */
export const callThroughChanges: typeof call = async (method, params, signal, onUpdate) => {
  for (;;) {
    try {
      return await call(method, params, signal, onUpdate);
    } catch (error) {
      if (!isOutdated(error)) throw error;
      // The engine learns what became of the file at its next look.
      await new Promise((done) => setTimeout(done, 30));
    }
  }
};
