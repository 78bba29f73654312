// Where things lie in the kernel's memory. Both the kernel and its callers are compiled with this file.
// A page that is never touched costs nothing, so each part has room for its worst case.

/** The needles are at 0. */
export const HEADERS = 20 * 1024;
/** What is being looked for: a count, and for each search its record, its next hit, and whether that is certain. */
export const SEARCHES = 28 * 1024;
/** Results beyond the one that a call returns, and the lanes of `markMatches`. */
export const REGISTERS = 29 * 1024;
/** For each byte, its column in the automaton that is running. */
export const COLUMNS = 30 * 1024;
/** The texts that `labelLines` writes. */
export const LABELS = 32 * 1024;
/** Four blocks, which may have a line for each byte. Two parts are counted at once, and one is written. */
export const PART_BYTES = 1024 * 1024;
/** Those, with the entries that cross its edges. Loads may stray into the slack on both sides. */
export const TEXT = 64 * 1024;
export const TEXT_BYTES = 5 * 1024 * 1024;
/** The rows of all automata. */
export const TABLES = TEXT + TEXT_BYTES + 64 * 1024;
export const TABLES_BYTES = 4 * 1024 * 1024;
/** The lines of a part, gathered; or the skeleton of one line. */
export const OUTPUT = TABLES + TABLES_BYTES;
/** Lines with their labels. They stay here while they are being written, and other work goes on. */
export const LABELLED = OUTPUT + 3 * PART_BYTES;
export const LABELLED_BYTES = 1024 * 1024;
/** A list of lines. Each has three numbers of 32 bits: its start, its end, and its mark. */
export const LINES = LABELLED + 2 * LABELLED_BYTES + 128 * 1024;
export const LINE_BYTES = 12;
/** A list that has been put aside. */
export const KEPT_LINES = LINES + (2 * PART_BYTES + 16) * LINE_BYTES;
/** The lines to write. Each has the six numbers of `RECORD` in `export/excerpt.ts`. */
export const RECORDS = KEPT_LINES + (PART_BYTES + 16) * LINE_BYTES;
export const RECORD_BYTES = 24;
export const MEMORY_BYTES = RECORDS + (PART_BYTES + 16) * RECORD_BYTES;

// The marks of a line.
export const FAILS = 0;
export const MAY_MATCH = 1;
export const MATCHES = 2;
/** The automaton lacks a step that the line needs. */
export const UNDECIDED = 3;
/** Of a selected line: it is not the first of its entry; or it is the first of an error. */
export const CONTINUES = 4;
export const STARTS_ERROR = 5;
/** Of a search: its hit matches if it is plain to see that it is a whole word. */
export const MATCHES_AS_WORD = 6;

// The roles of a line that is written. A further one belongs to the match before it: as more of its entry, or as one
// more match in the same line.
export const AS_MATCH = 0;
export const AS_CONTEXT = 1;
export const AS_FURTHER = 2;

// A state of an automaton is the offset of its row in `TABLES`. A row holds the next state for each kind of character.
// These three rows lead only to themselves, so a lane can run on in them. A new row is zeros: all its steps are unknown.
export const ROW_BYTES = 32 * 1024;
export const UNKNOWN = 0;
export const FAILED = ROW_BYTES;
export const MATCHED = 2 * ROW_BYTES;
/** After a number for the builder's use, a row has these two columns. The second is never filled in. */
export const END_COLUMN = 1;
export const UNREAD_COLUMN = 2;

/** The kinds of characters past ASCII are kept in 2 to this power pairs: the character's bytes, and its column. */
export const CACHE_BITS = 14;
export const CACHE_FACTOR = 0x2c1b3c6d;
