import type { ComponentType } from 'react';
import { createStore, type StoreApi } from 'zustand';
import type { FileStatus, TabInfo } from '#shared/api/results';
import type { ViewOptions } from '#shared/api/stored';

/** Work that may take a while. It shows its progress and can be cancelled. */
export interface Task {
  label: string;
  progress(state: SessionState): number | undefined;
  cancel(): void;
}

/** All that the text of a file is drawn from, whichever panes show it. Offsets count bytes. */
export interface TextState {
  file: FileStatus;
  /** What is remembered for the next start. */
  options: ViewOptions;
  /** What lies before this offset is hidden. */
  floor: number;
  /** The features' own state. Each reaches its part through `statePart`. */
  parts: Record<symbol, unknown>;
}

/** What the page knows about one open file. What is added here changes without the text being drawn again. */
export interface SessionState extends TextState {
  /** The first text has been painted, so work that can wait may start. */
  painted: boolean;
  /** The name of the field that is to take the focus. It clears this when it has. */
  summoned?: string;
  /** What stands beside the text. */
  panel?: ComponentType;
  /** By slot. A task gives way to the next in its slot, and runs on beside those in others. */
  tasks: Record<string, Task | undefined>;
}

/** One open file. */
export interface Session {
  tab: TabInfo;
  store: StoreApi<SessionState>;
  get(): SessionState;
  set(change: Partial<SessionState>): void;
  /** Aborts when the tab closes. */
  signal: AbortSignal;
}

export function createSession(tab: TabInfo, file: FileStatus, signal: AbortSignal): Session {
  const { options } = file.remembered;
  const store = createStore<SessionState>(() => ({ file, options, floor: 0, painted: false, tasks: {}, parts: {} }));
  return { tab, store, get: store.getState, set: store.setState, signal };
}

export function setFile(session: Session, file: FileStatus): void {
  session.set(file.generation === session.get().file.generation ? { file } : { file, floor: 0 });
}

export function setOptions(session: Session, change: Partial<ViewOptions>): void {
  session.set({ options: { ...session.get().options, ...change } });
}

type Switch = { [Key in keyof ViewOptions]-?: ViewOptions[Key] extends boolean ? Key : never }[keyof ViewOptions];

export function toggleOption(session: Session, option: Switch): void {
  setOptions(session, { [option]: !session.get().options[option] });
}

export function togglePanel(session: Session, panel: ComponentType): void {
  session.set({ panel: session.get().panel === panel ? undefined : panel });
}
