import { useWorkspace } from '../app/workspace';
import { viewOf } from '../filters/queries';
import { gridColumns } from '../layout/row-layout';
import { currentOffset, placeCaret } from '../selection/selection';
import { whenChanged, type Session, type SessionState } from '../session/session';
import { createGeometry } from './geometry';
import { gutterCells } from './gutter';
import { isOnScreen } from './on-screen';

function trackGeometry(session: Session): void {
  const inputs = (state: SessionState): Parameters<typeof createGeometry>[0] | undefined => {
    const { area, options, table } = state;
    const { columns, hex, rawEscapes } = options;
    const grid =
      table && columns && !hex
        ? { table, columns: gridColumns(table, columns.hidden, columns.widths), hit: state.find.hit?.start }
        : undefined;
    const { cellWidth } = useWorkspace.getState().settings;
    const wrap = options.wrap && !grid && !hex;
    return area && { ...area, cellWidth, gutterCells: gutterCells(state), wrap, rawEscapes, grid };
  };
  whenChanged(
    session,
    inputs,
    (input) => {
      const geometry = input && createGeometry(input);

      session.scroller.setMeasure(geometry);
      session.set({ geometry });
    },
    [useWorkspace],
  );
}

/** In another view, the current line stays at its height on screen; failing that, the top of the screen stays. */
function keepPlace(session: Session): void {
  const { scroller } = session;
  const frame = scroller.frame.getState();
  const current = currentOffset(session.get());
  if (scroller.following && frame.pinned) scroller.showEnd();
  else if (current === undefined || frame.jumping || !isOnScreen(frame, current)) scroller.show(scroller.topOffset);
  else scroller.show(current, Math.max(0, frame.window!.yOf(current) - frame.y + 1) / frame.window!.measure.height);
}

/** Keeps the scroller's rows true to the file and to the view that the options ask for. */
export function trackRows(session: Session): void {
  const { scroller, store } = session;
  const { remembered } = session.get().file;
  scroller.following = remembered.options.follow;
  if (scroller.following) scroller.showEnd();
  else scroller.show(remembered.offset);
  trackGeometry(session);

  store.subscribe((state, before) => {
    const { file } = state;
    scroller.following = state.options.follow;
    if (file.generation !== before.file.generation) {
      const find = { ...state.find, hit: undefined, ordinal: undefined };
      placeCaret(session, undefined);
      session.set({ floor: 0, back: [], forward: [], seen: undefined, find });
      if (scroller.following) scroller.showEnd();
      else scroller.show(0);
    } else if (file.revision !== before.file.revision) scroller.refresh();
    else if (file.index.exactBefore > before.file.index.exactBefore) {
      const { window, jumping } = scroller.frame.getState();
      const unnumbered = window?.rows.find((row) => row.line === undefined && !row.hex);
      if (jumping || (unnumbered && unnumbered.offset < file.index.exactBefore)) scroller.refresh();
    }
  });
  whenChanged(session, viewOf, () => keepPlace(session));
  whenChanged(
    session,
    ({ options }) => [options.hex, options.wrap, options.columns?.format],
    () => scroller.scrollSidewaysTo(0),
  );
}
