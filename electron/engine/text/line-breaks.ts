import { FathomError } from '#shared/errors';
import { limits } from '#shared/limits';
import type { TextFormat } from '#shared/text/format';
import { addressOf, kernel } from '../kernel/kernel';
import type { ByteWindow } from '../source/byte-window';
import type { Charset } from './charset';

/**
 * Finds line breaks in a window. A break is named by the index just past it, where the next line starts, and a range
 * holds the breaks after `from` up to and including `to`. Whether there is a break depends on earlier bytes alone, so
 * growth never changes a count.
 */
export interface LineBreaks {
  /** A window must start at least this many bytes before `from`. */
  readonly margin: number;
  /** The first break in the range, or -1. */
  next(window: ByteWindow, from: number, to: number): number;
  /** The last break in the range, or -1. */
  previous(window: ByteWindow, from: number, to: number): number;
  count(window: ByteWindow, from: number, to: number): number;
  /** The index at which the ending starts, for the line from `start` to the break at `end`. */
  endingStart(window: ByteWindow, start: number, end: number): number;
}

export function lineBreaksOf({ ending, dataStart }: TextFormat, charset: Charset): LineBreaks {
  if (ending.kind === 'record') return new RecordBreaks(ending.size, dataStart);
  const text = ending.kind === 'auto' ? '\n' : ending.text;
  const delimiter = charset.encode(text);
  if (!delimiter) throw new FathomError('invalid', `The line ending cannot be written in ${charset.name}.`);
  const breaks = new DelimiterBreaks(
    delimiter,
    charset,
    dataStart,
    ending.kind === 'auto' ? charset.encode('\r') : undefined,
  );
  const overlaps = [...text].some((_, i) => i > 0 && text.startsWith(text.slice(i)));
  return overlaps ? new OverlappingBreaks(breaks, delimiter.length) : breaks;
}

function countOneByOne(breaks: LineBreaks, window: ByteWindow, from: number, to: number): number {
  let count = 0;
  while ((from = breaks.next(window, from, to)) >= 0) count++;
  return count;
}

function holdsAt(bytes: Buffer, index: number, wanted: Buffer): boolean {
  for (let i = 0; i < wanted.length; i++) if (bytes[index + i] !== wanted[i]) return false;
  return true;
}

/** Every occurrence of a delimiter that starts on a character. */
class DelimiterBreaks implements LineBreaks {
  readonly margin: number;
  /** The byte that is searched for, and its distance from the end of the delimiter. Zeros are too common to serve. */
  private readonly key: number;
  private readonly keyDistance: number;
  /** In the double-byte encodings, no byte below the digits is ever part of a longer character. */
  private readonly mayBeInsideCharacter: boolean;

  constructor(
    private readonly delimiter: Buffer,
    private readonly charset: Charset,
    private readonly dataStart: number,
    private readonly optionalPrefix: Buffer | undefined,
  ) {
    const keyIndex = Math.max(
      0,
      delimiter.findLastIndex((byte) => byte !== 0),
    );
    this.key = delimiter[keyIndex]!;
    this.keyDistance = delimiter.length - keyIndex;
    this.mayBeInsideCharacter = charset.unit === 1 && charset.ambiguousBytes && delimiter[0]! >= 0x30;
    this.margin = delimiter.length + charset.unit + (this.mayBeInsideCharacter ? limits.resyncBytes : 0);
  }

  next(window: ByteWindow, from: number, to: number): number {
    const stop = Math.max(0, to + 1 - this.keyDistance);
    let index = Math.max(0, from + 1 - this.keyDistance);
    for (; (index = window.indexOf(this.key, index, stop)) >= 0; index++) {
      if (this.endsAt(window, index + this.keyDistance)) return index + this.keyDistance;
    }
    return -1;
  }

  previous(window: ByteWindow, from: number, to: number): number {
    const stop = Math.max(0, from + 1 - this.keyDistance);
    let index = Math.max(0, to + 1 - this.keyDistance);
    while ((index = window.lastIndexOf(this.key, stop, index)) >= 0) {
      if (this.endsAt(window, index + this.keyDistance)) return index + this.keyDistance;
    }
    return -1;
  }

  count(window: ByteWindow, from: number, to: number): number {
    const { delimiter, charset } = this;
    const { unit } = charset;
    if (this.mayBeInsideCharacter || delimiter.length > 2 * unit) return countOneByOne(this, window, from, to);

    const origin = this.dataStart - window.startOffset;
    const firstLastUnit = Math.max(from - ((from - origin) % unit), origin + delimiter.length - unit);
    if (firstLastUnit >= to) return 0;
    const address = addressOf(window.bytes, firstLastUnit + unit - delimiter.length, to);
    const last = delimiter.readUIntLE(delimiter.length - unit, unit);
    return delimiter.length === unit
      ? kernel.countUnits(address + firstLastUnit, address + to, unit, last)
      : kernel.countPairs(address + firstLastUnit, address + to, unit, delimiter.readUIntLE(0, unit), last);
  }

  endingStart(window: ByteWindow, start: number, end: number): number {
    const index = Math.max(start, end - this.delimiter.length);
    const prefix = this.optionalPrefix;
    return prefix && index - prefix.length >= start && holdsAt(window.bytes, index - prefix.length, prefix)
      ? index - prefix.length
      : index;
  }

  private endsAt(window: ByteWindow, end: number): boolean {
    const start = end - this.delimiter.length;
    const origin = this.dataStart - window.startOffset;
    if (start < origin) return false;
    if (this.delimiter.length > 1 && !holdsAt(window.bytes, start, this.delimiter)) return false;
    if (this.charset.unit > 1) return (start - origin) % this.charset.unit === 0;
    return !this.mayBeInsideCharacter || this.charset.characterStart(window.bytes, start, origin) === start;
  }
}

/**
 * A delimiter such as `#####`, whose occurrences can overlap; the leftmost wins. So that every reader agrees, the file
 * is cut into fixed segments, and each segment's breaks are found by reading from the start of the one before it.
 */
class OverlappingBreaks implements LineBreaks {
  readonly margin: number;
  private cached?: { window: ByteWindow; segment: number; breaks: number[] };

  constructor(
    private readonly occurrences: DelimiterBreaks,
    private readonly length: number,
  ) {
    this.margin = occurrences.margin + 2 * limits.resyncBytes;
  }

  next(window: ByteWindow, from: number, to: number): number {
    for (let segment = segmentOf(window, from); segment <= segmentOf(window, to - 1); segment++) {
      const found = this.breaksIn(window, segment).find((index) => index > from);
      if (found !== undefined) return found <= to ? found : -1;
    }
    return -1;
  }

  previous(window: ByteWindow, from: number, to: number): number {
    for (let segment = segmentOf(window, to - 1); segment >= segmentOf(window, from); segment--) {
      const found = this.breaksIn(window, segment).findLast((index) => index <= to);
      if (found !== undefined) return found > from ? found : -1;
    }
    return -1;
  }

  count(window: ByteWindow, from: number, to: number): number {
    let count = 0;
    for (let segment = segmentOf(window, from); segment <= segmentOf(window, to - 1); segment++) {
      count += this.breaksIn(window, segment).filter((index) => index > from && index <= to).length;
    }
    return count;
  }

  endingStart(window: ByteWindow, start: number, end: number): number {
    return this.occurrences.endingStart(window, start, end);
  }

  private breaksIn(window: ByteWindow, segment: number): number[] {
    if (this.cached?.window === window && this.cached.segment === segment) return this.cached.breaks;
    const start = segment * limits.resyncBytes - window.startOffset;
    const end = Math.min(window.bytes.length, start + limits.resyncBytes);
    const breaks: number[] = [];
    let index = this.occurrences.next(window, Math.max(0, start - limits.resyncBytes), end);
    for (; index >= 0; index = this.occurrences.next(window, index + this.length - 1, end)) {
      if (index > start) breaks.push(index);
    }
    this.cached = { window, segment, breaks };
    return breaks;
  }
}

function segmentOf(window: ByteWindow, index: number): number {
  return Math.floor((window.startOffset + index) / limits.resyncBytes);
}

/** Fixed-size records: arithmetic, with no look at the bytes. */
class RecordBreaks implements LineBreaks {
  readonly margin = 0;

  constructor(
    private readonly size: number,
    private readonly dataStart: number,
  ) {}

  next(window: ByteWindow, from: number, to: number): number {
    const index = this.indexOfRecord(window, this.recordsBefore(window, from) + 1);
    return index <= to ? index : -1;
  }

  previous(window: ByteWindow, from: number, to: number): number {
    return this.count(window, from, to) > 0 ? this.indexOfRecord(window, this.recordsBefore(window, to)) : -1;
  }

  count(window: ByteWindow, from: number, to: number): number {
    return this.recordsBefore(window, to) - this.recordsBefore(window, from);
  }

  endingStart(_window: ByteWindow, _start: number, end: number): number {
    return end;
  }

  private recordsBefore(window: ByteWindow, index: number): number {
    return Math.max(0, Math.floor((window.startOffset + index - this.dataStart) / this.size));
  }

  private indexOfRecord(window: ByteWindow, record: number): number {
    return this.dataStart + record * this.size - window.startOffset;
  }
}
