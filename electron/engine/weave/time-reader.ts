import { clockOf } from '#shared/log/format';
import { instantOf, type Stamp } from '#shared/log/timestamp';
import type { Range } from '#shared/range';
import { guarded } from '../formats/guard';
import { LogReader, isIndented } from '../formats/reader';
import { EntryWalker } from '../log/entry-walker';
import { Reach } from '../log/reach';
import type { Geometry } from '../scan/geometry';
import { ByteWindow } from '../source/byte-window';
import type { Codec } from '../text/codec';
import type { Strand, Timing } from './plan';
import { doubled } from './runs';
import { StampTemplate } from './stamp-template';
import type { Steps } from './steps';

/** The entries that have a time: where each starts in its part, and its instant in whole microseconds. They last until the next call. */
export interface Timed {
  offsets: Float64Array;
  times: Float64Array;
}

/** Enough for the few ways in which one logger's lines start. */
const TEMPLATES = 4;
const LF = 0x0a;

/** A cell with what lies around it nearly always fits. */
const WINDOW_BYTES = 48 * 1024;
const spareWindows: Buffer[] = [];
let [offsets, times] = [new Float64Array(1024), new Float64Array(1024)];

/** NaN if the line at an index is like none of them. */
function timeByTemplate(templates: readonly StampTemplate[], bytes: Buffer, index: number): number {
  let time = NaN;
  for (let i = 0; i < templates.length && Number.isNaN(time); i++) time = templates[i]!.timeAt(bytes, index);
  return time;
}

function learn(templates: StampTemplate[], template: StampTemplate | undefined): void {
  if (template && templates.unshift(template) > TEMPLATES) templates.pop();
}

/** Reads the times of entries under one timing. */
export class TimeReader {
  private readonly reader: LogReader;
  private readonly zone?: number;
  /** Whether the start of a line is all that makes it an entry with that time. */
  private readonly goesByStart: boolean;
  /** An indented line never starts an entry. */
  private readonly hasTraces: boolean;

  constructor(
    readonly timing: Timing,
    private readonly geometry: Geometry,
  ) {
    const { format } = timing;
    const { layout, starts, inner, choice } = format;
    this.reader = new LogReader(format);
    this.zone = clockOf(format)?.zone;
    const hasRules = layout.kind === 'pattern' && (layout.continues ?? choice.pattern) !== undefined;
    this.goesByStart = !hasRules && starts !== 'unquoted' && (!inner || inner.starts === 'every');
    this.hasTraces = layout.kind === 'text' && starts === 'marked';
  }

  /** The first `most` that start in a range of a strand. They depend on nothing that was read before. */
  timesIn(strand: Strand, codec: Codec, range: Range, most = Infinity): Steps<Timed> {
    return this.around(strand, codec, range, (walker) => this.walk(walker, range, most));
  }

  /** The time of the entry that a line belongs to; for one that has none, that of the nearest above. */
  timeOfLine(walker: EntryWalker, index: number, templates: StampTemplate[]): number {
    const { codec, window } = walker;
    const known = this.timeAbove(walker, index, templates);
    if (known) return known;
    const lines = walker.entryAt(index);
    const own = walker.read(lines).stamp;
    const stamp = own ?? walker.stampAbove(lines.start);
    const line = window.bytes.subarray(lines.start, lines.first.end);
    if (own && this.goesByStart && codec.bytewise) learn(templates, StampTemplate.of(line, own, this.timeOf(own)));
    return stamp ? this.timeOf(stamp) : -Infinity;
  }

  walkerFor(codec: Codec, window: ByteWindow, size: number): EntryWalker {
    return new EntryWalker(this.reader, codec, this.geometry, window, size);
  }

  /** Runs work on the entries that touch a range, and again if it needs more bytes. */
  *around<T>(
    { part, end: size }: Pick<Strand, 'part' | 'end'>,
    codec: Codec,
    range: Range,
    work: (walker: EntryWalker) => T,
  ): Steps<T> {
    for (const reach = new Reach(codec, this.geometry); ;) {
      const [from, to] = reach.around(range);
      const offset = Math.max(0, from);
      const length = Math.min(size, to) - offset;
      const spare = length <= WINDOW_BYTES ? (spareWindows.pop() ?? Buffer.allocUnsafeSlow(WINDOW_BYTES)) : undefined;
      const into = spare?.subarray(0, length) ?? Buffer.allocUnsafe(length);
      yield [{ part, offset, into }];
      const walker = this.walkerFor(codec, new ByteWindow(into, offset), size);
      try {
        return guarded(this.timing.format.choice, () => work(walker));
      } catch (error) {
        reach.widen(error);
      } finally {
        if (spare && spareWindows.length < 16) spareWindows.push(spare);
      }
    }
  }

  /** By the templates, for a line that starts an entry or that plainly lies in one; else NaN. Only the lines up to that start are read. */
  private timeAbove(walker: EntryWalker, index: number, templates: readonly StampTemplate[]): number {
    const { bytes } = walker.window;
    const floor = Math.max(0, index - this.geometry.entryBytes);
    for (let at = index; templates.length > 0 && at > floor; at = bytes.lastIndexOf(LF, at - 2) + 1) {
      const time = timeByTemplate(templates, bytes, at);
      if (time || !this.hasTraces || at < 2) return time;
      if (!isIndented(bytes[at], bytes[at + 1]) && this.reader.startsEntry(walker.textOf(walker.line(at)))) break;
    }
    return NaN;
  }

  private walk(walker: EntryWalker, range: Range, most: number): Timed {
    const { codec, window } = walker;
    const { bytes, startOffset } = window;
    const [first, end] = [(range.start - startOffset) | 0, (range.end - startOffset) | 0];
    let count = 0;
    // They are learnt anew for each range, so that no two threads can come to different times.
    const templates: StampTemplate[] = [];
    let lessons = this.goesByStart && codec.bytewise && most === Infinity ? 2 * TEMPLATES : 0;
    const skipsIndented = lessons > 0 && this.hasTraces;
    let at = codec.startsLine(window, first) ? first : codec.breaks.next(window, first, end);
    while (at >= 0 && at < end && count < most) {
      let time = timeByTemplate(templates, bytes, at);
      let next: number;
      // The lines of a stack trace are most of those that have no stamp.
      if (!Number.isNaN(time) || (skipsIndented && isIndented(bytes[at], bytes[at + 1])))
        next = bytes.indexOf(LF, at) + 1 || -1;
      else {
        const lines = walker.entryAt(at);
        const stamp = lines.start === at ? walker.read(lines).stamp : undefined;
        if (stamp) time = this.timeOf(stamp);
        if (stamp && lessons-- > 0)
          learn(templates, StampTemplate.of(bytes.subarray(at, lines.first.end), stamp, time));
        next = lines.last.cut ? -1 : lines.end;
      }
      if (!Number.isNaN(time)) {
        if (count === times.length) [offsets, times] = [doubled(offsets), doubled(times)];
        offsets[count] = startOffset + at;
        times[count++] = time;
      }
      at = next;
    }
    return { offsets: offsets.subarray(0, count), times: times.subarray(0, count) };
  }

  private timeOf(stamp: Stamp): number {
    const micros = Number(stamp.fraction.padEnd(6, '0').slice(0, 6));
    return Math.round(instantOf(stamp, this.zone) - micros / 1000 + this.timing.offsetMs) * 1000 + micros;
  }
}
