import { useEffect, useLayoutEffect, useMemo, useRef, useState, type ReactNode, type RefObject } from 'react';
import { Boundary } from '../../base/boundary';
import { noteText } from '../../base/overlay';
import { gridStyle } from '../layout/geometry';
import { useFrame, usePane, usePaneState, useSessionState } from '../pane/context';
import { noteFocus } from '../pane/focus';
import { scrollByWheel } from '../pane/movement';
import type { Pane } from '../pane/pane';
import { lensOf } from '../pane/views';
import { PlainRows } from '../rows/plain-rows';
import { RowList } from '../rows/row-list';
import { visibleIndexes } from '../scroller/on-screen';
import { showContextMenu } from '../selection/context-menu';
import { pressInText } from '../selection/mouse';
import type { SessionState } from '../session/session';
import './viewport.css';

/** When rows take this long, the old ones fade, so that they are not taken for the new. */
const SLOW_MS = 250;

function whyEmpty(pane: Pane, state: SessionState): string {
  if (state.file.gone) return 'The file is gone.';
  if (state.file.many?.files === 0 && state.file.many.kind !== 'set' && !state.file.loading)
    return 'No file is on show.';
  const lens = lensOf(pane, state);
  if (lens) return lens.whyEmpty(state);
  if (state.floor > 0 || state.file.loading) return 'Waiting for new lines…';
  return 'This file is empty.';
}

/** Reports the size of the text area for as long as it is on screen, and gives it the wheel. */
function useArea(pane: Pane, element: RefObject<HTMLDivElement | null>): void {
  useLayoutEffect(() => {
    const area = element.current!;
    const report = (): void => pane.set({ area: { width: area.clientWidth, height: area.clientHeight } });
    const observer = new ResizeObserver(report);
    const onWheel = (event: WheelEvent): void => scrollByWheel(pane, event);
    report();
    observer.observe(area);
    const frame = area.parentElement!;
    frame.addEventListener('wheel', onWheel, { passive: false });
    return () => {
      observer.disconnect();
      frame.removeEventListener('wheel', onWheel);
      pane.set({ area: undefined });
    };
  }, [pane, element]);
}

export function Viewport(): ReactNode {
  const pane = usePane();
  const element = useRef<HTMLDivElement>(null);
  const geometry = usePaneState((state) => state.geometry);
  const window = useFrame((frame) => frame.window);
  const jumping = useFrame((frame) => frame.jumping);
  const failed = useFrame((frame) => frame.failure !== undefined);
  const x = useFrame((frame) => frame.x);
  const above = useFrame((frame) => frame.y - (frame.window?.tops[visibleIndexes(frame).start] ?? 0));
  const empty = useSessionState((state) => window?.rows.length === 0 && whyEmpty(pane, state));
  useArea(pane, element);

  const [slow, setSlow] = useState(false);
  useEffect(() => {
    const timer = jumping && !failed ? setTimeout(setSlow, SLOW_MS, true) : undefined;
    return () => {
      clearTimeout(timer);
      setSlow(false);
    };
  }, [jumping, failed]);

  const hasRows = window !== undefined;
  useEffect(() => {
    if (hasRows) requestAnimationFrame(() => setTimeout(() => pane.session.set({ painted: true })));
  }, [pane, hasRows]);

  const list = useMemo(
    () =>
      window &&
      geometry && (
        <Boundary part="The styling of rows" fallback={<PlainRows window={window} />}>
          <RowList window={window} geometry={geometry} />
        </Boundary>
      ),
    [window, geometry],
  );
  const shift = {
    '--x': `${-Math.round(x)}px`,
    transform: `translateY(${-Math.round(above * devicePixelRatio) / devicePixelRatio}px)`,
  };
  return (
    <div
      ref={element}
      id={pane.id}
      data-testid={pane.id}
      className="viewport mono"
      role="document"
      aria-label={pane.label}
      aria-busy={jumping}
      tabIndex={0}
      style={geometry && gridStyle(geometry)}
      onFocus={({ currentTarget }) => {
        noteText(currentTarget);
        noteFocus(pane);
      }}
      onPointerDown={(event) => pressInText(pane, event)}
      onContextMenu={(event) => showContextMenu(pane, event)}
    >
      <div className={slow ? 'rows outdated' : 'rows'} style={shift}>
        {list}
      </div>
      {empty && !jumping && <p className="viewport-note">{empty}</p>}
      {slow && <p className="viewport-note">Reading…</p>}
    </div>
  );
}
