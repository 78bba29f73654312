import type { Failure } from '../errors';
import type { DetectedLog } from '../log/format';
import type { Level } from '../log/level';
import type { LevelSpread, Timeline } from '../log/timeline';
import type { Range } from '../range';
import type { Hit, SearchStatus, TimeSpan } from './query';
import type { DetectedFormat, FormatChoice } from '../text/format';
import type { Page } from './row';
import type { Method } from './requests';
import type { Settings, ViewOptions } from './stored';
import type { Patterns, TopValues } from './summaries';

/** Parts of one log, oldest first; files by time; or files end to end, to search them all. */
export type ManyKind = 'set' | 'merge' | 'joined';

export interface ManyStatus {
  kind: ManyKind;
  /** The length of the longest short name. */
  labelChars: number;
  files: number;
  /** How many files are not shown, and of how many something was assumed. */
  problems: number;
  guesses: number;
  /** Goes up when the list of sources may have changed. */
  revision: number;
  /** In this generation, the lines before this offset are not news. */
  newFrom: number;
}

/** A file that the user named, with its rotated parts. */
export interface SourceInfo {
  label: string;
  name: string;
  hidden: boolean;
  offsetMs: number;
  /** The title of its log format. */
  format?: string;
  /** That of its stamps, if they name one. */
  zone?: string;
  /** What was assumed of its times. */
  guess?: string;
  parts: { name: string; isReady: boolean }[];
  problems: string[];
}

export interface TabInfo {
  id: number;
  name: string;
  /** Absent for standard input. */
  path?: string;
  /** What it shows of the archive at that path: a name for each archive that it leads into. */
  members?: readonly string[];
  /** It shows several files, and `path` is that of the first. */
  many?: ManyKind;
}

export interface MemberInfo {
  name: string;
  size: number;
  modifiedAt?: number;
  /** Why it cannot be opened. */
  problem?: string;
  /** For a file in a folder, once it has been looked at: its format, and its first and last time as it writes them. */
  log?: { format: string; from?: string; to?: string };
}

export interface WorkspaceState {
  host: 'desktop' | 'browser';
  /** Of the machine that holds the files. */
  platform: string;
  /** What to type in a shell there to run Fathom. */
  command: string;
  tabs: TabInfo[];
  activeTab?: number;
  canReopen: boolean;
  recent: string[];
  settings: Settings;
  /** Something is wrong that belongs to no tab, as with the stored state. */
  warning?: string;
  internalError?: InternalError;
}

/** A fault of Fathom's own. */
export interface InternalError {
  message: string;
  /** For a report of it: the message, the versions and the stack. */
  details: string;
}

export interface About {
  /** Names and their versions, Fathom's own first. */
  versions: [string, string][];
  /** The path of the log of internal errors. */
  errorLog: string;
}

export interface Notice {
  serial: number;
  message: string;
}

export interface IndexStatus {
  progress: number;
  /** Rows that start before this offset have exact numbers. */
  exactBefore: number;
  /** The count if `progress` is 1; else an estimate, or nothing while there is no ground for one. */
  lines?: number;
  running: boolean;
  failure?: string;
}

/** What the flags that select entries asked for. */
export interface Selects extends Pick<TimeSpan, 'since' | 'until'> {
  level?: Level;
  where?: string[];
}

/** What the command line asked for. It stands until the page says that it has been served. */
export interface OpenRequest {
  serial: number;
  at?: string;
  follow?: boolean;
  selects?: Selects;
  /** The find bar and the results are to open. */
  search?: boolean;
}

export interface FileStatus {
  phase: 'ready';
  size: number;
  format: DetectedFormat;
  choice: FormatChoice;
  /** Absent while the file cannot be read. */
  log?: DetectedLog;
  /** Goes up when offsets lose their meaning: a truncation, or a switch to another file. */
  generation: number;
  /** Goes up whenever rows may have changed. */
  revision: number;
  bookmarksRevision: number;
  index: IndexStatus;
  /** A pipe or a compressed file is still being read. */
  loading?: { progress?: number };
  /** Another file has taken this one's name. Once it is `ready`, no more is expected in the old one. */
  successor?: 'waiting' | 'ready';
  /** The file has lost its name, and is still held. */
  detached?: 'moved' | 'deleted';
  /** It has been let go, and no other has taken its name. */
  gone: boolean;
  many?: ManyStatus;
  /** How many rotated siblings it has, which could be shown with it. */
  siblings?: number;
  notice?: Notice;
  request?: OpenRequest;
  remembered: { offset: number; options: ViewOptions };
}

/** A tab that lists the files of an archive or a folder. */
export interface ArchiveStatus {
  phase: 'archive';
  folder?: boolean;
  /** Goes up when the tab goes on to an archive's only file, and that is an archive too. */
  depth: number;
  members: number;
  /** Goes up when more is known of a folder's files. */
  revision: number;
  /** The list is still being read. */
  loading?: { progress?: number };
  /** Why it may lack some. */
  failure?: string;
}

export type TabStatus =
  | FileStatus
  | ArchiveStatus
  | { phase: 'opening' }
  | { phase: 'waiting'; message: string; progress?: number }
  | { phase: 'failed'; message: string };

export interface Bookmark {
  id: string;
  offset: number;
  note: string;
  /** The start of the line as it was when it was marked. */
  excerpt: string;
  /** The file no longer holds that text there. */
  stale: boolean;
}

export interface ExportOutcome {
  /** Where it went; nothing for a download. */
  paths: string[];
  bytes: number;
  warning?: string;
}

export interface LogPreview {
  log: DetectedLog;
  entries: { lines: number; time?: string; level?: Level; message?: string; fields: [name: string, value: string][] }[];
  /** The titles of the formats that can be chosen, by name. */
  builtIn: Record<string, string>;
  saved: string[];
}

interface Answers {
  about: About;
  /** How many bytes that has freed. */
  clearCache: number;
  members: MemberInfo[];
  sources: SourceInfo[];
  /** `line` is the number in its own file, once that is known. */
  origin: (Pick<TabInfo, 'name' | 'path' | 'members'> & { line?: number }) | undefined;
  /** Nothing for an offset whose place is not known. */
  carry: (number | null)[];
  previewLog: LogPreview;
  rows: Page;
  locate: number;
  lineRange: Range;
  lineText: { text: string; truncated: boolean };
  timeline: Timeline | undefined;
  find: Hit | undefined;
  ordinal: number;
  patterns: Patterns;
  newPatterns: string[];
  patternAt: string | undefined;
  offsetOfPart: number | undefined;
  topValues: TopValues;
  /** The other file has all the lines, so no tab was opened. */
  compare: { hasAll: boolean };
  bookmarks: Bookmark[];
  copy: string;
  /** Nothing if the user closed the save dialog. */
  export: ExportOutcome | undefined;
}

/** What a call sends while it runs. The `watch…` calls run until they are cancelled. */
interface Updates {
  watchWorkspace: WorkspaceState;
  watchTab: TabStatus;
  watchSearch: SearchStatus;
  watchLevels: LevelSpread;
  find: { progress: number };
  locate: { progress: number };
  patterns: { progress: number; estimate?: Patterns };
  newPatterns: { progress: number };
  topValues: { progress: number; estimate?: TopValues };
  sort: { progress: number };
  compare: { progress: number };
  copy: { progress: number };
  export: { progress: number } | { downloadUrl: string };
}

export type Result<M extends Method> = M extends keyof Answers ? Answers[M] : void;
export type Update<M extends Method> = M extends keyof Updates ? Updates[M] : never;

export type ServerMessage =
  { id: number; result?: unknown } | { id: number; update: unknown } | { id: number; failure: Failure };
