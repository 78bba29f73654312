const KiB = 1024;
const MiB = 1024 * KiB;
const GiB = 1024 * MiB;

/** Every limit that a user can meet. `docs/formats-and-limits.md` lists each by name, and a test holds the two together. */
export const limits = {
  /** Long lines are cut at multiples of this, so a row is under twice as long and a screenful stays one small read. */
  rowBytes: 4 * KiB,
  /** A shorter run of NULs is more useful as marks than as a folded row. */
  nulFoldBytes: KiB,
  /** How far back a reader looks to get in step with double-byte text or an ending that overlaps itself. */
  resyncBytes: 4 * KiB,
  /** Anything longer is shown as text, so that a stray ESC cannot hide a row. */
  escapeChars: 512,
  lineEndingChars: 64,
  /** Up to this size all of a file decides its encoding; a larger one is sampled. */
  detectWholeBytes: 4 * MiB,
  /** Each look at an encoding can start the scans again, and a damaged file would ask for one in every block. */
  encodingSamples: 64,
  positionChars: 64,
  patternChars: 4096,
  /** A pattern with its repeats written out. Each step of its automaton may take time in proportion. */
  automatonParts: 10_000,
  /** A longer line is searched in pieces, to keep a worker's memory flat. */
  regexLineBytes: MiB,
  /** The overlap of those pieces, for a pattern with no automaton: four times the longest literal in the widest encoding. */
  regexMatchBytes: 64 * KiB,
  /** A pattern that needs this long for a thousand lines, or one screen, is taken to backtrack without end. */
  patternMs: 3000,
  filters: 32,
  contextLines: 100,
  highlightRules: 100,
  /** The least time between two system notifications. What matches meanwhile is summed up in the next. */
  alertMs: 30_000,
  bookmarksPerFile: 10_000,
  noteChars: 2000,
  /** The clipboard holds several copies of its text; past this, saving to a file is offered. */
  copyBytes: 16 * MiB,
  /** The details panel parses and draws its line on the page's thread. */
  detailsBytes: 256 * KiB,
  jsonDepth: 64,
  columns: 200,
  /** How far above a line its log entry may start. A line further on is an entry by itself. */
  entryBytes: 256 * KiB,
  /** The readable view, the columns and a fold make one row of a line or a record up to this size. */
  joinedRowBytes: 64 * KiB,
  /** Reads that one jump to a time may take, detection of the format included, before a scan takes over. */
  timeReads: 64,
  /** A log up to this size is read whole for a span of time. In a larger one, bisection says where to read. */
  wholeSpanBytes: 64 * MiB,
  /** A format's own pattern also runs on the thread that serves the window, and may hold it up for this long, once. */
  formatMs: 500,
  savedFormats: 100,
  /** Entries that are folded, or unfolded, one by one. They go with each request for rows. */
  foldsByHand: 1000,
  /** Kinds of message. The entries of any more are counted together. */
  patterns: 10_000,
  /** Of one field. With more, or with fewer that are long, only the commoner ones are kept, and counts are approximate. */
  distinctValues: 100_000,
  /** Longer values are counted by their start. */
  valueChars: 1000,
  /** What a search keeps of a pipe in memory. A line, or context before one, that needs more goes to a spool. */
  pipeBytes: 15 * MiB,
  /** A spool stops while the disk still has room for the system to work. */
  spoolReserveBytes: 512 * MiB,
  /** Enough for the indexes of 3 TB of logs. */
  indexCacheBytes: 64 * MiB,
  /** The text of compressed files that is kept, in its own packing: 40 to 100 GB of logs. `FATHOM_CACHE_SIZE` sets another. */
  unpackedCacheBytes: 10 * GiB,
  /** Text that has not been opened for so long is not kept, since its file may have been deleted on purpose. */
  unpackedDays: 30,
  /** Zeros take next to no disk, so this is what ends a file that is made to unpack for ever. */
  unpackedBytes: 1024 * GiB,
  /** Compressions and archives, one inside another. An archive can be made to hold itself. */
  layers: 8,
  /** Their list is held in memory. */
  archiveMembers: 200_000,
  /** Files in one merge or set. A jump in a merge reads a little of each. */
  manyFiles: 1000,
  /** A folder's list. Each file in it is opened for its format and times. */
  folderFiles: 5000,
  /** Old parts that stay on show after they have been deleted, and so keep their disk space. */
  deletedParts: 4,
  /** Numbered parts of one export. */
  exportParts: 9999,
  /** Rows in each direction of one request. */
  pageRows: 1000,
  messageBytes: MiB,
  tabs: 200,
  recentFiles: 20,
  /** Files whose place and options are remembered. Bookmarks are stored apart and never expire. */
  rememberedFiles: 500,
  searchHistory: 50,
} as const;
