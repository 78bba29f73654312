import type { RowShape } from '#shared/api/requests';
import { toFailure } from '#shared/errors';
import { limits } from '#shared/limits';
import type { Direction } from '#shared/range';
import type { Row } from '#shared/api/row';
import type { Log } from '../log/log';
import { WindowReader } from '../source/byte-window';
import { WovenLog } from '../weave/woven-log';
import { EntryRows } from './entry-rows';
import type { Run, View } from './view';
import { addOrigins, presentWoven } from './woven-rows';

/** Rows that lie this close are looked at in one window. */
const GROUP_BYTES = 64 * 1024;

/** The rows of another view, each with what it has of its entry, and joined or folded as the shape says. */
export class EntryView implements View {
  constructor(
    private readonly rows: View,
    private readonly log: Log,
    private readonly shape: RowShape,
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
  private async present(rows: Row[], direction: Direction): Promise<Row[]> {
    const presented: Row[] = [];
    for (let i = 0; i < rows.length;) {
      const first = rows[i]!;
      const group = [first];
      const far = first.continued && !(await this.startsNear(first.offset));
      const belongs = (row: Row): boolean =>
        far ? row.continued : !first.nul && !row.nul && row.end - first.offset <= GROUP_BYTES;
      for (let row; (row = rows[++i]) && belongs(row);) group.push(row);
      presented.push(...(far || first.nul ? group : await this.presentGroup(group)));
    }
    if (this.log instanceof WovenLog) await addOrigins(this.log.text, presented);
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

  private async presentGroup(rows: Row[]): Promise<Row[]> {
    const { log, shape } = this;
    const range = { start: rows[0]!.offset, end: rows.at(-1)!.end };
    const present = (): Promise<Row[]> =>
      log instanceof WovenLog
        ? presentWoven(log, rows, shape)
        : log.walk(range, (walker) => new EntryRows(walker, shape, log.text.geometry).present(rows), this.rows.reader);
    // The log has then set the user's pattern aside, and says so.
    return present().catch((error: unknown) =>
      toFailure(error).code === 'too-slow' ? present() : Promise.reject(error as Error),
    );
  }
}
