import type { ViewOptions } from '#shared/api/stored';
import { COMMANDS, type CommandId } from '#shared/commands';
import { call } from '../api/client';
import { openOverlay, type MenuItem, type Overlay } from '../app/overlay';
import { report, say } from '../app/toast';
import { editSettings, useWorkspace } from '../app/workspace';
import { stepBookmark, toggleBookmark } from '../bookmarks/bookmarks';
import { toggleColumns } from '../columns/table';
import { filterForSelection, toggleFilterBar, toggleFiltered, toggleWarnings } from '../filters/filters';
import { findSelection, openFind, stepError, stepMatch } from '../find/find';
import { clearView, setFollowing } from '../follow/follow';
import { highlightSelection } from '../highlights/rules';
import { jumpToEnd, jumpToStart, retrace } from '../navigation/jumps';
import { copyLocation, copySelection, copyToClipboard } from '../selection/copy';
import { closeTab } from '../session/place';
import { setOptions, type Session, type SessionState } from '../session/session';
import { activeSession, cycleTabs, shiftTab } from '../tabs/open-tabs';
import { zoom } from '../viewport/movement';
import { shortcutOf } from './keys';

type Actions<Target> = Partial<Record<CommandId, (target: Target) => unknown>>;
type Switch = { [Key in keyof ViewOptions]-?: ViewOptions[Key] extends boolean ? Key : never }[keyof ViewOptions];

const show = (overlay: Overlay) => (): void => openOverlay(overlay);
const toggle = (option: Switch) => (session: Session) =>
  setOptions(session, { [option]: !session.get().options[option] });
const togglePanel = (panel: SessionState['panel']) => (session: Session) =>
  session.set({ panel: session.get().panel === panel ? undefined : panel });

const ON_WINDOW = {
  open: () => call('pickFiles', {}),
  openSample: () => call('openSample', {}),
  reopenTab: () => call('reopenClosed', {}),
  editHighlights: show({ kind: 'highlights' }),
  timeline: () => editSettings({ kind: 'timeline', timeline: !useWorkspace.getState().settings.timeline }),
  zoomIn: () => zoom(1),
  zoomOut: () => zoom(-1),
  zoomReset: () => zoom(),
  themeSystem: () => editSettings({ kind: 'theme', theme: 'system' }),
  themeLight: () => editSettings({ kind: 'theme', theme: 'light' }),
  themeDark: () => editSettings({ kind: 'theme', theme: 'dark' }),
  palette: show({ kind: 'palette' }),
  shortcuts: show({ kind: 'shortcuts' }),
} satisfies Actions<void>;

/** These work also on a tab whose file could not be opened. */
const ON_TAB = {
  showInFolder: (tab) => call('showInFolder', { tab }),
  copyPath: (tab) => copyToClipboard(useWorkspace.getState().tabs.find(({ id }) => id === tab)?.path, 'the path'),
  closeTab,
  nextTab: () => cycleTabs(1),
  previousTab: () => cycleTabs(-1),
  moveTabRight: (tab) => shiftTab(tab, 1),
  moveTabLeft: (tab) => shiftTab(tab, -1),
} satisfies Actions<number>;

const ON_FILE: Record<
  Exclude<CommandId, keyof typeof ON_WINDOW | keyof typeof ON_TAB>,
  (session: Session) => unknown
> = {
  export: show({ kind: 'export' }),
  copy: (session) => copySelection(session, false),
  copyNumbered: (session) => copySelection(session, true),
  copyLocation,
  selectAll: (session) => session.set({ anchor: session.get().floor, caret: session.get().file.size }),
  highlight: highlightSelection,
  find: openFind,
  findNext: (session) => stepMatch(session, 1),
  findPrevious: (session) => stepMatch(session, -1),
  findSelection,
  filter: toggleFilterBar,
  filterSelection: (session) => filterForSelection(session, false),
  hideSelection: (session) => filterForSelection(session, true),
  toggleWarnings,
  toggleFiltered,
  goTo: show({ kind: 'goTo' }),
  start: jumpToStart,
  end: jumpToEnd,
  back: (session) => retrace(session, 'back'),
  forward: (session) => retrace(session, 'forward'),
  nextError: (session) => stepError(session, 1),
  previousError: (session) => stepError(session, -1),
  toggleBookmark,
  nextBookmark: (session) => stepBookmark(session, 1),
  previousBookmark: (session) => stepBookmark(session, -1),
  bookmarks: togglePanel('bookmarks'),
  follow: (session) => setFollowing(session, !(session.get().options.follow && session.scroller.pinned)),
  clearView,
  unclearView: (session) => session.set({ floor: 0 }),
  wrap(session) {
    const { columns, hex } = session.get().options;
    if (columns || hex) say(`The ${hex ? 'hex' : 'column'} view does not wrap.`);
    else toggle('wrap')(session);
  },
  whitespace: toggle('whitespace'),
  rawEscapes: toggle('rawEscapes'),
  hex: toggle('hex'),
  columns: toggleColumns,
  ruler: toggle('ruler'),
  format: show({ kind: 'format' }),
  details: togglePanel('details'),
  gaps: toggle('gaps'),
};

/** What a command would do just now; nothing if it lacks what it works on. */
function boundAction(command: CommandId): (() => unknown) | undefined {
  const { host, activeTab } = useWorkspace.getState();
  const bind = <Target>(actions: Actions<Target>, target: Target | undefined): (() => unknown) | undefined => {
    const action = actions[command];
    return action && target !== undefined ? () => action(target) : undefined;
  };
  if (COMMANDS[command].desktopOnly && host !== 'desktop') return undefined;
  return bind<null>(ON_WINDOW, null) ?? bind(ON_TAB, activeTab) ?? bind(ON_FILE, activeSession());
}

export function isAvailable(command: CommandId): boolean {
  return boundAction(command) !== undefined;
}

export function runCommand(command: CommandId): void {
  new Promise((done) => done(boundAction(command)?.())).catch(report);
}

export function menuItems(commands: readonly (CommandId | 'separator')[]): MenuItem[] {
  return commands.flatMap((command): MenuItem | [] => {
    if (command === 'separator') return command;
    const item = { label: COMMANDS[command].title, keys: shortcutOf(command), run: () => runCommand(command) };
    return isAvailable(command) ? item : [];
  });
}
