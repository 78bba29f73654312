import type { StoreApi } from 'zustand';
import type { Query } from '#shared/api/query';
import type { RowShape, ViewSpec } from '#shared/api/requests';
import type { Settings } from '#shared/api/stored';
import type { CommandId } from '#shared/commands';
import type { Range } from '#shared/range';
import type { Row } from '#shared/api/row';
import type { ScanState } from '../../base/controls/scan-progress';
import type { MenuItem } from '../../base/overlay';
import type { Geometry } from '../layout/geometry';
import type { Light, RowLook } from '../layout/looks';
import type { Grid } from '../layout/row-layout';
import type { Arrangement } from '../layout/segments';
import { type Scroller } from '../scroller/scroller';
import type { Session, TextState } from '../session/session';

/** All that a pane knows, but for its rows, which the scroller has. Offsets count bytes. */
export interface PaneState {
  /** Of the text area, in pixels; absent while the pane is out of sight. */
  area?: { width: number; height: number };
  geometry?: Geometry;
  /** The selection runs from `anchor` to `caret`, in either direction. */
  caret?: number;
  anchor?: number;
  /** The last plain click. A jump moves the caret but leaves this, for Shift+click to select from. */
  clicked?: number;
  /** The bytes that the user was last taken to. They are drawn framed, and no column hides them. */
  hit?: Range;
  /** Under a filter, while the pane is in sight: the scan for the lines on show, with their quantiles. */
  scan?: ScanState;
  /** The places to go back and forward to, nearest last. */
  back: number[];
  forward: number[];
}

/** One scrolling text of a session, with a place and a selection of its own. A session may have several. */
export interface Pane {
  /** Of its element, so unique among the panes on screen. */
  id: string;
  /** Its name for a screen reader. */
  label: string;
  session: Session;
  /** Where only one can have its way, the first that answers does. */
  hooks: readonly PaneHooks[];
  scroller: Scroller;
  store: StoreApi<PaneState>;
  get(): PaneState;
  set(change: Partial<PaneState>): void;
  /** Aborts when the pane closes. */
  signal: AbortSignal;
}

/** What a feature can add to a pane. The pane asks again whenever the `TextState` has changed. */
export interface PaneHooks {
  /** Shows other lines than the whole text. */
  lens?: {
    view(state: TextState): ViewSpec | undefined;
    whyEmpty(state: TextState): string;
    /** The view is being tried out, so the next one starts from the place that this one did. */
    isTentative?(state: TextState): boolean;
    /** The user is being taken to a line that the view leaves out. */
    unhide(session: Session): void;
  };
  /** The pane stays at the end as the file grows. */
  follows?(state: TextState): boolean;
  /** Lays the rows out in columns. */
  grid?(state: TextState): Grid | undefined;
  /** Shows rows in another order or form. */
  arrange?(state: TextState): Arrangement | undefined;
  /** Has the engine make one row of several. All the hooks' wishes are met together. */
  shape?(state: TextState): RowShape | undefined;
  /** A press of the main button on a row. Returns true if it has used that up. */
  press?(pane: Pane, press: Press): boolean;
  /** What a key does while the pane has the keyboard, in place of what it does elsewhere. */
  key?(name: string): (() => void) | undefined;
  /** Room in the gutter, in cells, beside the line numbers. */
  gutterCells?(state: TextState): number;
  decorateRow?(state: TextState, rows: readonly Row[], index: number): RowLook | undefined;
  /** Patterns to light in the rows. The first hook's lie on top. */
  lights?(state: TextState, settings: Settings): Light[];
  /** The lines to mark on the strip beside the scrollbar, and on the timeline. */
  hits?: {
    query(pane: Pane, state: TextState): Query | undefined;
    /** A click on the mark of those from `offset` on. */
    go(pane: Pane, offset: number): void;
  };
  /** Single places on that strip. */
  pins?: {
    /** What they are, in the plural. */
    name: string;
    className: string;
    /** The same array for as long as it holds. */
    places(state: TextState): readonly { offset: number }[];
    go(pane: Pane, offset: number): void;
  };
  /** What the scrollbar's thumb says of the rows on screen while it is held. */
  describeRows?(state: TextState, rows: readonly Row[]): string | undefined;
  /** Entries of the context menu, by group. */
  menu?(pane: Pane): Partial<Record<(typeof MENU_GROUPS)[number], (CommandId | MenuItem)[]>>;
}

export interface Press {
  row: Row;
  /** Of the character under the pointer. */
  offset: number;
  /** From the left edge of the text, in cells; negative in the gutter. */
  column: number;
  /** Ctrl is held, or on macOS, Cmd. */
  mod: boolean;
}

export const MENU_GROUPS = ['view', 'value', 'copy', 'selection', 'line'] as const;

/** The answer of the first of a pane's hooks that has one. */
export function askHooks<T>({ hooks }: Pane, ask: (hooks: PaneHooks) => T | undefined): T | undefined {
  for (const hook of hooks) {
    const answer = ask(hook);
    if (answer !== undefined) return answer;
  }
  return undefined;
}

/** The hits that a pane's strip shows. */
export function hitsOf(pane: Pane, state: TextState): PaneHooks['hits'] {
  return askHooks(pane, ({ hits }) => hits?.query(pane, state) && hits);
}
