import {
  createContext,
  useContext,
  useLayoutEffect,
  useRef,
  type ComponentType,
  type ReactNode,
  type RefObject,
} from 'react';
import { useStore } from 'zustand';
import { openOverlay } from '../../base/overlay';
import type { Frame } from '../scroller/scroller';
import type { Session, SessionState } from '../session/session';
import type { Pane, PaneState } from './pane';

/** The pane that a component belongs to. Outside any, it is the main text of the tab in front, once its file is ready. */
export const PaneContext = createContext<Pane | undefined>(undefined);

export function usePane(): Pane {
  return useContext(PaneContext)!;
}

export function usePaneState<T>(select: (state: PaneState) => T): T {
  return useStore(usePane().store, select);
}

export function useFrame<T>(select: (frame: Frame) => T): T {
  return useStore(usePane().scroller.frame, select);
}

export function useSession(): Session {
  return usePane().session;
}

export function useSessionState<T>(select: (state: SessionState) => T): T {
  return useStore(useSession().store, select);
}

/** The ref of a field that takes the focus when it is summoned, and not merely because its tab comes to the front. */
export function useSummonedField<Field extends HTMLElement = HTMLInputElement>(name: string): RefObject<Field | null> {
  const session = useSession();
  const summoned = useSessionState((state) => state.summoned === name);
  const field = useRef<Field>(null);
  useLayoutEffect(() => {
    if (!summoned) return;
    field.current?.focus();
    if (field.current instanceof HTMLInputElement) field.current.select();
    session.set({ summoned: undefined });
  }, [session, summoned]);
  return field;
}

function WhileFileIsOpen({ Dialog }: { Dialog: ComponentType }): ReactNode {
  return useContext(PaneContext) && <Dialog />;
}

/** Opens a dialog that works on the file in front. */
export function openFileDialog(Dialog: ComponentType): void {
  openOverlay(<WhileFileIsOpen Dialog={Dialog} />);
}
