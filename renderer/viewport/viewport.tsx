import {
  useEffect,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
  type CSSProperties,
  type ReactNode,
  type RefObject,
} from 'react';
import { viewOf } from '../filters/queries';
import { showContextMenu } from '../selection/context-menu';
import { pressInText } from '../selection/mouse';
import { useFrame, useSession, useSessionState } from '../session/hooks';
import type { Session, SessionState } from '../session/session';
import type { Geometry } from './geometry';
import { scrollByWheel } from './movement';
import { visibleIndexes } from './on-screen';
import { RowList } from './row-list';
import './viewport.css';

/** When rows take this long, the old ones fade, so that they are not taken for the new. */
const SLOW_MS = 250;

/** The grid as CSS, for the text and for the header and ruler above it. */
export function gridStyle({ cellWidth, fontSize, lineHeight, gutterWidth }: Geometry): CSSProperties {
  const lengths = { '--cell': `${cellWidth}px`, '--line': `${lineHeight}px`, '--gutter': `${gutterWidth}px` };
  return { fontSize, ...lengths };
}

function whyEmpty(state: SessionState): string {
  if (state.file.gone) return 'The file is gone.';
  if (viewOf(state).kind === 'filtered') return `No line passes the filters${state.file.loading ? ' so far' : ''}.`;
  if (state.floor > 0 || state.file.loading) return 'Waiting for new lines…';
  return 'This file is empty.';
}

/** Reports the size of the text area for as long as it is on screen, and gives it the wheel and the focus. */
function useArea(session: Session, element: RefObject<HTMLDivElement | null>): void {
  useLayoutEffect(() => {
    const area = element.current!;
    const report = (): void => session.set({ area: { width: area.clientWidth, height: area.clientHeight } });
    const observer = new ResizeObserver(report);
    const onWheel = (event: WheelEvent): void => scrollByWheel(session, event);
    report();
    observer.observe(area);
    area.parentElement!.addEventListener('wheel', onWheel, { passive: false });
    area.focus();
    return () => {
      observer.disconnect();
      session.set({ area: undefined });
    };
  }, [session, element]);
}

export function Viewport(): ReactNode {
  const session = useSession();
  const element = useRef<HTMLDivElement>(null);
  const geometry = useSessionState((state) => state.geometry);
  const window = useFrame((frame) => frame.window);
  const jumping = useFrame((frame) => frame.jumping);
  const failed = useFrame((frame) => frame.failure !== undefined);
  const x = useFrame((frame) => frame.x);
  const above = useFrame((frame) => frame.y - (frame.window?.tops[visibleIndexes(frame).start] ?? 0));
  const empty = useSessionState((state) => window?.rows.length === 0 && whyEmpty(state));
  useArea(session, element);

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
    if (hasRows) requestAnimationFrame(() => setTimeout(() => session.set({ painted: true })));
  }, [session, hasRows]);

  const list = useMemo(() => window && geometry && <RowList window={window} geometry={geometry} />, [window, geometry]);
  const shift = {
    '--x': `${-Math.round(x)}px`,
    transform: `translateY(${-Math.round(above * devicePixelRatio) / devicePixelRatio}px)`,
  };
  return (
    <div
      ref={element}
      id="viewport"
      data-testid="viewport"
      className="viewport mono"
      role="document"
      aria-label={`Text of ${session.tab.name}`}
      aria-busy={jumping}
      tabIndex={0}
      style={geometry && gridStyle(geometry)}
      onPointerDown={(event) => pressInText(session, event)}
      onContextMenu={(event) => showContextMenu(session, event)}
    >
      <div className={slow ? 'rows outdated' : 'rows'} style={shift}>
        {list}
      </div>
      {empty && !jumping && <p className="viewport-note">{empty}</p>}
      {slow && <p className="viewport-note">Reading…</p>}
    </div>
  );
}
