import { isAscii, isUtf8 } from 'node:buffer';
import { limits } from '#shared/limits';
import type { Doubt, TextFormat } from '#shared/text/format';
import { addressOf, kernel } from '../kernel/kernel';
import type { ByteWindow } from '../source/byte-window';
import { isAsciiLetter } from './charset';
import { charsetOf } from './charsets';

/** Bytes that do not fit are reported, and sampled, by the stretch of this size that holds them. */
export const STRETCH_BYTES = 4096;
/** A stretch is sampled with this much on both sides, so that no word is torn at its edges. */
export const STRETCH_MARGIN = 128;
/** More than can be sampled, so a list that is cut here always moves the doubt on to its next level. */
const MAX_MISFITS = 2 * limits.encodingSamples;

/** A stretch is tested with this much before it, for a character or a line's end that lies across its start. */
const OVERLAP_BYTES = 32;
const LF = 0x0a;
const CR = 0x0d;
/** Around an LF: a CRLF in UTF-16, or eight of its ASCII characters, or a line's end in one of its alphabets. */
const WIDE_TEXT = /\r\0\n\0|\0\r\0\n|(?:[ -~\t\r\n]\0){8}|(?:[^\0][\0\x01-\x06\x0e\x30]){6}\n\0/;
/** Up to an LF, what no UTF-16 text holds: a plain CRLF, or a good stretch or a whole line of plain words. */
const NARROW_TEXT = /(?:[ -~]{4}\r|(?=.* )[ -~\t\r\n]{24}|\n\0?(?=[ -~]* )[ -~]{8,})$/s;

/** Drops a character that the edge of a sample, or a writer in mid-character, has torn. */
export function withoutTornEdges(sample: Buffer, tornStart: boolean): Buffer {
  let start = 0;
  while (tornStart && start < 3 && ((sample[start] ?? 0) & 0xc0) === 0x80) start++;
  const last = charsetOf('utf-8').characterStart(sample, Math.max(0, sample.length - 1), 0);
  return sample.subarray(start, (sample[last] ?? 0) >= 0xc2 && !isUtf8(sample.subarray(last)) ? last : undefined);
}

/** The index of the LF of a line in UTF-16, or -1. */
export function findWideLine(bytes: Buffer): number {
  for (let at = bytes.includes(0) ? -1 : bytes.length; (at = bytes.indexOf(LF, at + 1)) >= 0;) {
    // The last LF before a part in UTF-16 may have a zero after it too, but has plain text before it.
    const padded = bytes[at - 1] === 0 || (bytes[at + 1] === 0 && bytes[at - 1] !== CR);
    if (padded && WIDE_TEXT.test(bytes.toString('latin1', Math.max(0, at - 18), at + (bytes[at - 1] === 0 ? 18 : 2))))
      return at;
  }
  return -1;
}

/** Whether bytes in UTF-16 or UTF-32 have a line of single bytes among them. */
export function hasNarrowLine(bytes: Buffer, encoding: string): boolean {
  // Nearly every LF byte has its zero, and two counts say so much sooner than a look at each.
  const start = addressOf(bytes, 0, bytes.length);
  const [before, last] = encoding.endsWith('le') ? [LF, 0] : [0, LF];
  const end = start + bytes.length;
  if (kernel.countUnits(start, end, 1, LF) === kernel.countPairs(start + 1, end, 1, before, last)) return false;
  for (let at = 0; (at = bytes.indexOf(LF, at + 1)) >= 0;) {
    if (bytes[at - 1] !== 0 && NARROW_TEXT.test(bytes.toString('latin1', Math.max(0, at - 26), at))) return true;
  }
  return false;
}

type Test = (bytes: Buffer) => boolean;

const hasWideLine: Test = (bytes) => findWideLine(bytes) >= 0;
const isForeign: Test = (bytes) => !isAscii(bytes);
const isBadUtf8: Test = (bytes) => !isUtf8(withoutTornEdges(bytes, true));
const isForeignUtf8: Test = (bytes) => !isBadUtf8(bytes) && isForeign(withoutTornEdges(bytes, true));

/** Each run of bytes past ASCII, as Latin-1 with the letters beside it, and its index. */
export function* foreignRuns(bytes: Buffer): Generator<[run: string, index: number]> {
  const address = addressOf(bytes, 0, bytes.length);
  for (let end = 0, found; (found = kernel.findForeign(address + end, address + bytes.length)) >= 0;) {
    const start = found - address;
    for (end = start; bytes[end]! > 0x7f;) end++;
    yield [
      bytes.toString(
        'latin1',
        start - Number(isAsciiLetter(bytes[start - 1])),
        end + Number(isAsciiLetter(bytes[end])),
      ),
      start,
    ];
  }
}

/** The tests that a stretch needs, less those that all of `bytes` rules out. */
function testsWorthMaking(bytes: Buffer, encoding: string, { level }: Doubt): Test[] {
  if (charsetOf(encoding).unit > 1)
    return [(part: Buffer) => hasNarrowLine(part, encoding)].filter((test) => test(bytes));
  const wide = hasWideLine(bytes) ? [hasWideLine] : [];
  if (level !== 'firm') return wide;
  if (encoding === 'utf-8') return isBadUtf8(bytes) ? [...wide, isBadUtf8] : wide;
  // A code page can read any bytes, so what does not fit it is a part that is good UTF-8.
  return isForeign(bytes) ? [...wide, isForeignUtf8] : wide;
}

/** Collects the offsets of bytes that are news for a detected encoding, over the windows of one scan. */
export class Misfits {
  readonly offsets: number[] = [];
  private readonly familiar: Set<string>;

  constructor(
    private readonly format: TextFormat,
    private readonly doubt: Doubt | undefined,
  ) {
    this.familiar = new Set(doubt?.familiar);
  }

  readonly inspect = (window: ByteWindow): void => {
    const { doubt, familiar } = this;
    const { encoding, dataStart } = this.format;
    const { startOffset, endOffset } = window;
    if (!doubt || this.full || (charsetOf(encoding).unit === 1 && window.isPlain)) return;
    const first = Math.max(startOffset, dataStart);
    const part = (start: number, end: number): Buffer =>
      window.bytes.subarray(Math.max(start, first) - startOffset, Math.max(0, end - startOffset));

    for (const [run, index] of doubt.level === 'open' ? foreignRuns(part(first, endOffset)) : []) {
      if (this.full) return;
      if (familiar.has(run)) continue;
      familiar.add(run);
      // What follows a run counts too, since at the end of a file the run may be half of a character.
      this.add(Math.min(endOffset - 1, first + index + run.length));
    }
    const tests = testsWorthMaking(part(first, endOffset), encoding, doubt);
    let start = startOffset - (startOffset % STRETCH_BYTES);
    for (; tests.length > 0 && start < endOffset && !this.full; start += STRETCH_BYTES) {
      const end = Math.min(endOffset, start + STRETCH_BYTES);
      const stretch = part(start - OVERLAP_BYTES, end);
      if (tests.some((test) => test(stretch))) this.add(end - 1);
    }
  };

  private get full(): boolean {
    return this.offsets.length >= MAX_MISFITS;
  }

  /** One offset stands for its stretch: the last, since a sample that ends before it is out of date. */
  private add(offset: number): void {
    const stretch = Math.floor(offset / STRETCH_BYTES);
    const same = this.offsets.findLastIndex((other) => Math.floor(other / STRETCH_BYTES) === stretch);
    if (same < 0) this.offsets.push(offset);
    else this.offsets[same] = Math.max(offset, this.offsets[same]!);
  }
}
