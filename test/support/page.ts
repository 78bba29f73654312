import { vi } from 'vitest';
import { DEFAULT_OPTIONS } from '#shared/api/settings';

/** Runs the page's code with no window, before it is imported. `answer` stands in for the engine. */
export function standInForEngine(answer: (method: string, params) => unknown) {
  let deliver;
  const fathom = {
    onMessage: (listener) => (deliver = listener),
    send({ id, method, params }) {
      const result = method && answer(method, params);
      if (result !== undefined) queueMicrotask(() => deliver({ id, result }));
    },
  };
  vi.stubGlobal('window', { fathom });
  vi.stubGlobal('addEventListener', () => undefined);
}

export const fileStatus = (size: number, generation = 1) =>
  ({
    ...{ phase: 'ready', size, generation, revision: size, format: {}, index: { exactBefore: size } },
    remembered: { offset: 0, options: DEFAULT_OPTIONS },
  }) as never;
