import * as z from 'zod/mini';
import { limits } from '../limits';
import { DATE_ORDERS, SHOWN_ZONES } from '../log/calendar';
import { LEVELS } from '../log/level';

// What users store. These shapes are written to disk: a change that old files would not pass needs a new version and
// a migration in `engine/store/documents.ts`.

export const count = z.int().check(z.gte(0));
export const shortText = z.string().check(z.maxLength(limits.noteChars));

export const pattern = z.object({
  text: z.string().check(z.maxLength(limits.patternChars)),
  regex: z.boolean(),
  matchCase: z.boolean(),
  wholeWord: z.boolean(),
});

export const formatChoice = z.object({
  encoding: z.optional(shortText),
  lineEnding: z.optional(shortText),
  recordSize: z.optional(count),
  headerSize: z.optional(count),
});

export const logChoice = z.object({
  name: z.optional(shortText),
  pattern: z.optional(pattern.shape.text),
  timeFormat: z.optional(shortText),
  order: z.optional(z.enum(DATE_ORDERS)),
  year: z.optional(z.int().check(z.gte(1970), z.lte(9999))),
  zone: z.optional(z.int()),
  timeField: z.optional(shortText),
  levelField: z.optional(shortText),
  messageField: z.optional(shortText),
});

export const savedFormats = z.array(z.object({ name: shortText, choice: logChoice, look: z.string() }));

export const timeSpan = z.object({
  since: z.optional(shortText),
  until: z.optional(shortText),
  near: z.optional(count),
  zone: z.optional(z.enum(SHOWN_ZONES)),
});

const filter = z.object({
  pattern,
  /** The pattern's text is a test of a field, such as `status>=500`. */
  field: z.optional(z.boolean()),
  exclude: z.boolean(),
  enabled: z.boolean(),
});
export type Filter = z.infer<typeof filter>;

export const filterSet = z.object({
  filters: z.array(filter).check(z.maxLength(limits.filters)),
  /** Only one of the include filters need match, not all of them. */
  matchAny: z.boolean(),
  /** A pattern keeps or drops the line that it matches, and not that line's whole entry. */
  singleLines: z.optional(z.boolean()),
  span: z.optional(timeSpan),
  context: count.check(z.lte(limits.contextLines)),
  level: z.optional(z.enum(LEVELS)),
});
export type FilterSet = z.infer<typeof filterSet>;

const columnNumbers = z.array(count).check(z.maxLength(limits.columns));

export const cellFormats = [
  z.object({ kind: z.literal('delimited'), delimiter: shortText.check(z.minLength(1)) }),
  z.object({ kind: z.literal('fixed'), widths: columnNumbers }),
  z.object({ kind: z.literal('json') }),
] as const;

export const viewOptions = z.object({
  follow: z.boolean(),
  wrap: z.boolean(),
  whitespace: z.boolean(),
  rawEscapes: z.boolean(),
  hex: z.boolean(),
  ruler: z.boolean(),
  gaps: z.boolean(),
  /** A log in JSON, logfmt or CSV is shown as its file has it. */
  raw: z.optional(z.boolean()),
  /** Entries show only their first line. */
  folded: z.optional(z.boolean()),
  zone: z.optional(z.enum(SHOWN_ZONES)),
  filterSet,
  /** The filters are in force; off shows the whole file and keeps them. */
  filtered: z.boolean(),
  /** What the find bar looks for, while it is open. */
  search: z.optional(pattern),
  /** The results pane is open. */
  results: z.optional(z.boolean()),
  /** Its share of the height that it has together with the text. */
  resultsShare: z.optional(z.number().check(z.gte(0), z.lte(1))),
  columns: z.optional(
    z.object({
      format: z.discriminatedUnion('kind', [
        ...cellFormats,
        /** Those that the log's format gives. */
        z.object({ kind: z.literal('fields'), names: z.array(z.string()).check(z.maxLength(limits.columns)) }),
      ]),
      hidden: columnNumbers,
      /** The widths that the user set, by column; 0 where they set none. */
      widths: columnNumbers,
      /** From left to right. Those that it lacks follow in their own order. */
      order: z.optional(columnNumbers),
    }),
  ),
});
export type ViewOptions = z.infer<typeof viewOptions>;

const highlightRule = z.object({
  id: shortText,
  pattern,
  color: count,
  wholeLine: z.boolean(),
  /** A new line that matches is announced. */
  alert: z.optional(z.boolean()),
});
export type HighlightRule = z.infer<typeof highlightRule>;

const savedFilter = z.object({ name: shortText, filterSet });
const theme = z.enum(['system', 'light', 'dark']);
const cellWidth = z.int().check(z.gte(4), z.lte(40));

export const settings = z.object({
  theme,
  /** The zoom: the width of one character in pixels. */
  cellWidth,
  timeline: z.boolean(),
  highlights: z.array(highlightRule),
  savedFilters: z.array(savedFilter),
  history: z.array(pattern),
});
export type Settings = z.infer<typeof settings>;

/** Settings change by small edits, so that two processes can each make theirs without undoing the other's. */
export const settingsEdit = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('theme'), theme }),
  z.object({ kind: z.literal('zoom'), cellWidth }),
  z.object({ kind: z.literal('timeline'), timeline: z.boolean() }),
  z.object({ kind: z.literal('putHighlight'), rule: highlightRule }),
  z.object({ kind: z.literal('removeHighlight'), id: shortText }),
  z.object({ kind: z.literal('putFilter'), saved: savedFilter }),
  z.object({ kind: z.literal('removeFilter'), name: shortText }),
  z.object({ kind: z.literal('addHistory'), pattern }),
]);
export type SettingsEdit = z.infer<typeof settingsEdit>;
