import { createStore } from 'zustand';
import { callThroughChanges } from '../../base/client';
import { useWorkspace } from '../../base/workspace';
import { createGeometry, type GeometryInput } from '../layout/geometry';
import { gutterCells } from '../pane/gutter';
import { pendingJump } from '../pane/jumps';
import { askHooks, type Pane, type PaneState } from '../pane/pane';
import { trackScale } from '../pane/pane-scale';
import { shapeOf, viewOf } from '../pane/views';
import { isOnScreen } from '../scroller/on-screen';
import { Scroller, type Jump } from '../scroller/scroller';
import { currentOffset, placeCaret } from '../selection/selection';
import { Carrier } from '../session/carrier';
import type { SessionState } from '../session/session';
import { whenChanged } from '../session/when-changed';
import { carryPlace } from './carry';

function trackGeometry(pane: Pane): void {
  const { session, scroller } = pane;
  const inputs = ({ area, hit }: PaneState): GeometryInput | undefined => {
    const state = session.get();
    const { hex, rawEscapes } = state.options;
    const grid = hex ? undefined : askHooks(pane, (hook) => hook.grid?.(state));
    const arrangement = hex ? undefined : askHooks(pane, (hook) => hook.arrange?.(state));
    const forms = { grid, arrangement, hit: (grid ?? arrangement) && hit?.start };
    const { cellWidth } = useWorkspace.getState().settings;
    const wrap = state.options.wrap && !grid && !hex;
    return area && { ...area, cellWidth, gutterCells: gutterCells(pane, state), wrap, rawEscapes, ...forms };
  };
  whenChanged(
    pane,
    inputs,
    (input) => {
      const geometry = input && createGeometry(input);
      scroller.setMeasure(geometry);
      pane.set({ geometry });
    },
    [session.store, useWorkspace],
  );
}

/** The current line, at its height on screen; failing that, the top of the screen. Nothing at the end, while following. */
function placeOf({ scroller, get }: Pane): Jump | undefined {
  const frame = scroller.frame.getState();
  const current = currentOffset(get());
  if (scroller.following && frame.pinned) return undefined;
  if (current === undefined || frame.jumping || !isOnScreen(frame, current)) return scroller.target;
  const lead = Math.floor((frame.window!.yOf(current) - frame.y + 1) / frame.window!.measure.lineHeight);
  return { offset: current, above: 0, lead };
}

/** In another view, the place stays. */
function keepPlace(pane: Pane): void {
  const { scroller, session, hooks, signal } = pane;
  let beforeTrying: { place: ReturnType<typeof placeOf>; moves: number } | undefined;
  whenChanged(
    { store: session.store, signal },
    (state) => ({
      shown: [viewOf(pane, state), shapeOf(pane, state)],
      tentative: hooks.some(({ lens }) => lens?.isTentative?.(state)),
    }),
    ({ tentative }) => {
      const place = beforeTrying?.moves === scroller.moves ? beforeTrying.place : placeOf(pane);
      if (place) scroller.show(place.offset, place.above, place.lead);
      else scroller.showEnd();
      beforeTrying = tentative ? { place, moves: scroller.moves } : undefined;
    },
  );
}

/** Keeps the scroller's rows true to the file, and to the view that the options and the hooks ask for. */
function trackRows(pane: Pane, firstOffset: number): void {
  const { scroller, session, hooks } = pane;
  const follows = (state: SessionState): boolean => hooks.some((hook) => hook.follows?.(state));
  const startAt = (offset: number): void => (scroller.following ? scroller.showEnd() : scroller.show(offset));
  scroller.following = follows(session.get());
  startAt(firstOffset);
  trackGeometry(pane);

  const carrier = new Carrier(session);
  const stop = session.store.subscribe((state, before) => {
    const { file } = state;
    scroller.following = follows(state);
    if (file.generation !== before.file.generation) {
      if (file.many) carryPlace(pane, carrier, before, placeOf(pane));
      else startAt(0);
      placeCaret(pane, undefined);
      pane.set({ hit: undefined, back: [], forward: [] });
    } else if (file.revision !== before.file.revision) scroller.refresh();
    else if (file.index.exactBefore > before.file.index.exactBefore) {
      const { window, jumping } = scroller.frame.getState();
      const unnumbered = window?.rows.find((row) => row.line === undefined && !row.hex);
      if (jumping || (unnumbered && unnumbered.offset < file.index.exactBefore)) scroller.refresh();
    }
  });
  pane.signal.addEventListener('abort', stop);

  keepPlace(pane);
  whenChanged(
    { store: session.store, signal: pane.signal },
    ({ options }) => [options.hex, options.wrap, options.raw],
    () => scroller.scrollSidewaysTo(0),
  );
}

/** Opens a pane at an offset. It loads rows while a `TextPane` shows it, until its signal aborts. */
export function openPane(spec: Pick<Pane, 'id' | 'label' | 'session' | 'hooks' | 'signal'>, offset: number): Pane {
  const tab = spec.session.tab.id;
  const store = createStore<PaneState>(() => ({ back: [], forward: [] }));
  const scroller = new Scroller((at, before, after, loading, again) =>
    callThroughChanges(
      'rows',
      { tab, view: viewOf(pane), shape: shapeOf(pane, spec.session.get()), offset: at, before, after, again },
      loading,
    ),
  );
  const pane: Pane = { ...spec, scroller, store, get: store.getState, set: store.setState };
  spec.signal.addEventListener('abort', () => {
    pendingJump(pane)?.cancel();
    scroller.setMeasure(undefined);
  });
  trackRows(pane, offset);
  trackScale(pane);
  return pane;
}
