import type { Direction } from '#shared/range';
import type { Page, Row } from '#shared/api/row';

/** How rows fill the screen. */
export interface Measure {
  height: number;
  lineHeight: number;
  /** The byte offset at which each of a row's screen lines starts. */
  lineStarts(row: Row): readonly number[];
  /** The screen line that shows an offset, for a row whose lines are not in the order of its bytes. */
  lineAt?(row: Row, offset: number): number | undefined;
}

function sameRow(a: Row, b: Row): boolean {
  const keys = ['end', 'text', 'ending', 'continued', 'line', 'nul', 'context', 'hex', 'extraLines', 'folded'] as const;
  const moreOf = ({ entry, origin }: Row): string => JSON.stringify([entry, origin]);
  return keys.every((key) => a[key] === b[key]) && moreOf(a) === moreOf(b);
}

/** The few hundred consecutive rows that the page holds. A `y` counts pixels from the top of the first. */
export class RowWindow implements Page {
  readonly rows: Row[];
  readonly atStart: boolean;
  readonly atEnd: boolean;
  /** The `y` of each row, and then that of the end of the last. */
  readonly tops = [0];

  constructor(
    page: Page,
    readonly measure: Measure,
  ) {
    ({ rows: this.rows, atStart: this.atStart, atEnd: this.atEnd } = page);
    for (const row of this.rows)
      this.tops.push(this.tops.at(-1)! + measure.lineStarts(row).length * measure.lineHeight);
  }

  /** The `y` at the top of the screen when the last row is at its bottom; negative if the rows do not fill it. */
  get lastY(): number {
    return this.tops.at(-1)! - this.measure.height;
  }

  /** With this `y` at the top of the screen, the end of the view is on it. */
  showsEnd(y: number): boolean {
    return this.atEnd && y >= this.lastY - 1;
  }

  /** The row that holds an offset, or the first after it; else the number of rows. */
  indexOf(offset: number): number {
    const index = this.rows.findIndex((row) => row.end > offset);
    return index < 0 ? this.rows.length : index;
  }

  indexAt(y: number): number {
    return Math.max(
      0,
      Math.min(
        this.rows.length - 1,
        this.tops.findLastIndex((top) => top <= y),
      ),
    );
  }

  /** The top of the screen line that holds an offset. */
  yOf(offset: number): number {
    const index = this.indexOf(offset);
    const row = this.rows[index];
    const line = row
      ? (this.measure.lineAt?.(row, offset) ?? this.measure.lineStarts(row).findLastIndex((start) => start <= offset))
      : 0;
    return this.tops[index]! + Math.max(0, line) * this.measure.lineHeight;
  }

  /** The first byte of the screen line at `y`. */
  offsetAt(y: number): number | undefined {
    const index = this.indexAt(y);
    const row = this.rows[index];
    if (!row) return undefined;
    const starts = this.measure.lineStarts(row);
    const line = Math.floor((y - this.tops[index]!) / this.measure.lineHeight);
    return starts[Math.max(0, Math.min(starts.length - 1, line))];
  }

  /** The rows lie on both sides of an offset, or the file has none on the other side. */
  covers(offset: number): boolean {
    const [first, last] = [this.rows[0], this.rows.at(-1)];
    return (this.atStart || (first?.offset ?? Infinity) <= offset) && (this.atEnd || (last?.end ?? 0) > offset);
  }

  /** The row at one end, if there may be more beyond it and they can be asked for. */
  openEdge(direction: Direction): Row | undefined {
    const row = direction > 0 ? !this.atEnd && this.rows.at(-1) : !this.atStart && this.rows[0];
    return row && row.nul !== 'measuring' ? row : undefined;
  }

  /** These rows with a page that goes on from one end, less those further than `keep` rows from row `around`. */
  joined(page: Page, direction: Direction, around: number, keep: number): Page {
    const [upper, lower] = direction > 0 ? [this, page] : [page, this];
    const above = upper.rows.filter((row) => row.end <= (lower.rows[0]?.offset ?? Infinity));
    const rows = [...above, ...lower.rows];
    const start = direction > 0 ? Math.max(0, around - keep) : 0;
    const end = direction > 0 ? rows.length : Math.min(rows.length, above.length + around + keep);
    return {
      rows: rows.slice(start, end),
      atStart: upper.atStart && start === 0,
      atEnd: lower.atEnd && end === rows.length,
    };
  }

  /** The page, with this window's own objects for the rows that have not changed, so that they are not drawn again. */
  reusing(page: Page): Page {
    const known = new Map(this.rows.map((row) => [row.offset, row]));
    const reuse = (row: Row): Row => {
      const old = known.get(row.offset);
      return old && sameRow(old, row) ? old : row;
    };
    return { ...page, rows: page.rows.map(reuse) };
  }
}
