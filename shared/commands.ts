export const MENUS = ['File', 'Edit', 'Find', 'Go', 'View', 'Help'] as const;

export interface CommandInfo {
  title: string;
  menu: (typeof MENUS)[number];
  /** `Mod` is Cmd on macOS and Ctrl elsewhere. A key without Mod or Alt works only while no text field has the focus. */
  keys?: readonly string[];
  /** A separator goes above it in the menu. */
  startsGroup?: boolean;
  desktopOnly?: boolean;
  /** It has a check mark while what it switches on is on. */
  checkable?: boolean;
}

/** The one table behind the menu, the palette, the shortcuts, the shortcut sheet and the tooltips. */
const TABLE = {
  open: { title: 'Open…', menu: 'File', keys: ['Mod+O'], desktopOnly: true },
  openFolder: { title: 'Open a folder…', menu: 'File', keys: ['Mod+Shift+O'], desktopOnly: true },
  openSample: { title: 'Open a sample log', menu: 'File' },
  mergeTabs: { title: 'Merge the open tabs by time', menu: 'File', startsGroup: true },
  showRotated: { title: 'Add the rotated parts', menu: 'File', desktopOnly: true },
  sources: { title: 'Files in this tab', menu: 'File', keys: ['Shift+O'], checkable: true },
  showInFile: { title: 'Show in its file', menu: 'File', keys: ['O'] },
  export: { title: 'Export…', menu: 'File', keys: ['Mod+S'], startsGroup: true },
  sort: { title: 'Sort into a new tab…', menu: 'File' },
  compare: { title: 'Lines not in…', menu: 'File' },
  showInFolder: { title: 'Show in folder', menu: 'File', desktopOnly: true },
  copyPath: { title: 'Copy path', menu: 'File' },
  clearCache: { title: 'Empty the cache', menu: 'File' },
  closeTab: { title: 'Close tab', menu: 'File', keys: ['Mod+W'], startsGroup: true },
  reopenTab: { title: 'Reopen closed tab', menu: 'File', keys: ['Mod+Shift+T'] },
  nextTab: { title: 'Next tab', menu: 'File', keys: ['Ctrl+Tab', 'Mod+PageDown'] },
  previousTab: { title: 'Previous tab', menu: 'File', keys: ['Ctrl+Shift+Tab', 'Mod+PageUp'] },
  moveTabRight: { title: 'Move tab right', menu: 'File', keys: ['Mod+Shift+PageDown'] },
  moveTabLeft: { title: 'Move tab left', menu: 'File', keys: ['Mod+Shift+PageUp'] },

  copy: { title: 'Copy', menu: 'Edit', keys: ['Mod+C'] },
  copyNumbered: { title: 'Copy with line numbers', menu: 'Edit', keys: ['Mod+Shift+C'] },
  copyLocation: { title: 'Copy location', menu: 'Edit' },
  selectAll: { title: 'Select all', menu: 'Edit', keys: ['Mod+A'] },
  highlight: { title: 'Highlight selection', menu: 'Edit', keys: ['H'], startsGroup: true },
  editHighlights: { title: 'Highlight rules…', menu: 'Edit', keys: ['Shift+H'] },

  find: { title: 'Find', menu: 'Find', keys: ['Mod+F'] },
  findOnce: { title: 'Find, and return to the text with Enter', menu: 'Find', keys: ['/'] },
  findNext: { title: 'Next match', menu: 'Find', keys: ['F3', 'N'] },
  findPrevious: { title: 'Previous match', menu: 'Find', keys: ['Shift+F3', 'Shift+N'] },
  findSelection: { title: 'Search for selection', menu: 'Find', keys: ['Mod+E'] },
  searchTabs: { title: 'Search all open tabs', menu: 'Find' },
  filter: { title: 'Filter lines', menu: 'Find', keys: ['Mod+Shift+F'], startsGroup: true },
  filterSelection: { title: 'Filter for selection', menu: 'Find' },
  hideSelection: { title: 'Hide lines with selection', menu: 'Find' },
  showLike: { title: 'Show only lines like this', menu: 'Find' },
  hideLike: { title: 'Hide lines like this', menu: 'Find', keys: ['Shift+X'] },
  toggleWarnings: { title: 'Warnings and above', menu: 'Find', keys: ['Shift+W'], checkable: true },
  toggleFiltered: { title: 'Switch between filtered and full file', menu: 'Find', keys: ['T'] },
  results: { title: 'Show results', menu: 'Find', keys: ['Mod+J', 'L'], startsGroup: true, checkable: true },
  switchPane: { title: 'Switch between text and results', menu: 'Find', keys: ['F6'] },
  patterns: { title: 'Patterns', menu: 'Find', keys: ['Shift+P'], startsGroup: true, checkable: true },
  topValues: { title: 'Top values', menu: 'Find', keys: ['V'], checkable: true },

  goTo: { title: 'Go to…', menu: 'Go', keys: ['Mod+G', 'G'] },
  start: { title: 'Start of file', menu: 'Go', keys: ['Home', 'Mod+Home'] },
  end: { title: 'End of file', menu: 'Go', keys: ['End', 'Mod+End', 'Shift+G'] },
  back: { title: 'Back', menu: 'Go', keys: ['Alt+Left'] },
  forward: { title: 'Forward', menu: 'Go', keys: ['Alt+Right'] },
  nextError: { title: 'Next error', menu: 'Go', keys: ['E'], startsGroup: true },
  previousError: { title: 'Previous error', menu: 'Go', keys: ['Shift+E'] },
  nextBurst: { title: 'Next burst of errors', menu: 'Go', keys: ['U'] },
  previousBurst: { title: 'Previous burst of errors', menu: 'Go', keys: ['Shift+U'] },
  toggleBookmark: { title: 'Toggle bookmark', menu: 'Go', keys: ['B'], startsGroup: true },
  nextBookmark: { title: 'Next bookmark', menu: 'Go', keys: ['F2', ']'] },
  previousBookmark: { title: 'Previous bookmark', menu: 'Go', keys: ['Shift+F2', '['] },
  bookmarks: { title: 'Bookmark list', menu: 'Go', keys: ['Shift+B'], checkable: true },
  copyBookmarks: { title: 'Copy bookmarks as Markdown', menu: 'Go' },
  pickSpan: { title: 'Pick a span on the timeline', menu: 'Go', keys: ['M'], startsGroup: true },
  filterSpan: { title: 'Filter to the timeline’s span', menu: 'Go' },
  exportSpan: { title: 'Export the timeline’s span…', menu: 'Go' },
  widenSpan: { title: 'Widen the timeline again', menu: 'Go', keys: ['Shift+M'] },

  follow: { title: 'Follow', menu: 'View', keys: ['F'], checkable: true },
  clearView: { title: 'Clear view', menu: 'View', keys: ['Mod+L'] },
  unclearView: { title: 'Show cleared lines', menu: 'View', keys: ['Mod+Shift+L'] },
  wrap: { title: 'Word wrap', menu: 'View', keys: ['W'], startsGroup: true, checkable: true },
  whitespace: { title: 'Whitespace and line endings', menu: 'View', keys: ['S'], checkable: true },
  rawEscapes: { title: 'Raw ANSI codes', menu: 'View', keys: ['A'], checkable: true },
  hex: { title: 'Hex view', menu: 'View', keys: ['X'], checkable: true },
  columns: { title: 'Column view', menu: 'View', keys: ['C'], checkable: true },
  raw: { title: 'Raw lines', menu: 'View', keys: ['Shift+R'], checkable: true },
  ruler: { title: 'Character ruler', menu: 'View', keys: ['R'], checkable: true },
  format: { title: 'Encoding and line ending…', menu: 'View' },
  logFormat: { title: 'Log format…', menu: 'View' },
  details: { title: 'Line details', menu: 'View', keys: ['D'], startsGroup: true, checkable: true },
  timeline: { title: 'Timeline', menu: 'View', keys: ['Shift+T'], checkable: true },
  gaps: { title: 'Time since previous entry', menu: 'View', keys: ['P'], checkable: true },
  fold: { title: 'Fold or unfold stack trace', menu: 'View', keys: ['Z'] },
  foldAll: { title: 'Fold or unfold all stack traces', menu: 'View', keys: ['Shift+Z'], checkable: true },
  timesAsWritten: { title: 'Times: as the log writes them', menu: 'View', startsGroup: true, checkable: true },
  timesLocal: { title: 'Times: local', menu: 'View', checkable: true },
  timesUtc: { title: 'Times: UTC', menu: 'View', checkable: true },
  zoomIn: { title: 'Zoom in', menu: 'View', keys: ['Mod+=', 'Mod+Plus'], startsGroup: true },
  zoomOut: { title: 'Zoom out', menu: 'View', keys: ['Mod+-'] },
  zoomReset: { title: 'Actual size', menu: 'View', keys: ['Mod+0'] },
  themeSystem: { title: 'Theme: system', menu: 'View', startsGroup: true, checkable: true },
  themeLight: { title: 'Theme: light', menu: 'View', checkable: true },
  themeDark: { title: 'Theme: dark', menu: 'View', checkable: true },

  palette: { title: 'Command palette…', menu: 'Help', keys: ['Mod+K', 'Mod+Shift+P'] },
  shortcuts: { title: 'Keyboard shortcuts', menu: 'Help', keys: ['?', 'F1'] },
  about: { title: 'About Fathom', menu: 'Help', startsGroup: true },
} as const satisfies Record<string, CommandInfo>;

export type CommandId = keyof typeof TABLE;
export const COMMANDS: Record<CommandId, CommandInfo> = TABLE;
export const COMMAND_IDS = Object.keys(TABLE) as CommandId[];

/** The keys that move in the text. They are not commands, since they mean nothing in a menu. */
export const MOVEMENT_KEYS: readonly [keys: string, does: string][] = [
  ['Up / Down', 'Scroll one row'],
  ['PageUp / PageDown', 'Scroll one screen'],
  ['Left / Right', 'Scroll sideways'],
  ['0 … 9', 'Jump to 0% … 90%'],
  ['J / K', 'Next or previous line as the current one'],
  ['Shift + movement', 'Select; with Ctrl, by words or to the file’s ends'],
  ['Enter', 'Show a filtered line in the full file'],
  ['Esc', 'Cancel, close or deselect'],
];
