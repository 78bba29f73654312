import { createContext, useContext } from 'react';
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

export function useFrame<T>(select: (frame: Frame) => T): T {
  return useStore(useSession().scroller.frame, select);
}
