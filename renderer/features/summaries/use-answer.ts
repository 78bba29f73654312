import { useEffect, useRef, useState } from 'react';
import type { Params } from '#shared/api/requests';
import type { Result } from '#shared/api/results';
import { isCancelled, messageFor } from '#shared/errors';
import { callThroughChanges } from '../../base/client';
import { useSession, useSessionState } from '../../view/pane/context';
import type { Session } from '../../view/session/session';

type Asked = 'patterns' | 'newPatterns' | 'topValues';

/** A scan, as far as it has got. */
export interface Scan {
  /** Nothing once it has ended. */
  progress?: number;
  problem?: string;
  isStopped?: boolean;
  /** The file has grown since it was read. */
  isBehind: boolean;
  stop(): void;
  restart(): void;
}

interface Kept {
  key: string;
  /** Of the file that was read. */
  size?: number;
  answer?: unknown;
  progress?: number;
  problem?: string;
  isStopped?: boolean;
}

/** The last answer of each kind that is whole or was stopped, for when its panel or its tab comes back. */
const kept = new WeakMap<Session, Partial<Record<Asked, Kept>>>();

function keep(session: Session, method: Asked, answer: Kept | undefined): void {
  kept.set(session, { ...kept.get(session), [method]: answer });
}

/** A filter that is being typed, or a span that is being dragged, changes many times a second. */
const SETTLE_MS = 150;

/** Asks the engine if there is a question, and again when that, its version or the file's format changes. */
export function useAnswer<M extends Asked>(
  method: M,
  question: Omit<Params<M>, 'tab'> | undefined,
  version = 0,
): Scan & { answer?: Result<M> } {
  const session = useSession();
  const reading = useSessionState(({ file }) =>
    JSON.stringify([file.generation, file.choice, file.format.encoding, file.log?.choice, file.log?.name]),
  );
  const fileSize = useSessionState(({ file }) => file.size);
  const [round, setRound] = useState(0);
  const asked = question && JSON.stringify(question);
  const key = `${asked} ${reading} ${version}`;
  const [latest, setLatest] = useState<Kept>();
  const known = kept.get(session)?.[method];
  const hasAsked = useRef(false);

  useEffect(() => {
    if (asked === undefined || kept.get(session)?.[method]?.key === key) return;
    const controller = new AbortController();
    const note = (change: Partial<Kept>): void =>
      setLatest((old) => ({ ...(old?.key === key && old), key, ...change }));
    const ask = async (): Promise<void> => {
      const params = { ...(JSON.parse(asked) as object), tab: session.tab.id } as Params<M>;
      const { size, loading } = session.get().file;
      const answer = await callThroughChanges(method, params, controller.signal, (update) =>
        note({ progress: update.progress, ...('estimate' in update && { answer: update.estimate }) }),
      );
      const whole = { key, answer, size: loading?.progress === undefined ? size : session.get().file.size };
      keep(session, method, whole);
      setLatest(whole);
    };
    const fail = (error: unknown): unknown => isCancelled(error) || note({ problem: messageFor(error) });
    const timer = setTimeout(() => void ask().catch(fail), hasAsked.current ? SETTLE_MS : 0);
    hasAsked.current = true;
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [session, method, asked, key, round]);

  const now = known?.key === key ? known : latest?.key === key ? latest : undefined;
  const isRunning = asked !== undefined && known?.key !== key && !now?.problem;
  return {
    answer: now?.answer as Result<M> | undefined,
    progress: isRunning ? (now?.progress ?? 0) : undefined,
    problem: now?.problem,
    isStopped: now?.isStopped,
    isBehind: now?.size !== undefined && now.size !== fileSize,
    stop() {
      keep(session, method, { key, answer: now?.answer, isStopped: true });
      setRound(round + 1);
    },
    restart() {
      keep(session, method, undefined);
      setLatest(now && { key, answer: now.answer });
      setRound(round + 1);
    },
  };
}
