import { clientMessage, requests, type Method, type Params } from '#shared/api/requests';
import type { Result, ServerMessage, Update } from '#shared/api/results';
import { FathomError, reportFailure } from '#shared/errors';

export interface CallContext<M extends Method> {
  signal: AbortSignal;
  update: (update: Update<M>) => void;
}

export type Handlers = {
  [M in Method]: (params: Params<M>, context: CallContext<M>) => Result<M> | Promise<Result<M>>;
};

/** The one door between a page and the engine, under both transports. Nothing passes it unchecked. */
export class Connection {
  private readonly calls = new Map<number, AbortController>();

  constructor(
    private readonly handlers: Handlers,
    private readonly send: (message: ServerMessage) => void,
  ) {}

  /** A message that is too broken to answer is dropped. */
  receive(data: unknown): void {
    const message = clientMessage.safeParse(data).data;
    if (!message) return;
    this.calls.get(message.id)?.abort();
    if ('method' in message) void this.call(message.id, message.method, message.params);
  }

  /** Cancels every call, as when the page has gone. */
  reset(): void {
    for (const controller of this.calls.values()) controller.abort();
  }

  private async call(id: number, method: string, params: unknown): Promise<void> {
    const controller = new AbortController();
    const { signal } = controller;
    const reply = (message: ServerMessage): void => {
      if (!signal.aborted) this.send(message);
    };
    this.calls.set(id, controller);
    try {
      const checked = Object.hasOwn(requests, method) ? requests[method as Method].safeParse(params).data : undefined;
      if (!checked) throw new FathomError('invalid', `The request "${method.slice(0, 40)}" is not valid.`);
      const handler = this.handlers[method as Method] as (params: unknown, context: CallContext<Method>) => unknown;
      reply({ id, result: await handler(checked, { signal, update: (update) => reply({ id, update }) }) });
    } catch (error) {
      reply({ id, failure: reportFailure(error) });
    } finally {
      if (this.calls.get(id) === controller) this.calls.delete(id);
    }
  }
}
