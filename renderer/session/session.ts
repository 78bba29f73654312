import type { StoreApi } from 'zustand';
import type { Bookmark, FileStatus, TabInfo } from '#shared/api/results';
import type { ViewOptions } from '#shared/api/stored';
import type { Table } from '#shared/log/columns';
import type { Timeline } from '#shared/log/timeline';
import type { Range } from '#shared/range';
import type { Pattern } from '#shared/search/pattern';
import type { SearchStatus } from '#shared/search/query';
import type { Geometry } from '../viewport/geometry';
import type { Scroller } from '../viewport/scroller';

export interface ScanState {
  status?: SearchStatus;
  problem?: string;
}

export interface FindState extends ScanState {
  open: boolean;
  pattern: Pattern;

  hit?: Range;
  /** Which of the matching lines holds the hit, once the scan has got there. */
  ordinal?: number;
}

/** Work that may take a while. It shows its progress and can be cancelled. */
export interface Task {
  label: string;
  progress(state: SessionState): number | undefined;
  cancel(): void;
}

/** All that the page knows about one open file, but for the rows, which the scroller has. Offsets count bytes. */
export interface SessionState {
  file: FileStatus;
  options: ViewOptions;
  /** "Clear view" hides what lies before this offset. */
  floor: number;
  /** Of the text area, in pixels; absent while the tab is in the background. */
  area?: { width: number; height: number };
  geometry?: Geometry;
  /** The first text has been painted, so work that can wait may start. */
  painted: boolean;
  /** The selection runs from `anchor` to `caret`, in either direction. */
  caret?: number;
  anchor?: number;
  /** The last plain click. A jump moves the caret but leaves this, for Shift+click to select from. */
  clicked?: number;
  /** The places to go back and forward to, nearest last. */
  back: number[];
  forward: number[];
  /** The serial of the last `--at` or `--follow` that was carried out. */
  served: number;
  /** How far the file went when its end was last on screen. */
  seen?: { size: number; lines?: number };
  linesPerSecond: number;
  find: FindState;
  filterBar: boolean;
  /** The field that is to take the focus. It clears this when it has. */
  summoned?: 'find' | 'filter';
  filterScan: ScanState;
  bookmarks: Bookmark[];
  timeline?: Timeline;
  table?: Table;
  panel?: 'details' | 'bookmarks';
  /** A jump gives way to the next one, while a copy or an export runs on beside it. */
  tasks: { jump?: Task; copy?: Task; export?: Task };
  /** The banners that the user has closed. */
  dismissed: { notice?: number; binary?: boolean; mix?: string };
}

/** One open file. Each feature is a set of functions that take a session; none keeps state of its own. */
export interface Session {
  tab: TabInfo;
  store: StoreApi<SessionState>;
  get(): SessionState;
  set(change: Partial<SessionState>): void;
  scroller: Scroller;
  /** Aborts when the tab closes. */
  signal: AbortSignal;
}

export function setOptions(session: Session, change: Partial<ViewOptions>): void {
  session.set({ options: { ...session.get().options, ...change } });
}

/**
 * Runs `effect` now, and again whenever the JSON of what `select` picks has changed.
 * Its signal aborts before the next run, and when the tab closes.
 * @param others Further stores that `select` reads.
 */
export function whenChanged<T>(
  session: Session,
  select: (state: SessionState) => T,
  effect: (value: T, signal: AbortSignal) => void,
  others: readonly { subscribe(listener: () => void): () => void }[] = [],
): void {
  let last: string | undefined;
  let running: AbortController | undefined;
  const check = (): void => {
    const value = select(session.get());
    if (last === (last = JSON.stringify([value]))) return;
    running?.abort();
    running = new AbortController();
    effect(value, running.signal);
  };
  const stops = [session.store, ...others].map((store) => store.subscribe(check));
  session.signal.addEventListener('abort', () => {
    running?.abort();
    for (const stop of stops) stop();
  });
  check();
}
