import { COMMANDS, type CommandId } from '#shared/commands';
import { formatSize } from '#shared/quantities';
import { isPastable, shellQuote } from '#shared/shell-quote';
import { call } from '../../base/client';
import { copyToClipboard } from '../../base/clipboard';
import type { FindAction } from '../../base/commands';
import { late } from '../../base/late';
import { openDialog } from '../../base/overlay';
import { showToast } from '../../base/toast';
import { useWorkspace } from '../../base/workspace';
import { FEATURES, type Actions } from '../../features/feature';
import { activeTarget, closeTab, cycleTabs, shiftTab } from '../tabs/open-tabs';

const AboutDialog = late(async () => (await import('../diagnostics/about-dialog')).AboutDialog);
const Palette = late(async () => (await import('./palette')).Palette);
const ShortcutSheet = late(async () => (await import('./shortcut-sheet')).ShortcutSheet);

const ON_WINDOW: Actions<null> = {
  open: () => call('pickFiles', {}),
  openSample: () => call('openSample', {}),
  clearCache: async () => showToast({ message: `Removed ${formatSize(await call('clearCache', {}))} from the cache.` }),
  reopenTab: () => call('reopenClosed', {}),
  palette: () => openDialog(Palette),
  shortcuts: () => openDialog(ShortcutSheet),
  about: () => openDialog(AboutDialog),
};

/** A path is as likely to be pasted into a shell as a location is. */
function copyPath(tab: number): Promise<void> {
  const { tabs, platform } = useWorkspace.getState();
  const path = tabs.find(({ id }) => id === tab)?.path;
  if (path === undefined || isPastable(path)) return copyToClipboard(path, 'the path');
  return copyToClipboard(shellQuote(path, platform === 'win32'), 'the path, with its control characters spelt out');
}

/** These work also on a tab whose file could not be opened. */
const ON_TAB: Actions<number> = {
  showInFolder: (tab) => call('showInFolder', { tab }),
  copyPath,
  closeTab,
  nextTab: () => cycleTabs(1),
  previousTab: () => cycleTabs(-1),
  moveTabRight: (tab) => shiftTab(tab, 1),
  moveTabLeft: (tab) => shiftTab(tab, -1),
};

export const findAction: FindAction = (command) => {
  const { host, activeTab } = useWorkspace.getState();
  const bind = <On>(tables: (Actions<On> | undefined)[], on: On | undefined): (() => unknown) | undefined => {
    const action = tables.find((table) => table?.[command])?.[command];
    return action && on !== undefined ? () => action(on) : undefined;
  };
  if (COMMANDS[command].desktopOnly && host !== 'desktop') return undefined;
  const onWindow = [ON_WINDOW, ...FEATURES.map((feature) => feature.windowActions)];
  const onFile = FEATURES.map((feature) => feature.actions);
  return bind<null>(onWindow, null) ?? bind([ON_TAB], activeTab) ?? bind(onFile, activeTarget());
};

export function findCheck(command: CommandId): boolean {
  const state = activeTarget()?.session.get();
  const { settings } = useWorkspace.getState();
  return FEATURES.some(
    ({ checks, windowChecks }) => windowChecks?.[command]?.(settings) ?? (state && checks?.[command]?.(state)),
  );
}
