import type { RowShape } from '#shared/api/requests';
import { toFailure } from '#shared/errors';
import { limits } from '#shared/limits';
import type { Direction } from '#shared/range';
import type { Row } from '#shared/api/row';
import type { Log } from '../log/log';
import { WindowReader } from '../source/byte-window';
import { EntryRows } from './entry-rows';
import type { Run, View } from './view';

/** Rows that lie this close are looked at in one window. */
const GROUP_BYTES = 64 * 1024;

/** The rows of another view, each with what it has of its entry, and joined or folded as the shape says. */
export class EntryView implements View {
  constructor(
    private readonly rows: View,
    protected readonly log: Log,
    protected readonly shape: RowShape,
  ) {}

  async read(offset: number, direction: Direction, count: number, hurry = false): Promise<Run> {
    const rows: Row[] = [];
    for (;;) {
      const wanted = count - rows.length;
      const run = await this.rows.read(offset, direction, wanted, hurry || rows.length > 0);
      for (const row of await this.present(direction > 0 ? run.rows : [...run.rows].reverse(), direction)) {
        const last = rows.at(-1);
        if (!last || (direction > 0 ? row.offset >= last.end : row.end <= last.offset)) rows.push(row);
      }
      const last = rows.at(-1);
      if (!last || run.exhausted || rows.length >= count || run.rows.length < wanted)
        return { rows, exhausted: run.exhausted };
      offset = direction > 0 ? last.end : last.offset;
    }
  }

  number(rows: Row[]): Promise<void> {
    return this.rows.number(rows);
  }

  /** Takes rows in file order, and gives them in the order met. */
  protected async present(rows: Row[], direction: Direction): Promise<Row[]> {
    const presented: Row[] = [];
    for (let i = 0; i < rows.length;) {
      const first = rows[i]!;
      const group = [first];
      const far = first.continued && !(await this.startsNear(first.offset));
      const belongs = (row: Row): boolean =>
        far ? row.continued : !first.nul && !row.nul && row.end - first.offset <= GROUP_BYTES;
      for (let row; (row = rows[++i]) && belongs(row);) group.push(row);
      presented.push(...(far || first.nul ? group : await this.presentOrRetry(group)));
    }
    return direction > 0 ? presented : presented.reverse();
  }

  /** A row deep inside a long line is shown with no entry, so that a jump there need not look for the line's start. */
  private async startsNear(offset: number): Promise<boolean> {
    const { codec, source } = this.log.text;
    const from = offset - limits.joinedRowBytes;
    if (from <= codec.format.dataStart) return true;
    const window = await new WindowReader(source, 0).cover(from - codec.breaks.margin, offset);
    return codec.breaks.previous(window, from - window.startOffset, window.bytes.length) >= 0;
  }

  /** After a pattern of the user's has been too slow, the log has set it aside, and says so. */
  private presentOrRetry(rows: Row[]): Promise<Row[]> {
    return this.presentGroup(rows).catch((error: unknown) =>
      toFailure(error).code === 'too-slow' ? this.presentGroup(rows) : Promise.reject(error as Error),
    );
  }

  /** For rows that lie close together. */
  protected presentGroup(rows: Row[]): Promise<Row[]> {
    const { log, shape } = this;
    const range = { start: rows[0]!.offset, end: rows.at(-1)!.end };
    return log.walk(range, (walker) => new EntryRows(walker, shape, log.text.geometry).present(rows), this.rows.reader);
  }
}
