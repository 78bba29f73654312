import { clockOf } from '#shared/log/format';
import { instantOf, type Stamp } from '#shared/log/timestamp';
import type { Range } from '#shared/range';
import { guarded } from '../formats/guard';
import { LogReader } from '../formats/reader';
import { EntryWalker } from '../log/entry-walker';
import { Reach } from '../log/reach';
import type { Geometry } from '../scan/geometry';
import { ByteWindow } from '../source/byte-window';
import type { Codec } from '../text/codec';
import type { Strand, Timing } from './plan';
import { StampTemplate } from './stamp-template';
import type { Steps } from './steps';

/** The entries that have a time: where each starts in its part, and its instant in whole microseconds. */
export interface Timed {
  offsets: number[];
  times: number[];
}

/** Enough for the few ways in which one logger's lines start. */
const TEMPLATES = 4;
const LF = 0x0a;

/** Reads the times of entries under one timing. */
export class TimeReader {
  private readonly reader: LogReader;
  private readonly zone?: number;
  /** Whether the start of a line is all that makes it an entry with that time. */
  private readonly goesByStart: boolean;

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
  }

  /** The first `most` that start in a range of a strand. They depend on nothing that was read before. */
  *timesIn({ part, end: size }: Strand, codec: Codec, range: Range, most = Infinity): Steps<Timed> {
    for (const reach = new Reach(codec, this.geometry); ;) {
      const [from, to] = reach.around(range);
      const offset = Math.max(0, from);
      const into = Buffer.allocUnsafe(Math.min(size, to) - offset);
      yield [{ part, offset, into }];
      const walker = new EntryWalker(this.reader, codec, this.geometry, new ByteWindow(into, offset), size);
      try {
        return guarded(this.timing.format.choice, () => this.walk(walker, range, most));
      } catch (error) {
        reach.widen(error);
      }
    }
  }

  private walk(walker: EntryWalker, range: Range, most: number): Timed {
    const { codec, window } = walker;
    const { bytes, startOffset } = window;
    const [first, end] = [(range.start - startOffset) | 0, (range.end - startOffset) | 0];
    const [offsets, times]: [number[], number[]] = [[], []];
    // They are learnt anew for each range, so that no two threads can come to different times.
    const templates: StampTemplate[] = [];
    let lessons = this.goesByStart && codec.bytewise && most === Infinity ? 2 * TEMPLATES : 0;
    let at = codec.startsLine(window, first) ? first : codec.breaks.next(window, first, end);
    while (at >= 0 && at < end && times.length < most) {
      let time = NaN;
      for (let i = 0; i < templates.length && time !== time; i++) time = templates[i]!.timeAt(bytes, at);
      let next: number;
      if (time === time) next = bytes.indexOf(LF, at) + 1 || -1;
      else {
        const lines = walker.entryAt(at);
        const stamp = lines.start === at ? walker.read(lines).stamp : undefined;
        if (stamp) time = this.timeOf(stamp);
        const template = stamp && lessons-- > 0 && StampTemplate.of(bytes.subarray(at, lines.first.end), stamp, time);
        if (template && templates.unshift(template) > TEMPLATES) templates.pop();
        next = lines.last.cut ? -1 : lines.end;
      }
      if (time === time) {
        offsets.push(startOffset + at);
        times.push(time);
      }
      at = next;
    }
    return { offsets, times };
  }

  private timeOf(stamp: Stamp): number {
    const micros = Number(stamp.fraction.padEnd(6, '0').slice(0, 6));
    return Math.round(instantOf(stamp, this.zone) - micros / 1000 + this.timing.offsetMs) * 1000 + micros;
  }
}
