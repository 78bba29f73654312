import { createContext, useContext, useLayoutEffect, useRef, type RefObject } from 'react';
import { useStore } from 'zustand';
import type { Frame } from '../viewport/scroller';
import type { Session, SessionState } from './session';

/** The session of the tab in front, once its file is ready. */
export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  return useContext(SessionContext)!;
}

export function useSessionState<T>(select: (state: SessionState) => T): T {
  return useStore(useSession().store, select);
}

/** The ref of a field that takes the focus when it is summoned, and not merely because its tab comes to the front. */
export function useSummonedField(name: SessionState['summoned']): RefObject<HTMLInputElement | null> {
  const session = useSession();
  const summoned = useSessionState((state) => state.summoned === name);
  const field = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    if (!summoned) return;
    field.current?.focus();
    field.current?.select();
    session.set({ summoned: undefined });
  }, [session, summoned]);
  return field;
}

export function useFrame<T>(select: (frame: Frame) => T): T {
  return useStore(useSession().scroller.frame, select);
}
