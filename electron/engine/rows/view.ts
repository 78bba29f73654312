import type { Direction } from '#shared/range';
import type { Page, Row } from '#shared/api/row';
import type { WindowReader } from '../source/byte-window';

/** Some rows, in the order met, and whether the view has no more in that direction. */
export interface Run {
  rows: Row[];
  exhausted: boolean;
}

/** A way to show a file as rows. One view serves one request. */
export interface View {
  /** What it reads through, if its rows lie close enough together for another to gain by using it too. */
  readonly reader?: WindowReader;
  /**
   * Forwards: the row that holds `offset`, or the first after it, and those that follow.
   * Backwards: the rows that lie before `offset`, which is the start of a row or the end of the file.
   * Once it has a row it gives fewer than `count` rather than wait for a scan; in a `hurry` it does not wait at all.
   */
  read(offset: number, direction: Direction, count: number, hurry?: boolean): Promise<Run>;
  /** Gives line numbers to the rows, in file order, as far as they are known. */
  number(rows: Row[]): Promise<void>;
}

/**
 * The rows around an offset: `after` from the one that holds it, and `before` above that.
 * @param start The view is taken to start here.
 */
export async function readPage(view: View, offset: number, before: number, after: number, start = 0): Promise<Page> {
  offset = Math.max(offset, start);
  const below = after > 0 ? await view.read(offset, 1, after) : { rows: [], exhausted: false };
  const edge = Math.min(offset, below.rows[0]?.offset ?? offset);
  const above = before > 0 ? await view.read(edge, -1, before, below.rows.length > 0) : undefined;
  // A run of NULs that is still being measured is met from both sides.
  const overlap = above?.rows[0] && below.rows[0] && above.rows[0].end > below.rows[0].offset;
  const rows = [...(overlap ? [] : (above?.rows.reverse() ?? [])), ...below.rows];
  await view.number(rows);
  const shown = rows.filter((row) => row.end > start);
  const atStart = shown.length < rows.length || (!overlap && (above?.exhausted ?? false));
  return { rows: shown, atStart, atEnd: below.exhausted };
}
