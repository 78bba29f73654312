import * as z from 'zod/mini';
import { COMMAND_IDS } from '../commands';
import { REPORT_CHARS } from '../errors';
import { limits } from '../limits';
import { SHOWN_ZONES } from '../log/calendar';
import { OPERATORS } from '../log/field-test';
import { LEVELS } from '../log/level';
import {
  cellFormats,
  count,
  formatChoice,
  logChoice,
  pattern,
  settingsEdit,
  shortText,
  timeSpan,
  viewOptions,
} from './stored';

const patterns = z.array(pattern).check(z.maxLength(limits.filters + 1));
const fieldTest = z.object({ field: pattern.shape.text, operator: z.enum(OPERATORS), value: pattern.shape.text });
const terms = z.array(z.union([pattern, fieldTest])).check(z.maxLength(limits.filters));
const entryTest = z.object({
  all: terms,
  any: terms,
  none: terms,
  level: z.optional(z.enum(LEVELS)),
  span: z.optional(timeSpan),
  firstLine: z.optional(z.boolean()),
});
const query = z.object({
  all: patterns,
  any: patterns,
  none: patterns,
  entry: z.optional(entryTest),
  rawEscapes: z.boolean(),
  floor: count,
});

const view = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('text'), floor: count }),
  z.object({
    kind: z.literal('filtered'),
    query,
    context: count.check(z.lte(limits.contextLines)),
    /** Rising offsets whose lines are shown as well. */
    also: z.optional(z.array(count).check(z.maxLength(limits.bookmarksPerFile))),
  }),
  z.object({ kind: z.literal('hex') }),
]);
export type ViewSpec = z.infer<typeof view>;

const rowShape = z.object({
  /** A long line, or a CSV record of several lines, is one row. */
  joined: z.optional(z.boolean()),
  /** The rows that end here or before are a table's header, which is shown elsewhere. */
  headerEnd: z.optional(count),
  folds: z.optional(
    z.object({
      all: z.boolean(),
      except: z.array(count).check(z.maxLength(limits.foldsByHand)),
      showing: z.optional(count),
    }),
  ),
});
export type RowShape = z.infer<typeof rowShape>;

const conversion = z.object({
  encoding: z.optional(shortText),
  lineEnding: z.optional(shortText),
  replacements: z.optional(z.array(z.tuple([shortText, shortText]))),
  stripControls: z.optional(z.boolean()),
  stripAnsi: z.optional(z.boolean()),
  unwrap: z.optional(count),
});
export type Conversion = z.infer<typeof conversion>;

const column = z.object({
  /** Of a field. */
  name: shortText,
  /** Where the user has set columns up that are not the log's own fields. */
  cell: z.optional(
    z.object({
      format: z.discriminatedUnion('kind', [...cellFormats]),
      names: z.array(z.string()).check(z.maxLength(limits.columns)),
      index: count,
      headerEnd: z.optional(count),
    }),
  ),
});
export type Column = z.infer<typeof column>;

const order = z.object({
  by: z.union([z.enum(['line', 'time']), column]),
  reverse: z.optional(z.boolean()),
  /** Of the entries with one key, only the first is kept. */
  unique: z.optional(z.boolean()),
});
export type Order = z.infer<typeof order>;

const range = z.object({ start: count, end: count });
const rowCount = count.check(z.lte(limits.pageRows));
const tab = count;
/** Rising offsets that cut a file into parts. */
const edges = z.array(count).check(z.minLength(2), z.maxLength(1024));

/** Every call that a page can make, with the check that its arguments must pass. `results.ts` has the answers. */
export const requests = {
  watchWorkspace: z.object({}),
  editSettings: z.object({ edit: settingsEdit }),
  dismissWarning: z.object({}),
  reportInternalError: z.object({
    part: z.optional(z.string().check(z.maxLength(100))),
    message: z.string().check(z.maxLength(REPORT_CHARS)),
    trace: z.string().check(z.maxLength(REPORT_CHARS)),
  }),
  dismissInternalError: z.object({}),
  about: z.object({}),
  pickFiles: z.object({ folder: z.optional(z.boolean()) }),
  openRecent: z.object({ path: z.string() }),
  openSample: z.object({}),
  clearCache: z.object({}),
  reopenClosed: z.object({}),
  activateTab: z.object({ tab }),
  moveTab: z.object({ tab, index: count }),
  closeTab: z.object({ tab }),
  showInFolder: z.object({ tab }),
  /** A click on the system's notification shows the tab. */
  notify: z.object({ tab, title: shortText, body: shortText }),
  checkMenuItems: z.object({ commands: z.array(z.enum(COMMAND_IDS)).check(z.maxLength(COMMAND_IDS.length)) }),

  watchTab: z.object({ tab }),
  /** Tries a file again after a failure, or stops waiting for it or reading it. */
  setLoading: z.object({ tab, loading: z.boolean() }),
  /** The files in a tab's archive, from this place in their list on. */
  members: z.object({ tab, from: count }),
  openMembers: z.object({ tab, names: z.array(shortText).check(z.maxLength(limits.tabs)) }),
  /** Opens one tab for several of the files that a tab lists; with no tab, for the files of all the tabs. */
  combine: z.object({
    kind: z.enum(['merge', 'joined']),
    from: z.optional(z.object({ tab, names: z.array(shortText).check(z.maxLength(limits.folderFiles)) })),
  }),
  /** Puts a tab with the file's rotated set in the place of this one. */
  showRotated: z.object({ tab }),
  /** Opens the newest file of the folder that a tab lists, and follows it on to newer ones. */
  followNewest: z.object({ tab }),
  sources: z.object({ tab }),
  editSource: z.object({ tab, source: count, hidden: z.boolean(), offsetMs: z.int() }),
  /** Adds the files of another tab to a merge; with none, those that the user picks. */
  addSources: z.object({ tab, from: z.optional(tab) }),
  origin: z.object({ tab, offset: count }),
  showInFile: z.object({ tab, offset: count }),
  /** Where some offsets of an earlier generation lie now. */
  carry: z.object({ tab, generation: count, offsets: z.array(count).check(z.maxLength(limits.foldsByHand)) }),
  setIndexing: z.object({ tab, indexing: z.boolean() }),
  setFormat: z.object({ tab, choice: formatChoice }),
  /** How a log would be read under a choice, with some entries from an offset on. */
  previewLog: z.object({ tab, choice: logChoice, near: count }),
  /** With a name, the choice is also saved for files that look the same. */
  setLogFormat: z.object({ tab, choice: logChoice, saveAs: z.optional(shortText) }),
  removeLogFormat: z.object({ name: shortText }),
  /** Goes on in the file that has taken this one's name. */
  switchFile: z.object({ tab }),
  /** Closes a file that has lost its name, and waits for the name to come back. */
  letGo: z.object({ tab }),
  remember: z.object({ tab, offset: count, options: viewOptions, served: count }),

  rows: z.object({
    tab,
    view,
    shape: z.optional(rowShape),
    offset: count,
    before: rowCount,
    after: rowCount,
    /** The file has changed, and not the user's place. */
    again: z.optional(z.boolean()),
  }),
  locate: z.object({ tab, position: shortText, near: count, zone: z.optional(z.enum(SHOWN_ZONES)) }),
  /** The bounds of the line that holds an offset. */
  lineRange: z.object({ tab, offset: count }),
  lineText: z.object({ tab, offset: count }),
  /** With a period, its times are sampled closely enough to fill the timeline. */
  timeline: z.object({ tab, period: z.optional(z.object({ start: z.number(), end: z.number() })) }),
  /** Unless it is `scanning`, it gives what has been counted before, and estimates. */
  watchLevels: z.object({ tab, edges, scanning: z.boolean() }),

  watchSearch: z.object({ tab, query, edges: z.optional(edges), quantiles: z.optional(z.boolean()) }),
  find: z.object({ tab, query, from: count, direction: z.union([z.literal(1), z.literal(-1)]) }),
  ordinal: z.object({ tab, query, offset: count }),

  patterns: z.object({ tab, query }),
  /** Those of the query's patterns that have no entry before its span. */
  newPatterns: z.object({ tab, query }),
  patternAt: z.object({ tab, offset: count }),
  /** Where a byte of one of a tab's files lies in its text. */
  offsetOfPart: z.object({ tab, part: count, offset: count }),
  topValues: z.object({ tab, query, column }),
  /** These two open a tab with the options for what they make. */
  sort: z.object({ tab, query, options: viewOptions, order }),
  /** With no other tab, the user picks a file. */
  compare: z.object({ tab, query, options: viewOptions, other: z.optional(tab) }),

  bookmarks: z.object({ tab }),
  putBookmark: z.object({ tab, offset: count, note: shortText, id: z.optional(shortText) }),
  removeBookmark: z.object({ tab, id: shortText }),

  copy: z.object({ tab, view, range, numbered: z.boolean(), rawEscapes: z.boolean() }),
  writeClipboard: z.object({ text: z.string() }),
  export: z.object({ tab, view, range: z.optional(range), conversion, splitBytes: z.optional(count) }),
};

export type Method = keyof typeof requests;
export type Params<M extends Method> = z.infer<(typeof requests)[M]>;

export const clientMessage = z.union([
  z.object({ id: count, cancel: z.literal(true) }),
  z.object({ id: count, method: z.string(), params: z.unknown() }),
]);
export type ClientMessage = z.infer<typeof clientMessage>;
