import type { Origin } from '#shared/api/row';
import type { FathomError } from '#shared/errors';
import type { DetectedFormat } from '#shared/text/format';
import { TextFile } from '../lines/text-file';
import type { Log } from '../log/log';
import type { Geometry } from '../scan/geometry';
import type { TaskRunner } from '../scan/task';
import { WindowReader } from '../source/byte-window';
import { STRETCH_BYTES, STRETCH_MARGIN } from '../text/misfits';
import type { WovenFile } from './plan';
import { sharesOf } from './runs';
import { WovenLines } from './woven-lines';
import type { WovenSource } from './woven-source';

/** A file in a woven text. */
export interface Part {
  log: Log;
  /** The offset from which it is woven in. */
  start: number;
  /** Added to each of its times. */
  offsetMs: number;
  /** Its first bytes, by which a copy of it is known. Empty where none is expected. */
  head: Buffer;
  /** What its rows say of it. */
  origin: Origin;
  /** Its name for a command's output. */
  path: string;
}

/** Several texts as one. It grows at its end, and another takes its place when it gains a part. */
export class WovenText extends TextFile {
  declare readonly source: WovenSource;
  declare readonly lines: WovenLines;

  constructor(
    source: WovenSource,
    format: DetectedFormat,
    readonly parts: readonly Part[],
    { runner, geometry }: { runner: TaskRunner; geometry?: Geometry },
    reconsider?: (misfits: number[]) => Promise<void>,
  ) {
    super(source, format, runner, geometry, reconsider);
    this.lines = new WovenLines(
      this,
      parts.map(({ log }) => log.text.lines),
      parts.map(({ start }) => start),
    );
  }

  override get isInterleaved(): boolean {
    return this.source.plan.timings.length > 0;
  }

  override forTask(): WovenFile {
    return { ...super.forTask(), plan: this.source.plan.snapshot() };
  }

  /** The part that has the byte at an offset, or the last byte if that is past the end; and where it has it. */
  async placeAt(offset: number): Promise<{ part: number; offset: number } | undefined> {
    const start = Math.min(offset, this.size - 1);
    if (start < 0) return undefined;
    const run = await this.source.runAt(start);
    return { part: run.strand.part, offset: Math.min(run.strand.end - 1, run.from + start - run.offset) };
  }

  /** Takes bytes that do not fit the encoding to their parts. It throws if one of those turns out to be in another. */
  async weighInParts(misfits: readonly number[]): Promise<void> {
    for (const last of misfits) {
      const runs = await this.source.runsIn({ start: Math.max(0, last - STRETCH_BYTES), end: last + 1 });
      for (const { part, start, end } of sharesOf(runs)) {
        const { text } = this.parts[part]!.log;
        await text.checkEncoding(await new WindowReader(text.source, STRETCH_MARGIN).cover(start, end));
      }
    }
  }

  override close(reason: FathomError): void {
    super.close(reason);
    this.lines.tally.close(reason);
  }
}
