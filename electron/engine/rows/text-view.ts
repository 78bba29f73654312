import { setTimeout as sleep } from 'node:timers/promises';
import type { Direction } from '#shared/range';
import type { Row } from '#shared/api/row';
import type { TextFile } from '../lines/text-file';
import { WindowReader } from '../source/byte-window';
import type { MeasureRun } from './nul-runs';
import { RowReader } from './row-reader';
import type { Run, View } from './view';

/** When the index is this close, as it is while following a busy file, a short wait spares the gutter a flicker. */
const NEAR_BLOCKS = 64;
const NEAR_WAIT_MS = 12;
/** Bytes that are interleaved cost too much to read many on the off chance. */
const WOVEN_AHEAD_BYTES = 4096;

/** Every row from `floor` on. */
export class TextView implements View {
  readonly reader: WindowReader;
  private readonly rows: RowReader;

  constructor(
    private readonly text: TextFile,
    private readonly floor: number,
    measure: MeasureRun,
  ) {
    this.rows = new RowReader(
      text,
      measure,
      text.isInterleaved ? new WindowReader(text.source, WOVEN_AHEAD_BYTES) : undefined,
    );
    this.reader = this.rows.reader;
  }

  async read(offset: number, direction: Direction, count: number): Promise<Run> {
    const start = Math.max(this.floor, this.text.format.dataStart);
    const { size } = this.rows.reader;
    const range =
      direction > 0 ? { start: Math.max(start, offset), end: size } : { start, end: Math.min(size, offset) };
    const rows = await this.rows.read(range, direction, count);
    const last = rows.at(-1);
    return { rows, exhausted: !last || (direction > 0 ? last.end >= size : last.offset <= start) };
  }

  async number(rows: Row[]): Promise<void> {
    const first = rows[0];
    if (!first) return;
    const { lines, geometry } = this.text;
    const block = Math.floor(first.offset / geometry.blockBytes);
    const gap = block - lines.scan.counts.firstUnknown;
    if (gap > 0 && gap < NEAR_BLOCKS && lines.scan.inUse) {
      await Promise.race([lines.scan.completeBefore(block).catch(() => undefined), sleep(NEAR_WAIT_MS)]);
    }
    let line = await lines.knownNumberAt(first.offset);
    if (line === undefined) return;
    for (const row of rows) {
      row.line = row === first || row.continued ? line : ++line;
      line += row.extraLines ?? 0;
    }
  }
}
