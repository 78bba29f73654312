import { join } from 'node:path';
import { BrowserWindow, app, nativeTheme, screen, type Rectangle } from 'electron';
import type { Session, WindowPlace } from '#engine/store/documents';
import type { Store } from '#engine/store/store';
import { PAGE_URL } from './page-protocol';

/** A page that crashes again this soon would crash for ever, so the next reload waits. */
const CRASH_LOOP_MS = 3000;

/** The stored bounds, without the position if that is on a display that has gone. */
function boundsOf(place: WindowPlace | undefined): Partial<Rectangle> {
  if (!place) return { width: 1200, height: 760 };
  const { x, y, width, height } = place;
  const area = screen.getDisplayMatching(place).workArea;
  const visible =
    x < area.x + area.width - 100 && x + width > area.x + 100 && y >= area.y - 50 && y < area.y + area.height - 100;
  return visible ? { x, y, width, height } : { width, height };
}

export function createWindow(session: Store<Session>): BrowserWindow {
  const place = session.value.window;
  const window = new BrowserWindow({
    ...boundsOf(place),
    minWidth: 560,
    minHeight: 340,
    title: 'Fathom',
    icon: process.platform === 'linux' ? join(__dirname, 'icon.png') : undefined,
    // The page's own background, so that the window does not flash before the first paint.
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#14171c' : '#ffffff',
    webPreferences: {
      preload: join(__dirname, 'preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  void window.loadURL(PAGE_URL).catch(() => undefined);
  if (place?.maximized) window.maximize();

  const remember = (): void => {
    const now = { ...window.getNormalBounds(), maximized: window.isMaximized() };
    session.update((stored) => ({ ...stored, window: now }), 'window');
  };
  window.on('resize', remember).on('move', remember).on('close', remember);

  let crashedAt = 0;
  window.webContents.on('render-process-gone', () => {
    const delay = Date.now() - crashedAt < CRASH_LOOP_MS ? CRASH_LOOP_MS : 0;
    crashedAt = Date.now();
    setTimeout(() => window.isDestroyed() || window.webContents.reload(), delay);
  });
  return window;
}

export function raise(window: BrowserWindow): void {
  if (window.isDestroyed()) return;
  if (window.isMinimized()) window.restore();
  window.focus();
  if (process.platform === 'darwin') app.focus({ steal: true });
}
