import { isAscii, isUtf8 } from 'node:buffer';
import type { Doubt, TextFormat } from '#shared/text/format';
import { addressOf, kernel } from '../kernel/kernel';
import type { ByteWindow } from '../source/byte-window';
import { charsetOf } from './charset';

/** Bytes that do not fit are reported, and sampled, by the stretch of this size that holds them. */
export const STRETCH_BYTES = 4096;
/** A stretch is sampled with this much on both sides, so that no word is torn at its edges. */
export const STRETCH_MARGIN = 128;
/** Enough for one look at the encoding; if that leaves it in doubt, later bytes bring more. */
export const MISFITS_AT_ONCE = 16;

/** A stretch is tested with this much before it, for a character or a line's end that lies across its start. */
const OVERLAP_BYTES = 32;
const LF = 0x0a;
const WIDE_TEXT = /(?:[ -~\t\r\n]\0){8}/;
/** No run of UTF-16 characters reads as this much plain text with a space in it. */
const NARROW_TEXT = /^(?=.* )[ -~\t\r\n]{24}$/s;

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
    if (bytes[at - 1] === 0 && WIDE_TEXT.test(bytes.toString('latin1', Math.max(0, at - 18), at + 18))) return at;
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
  for (let at = 23; (at = bytes.indexOf(LF, at + 1)) >= 0;) {
    if (bytes[at - 1] !== 0 && NARROW_TEXT.test(bytes.toString('latin1', at - 24, at))) return true;
  }
  return false;
}

type Test = (bytes: Buffer) => boolean;

const hasWideLine: Test = (bytes) => findWideLine(bytes) >= 0;
const isForeign: Test = (bytes) => !isAscii(bytes);
const isBadUtf8: Test = (bytes) => !isUtf8(withoutTornEdges(bytes, true));
const isForeignUtf8: Test = (bytes) => !isBadUtf8(bytes) && isForeign(withoutTornEdges(bytes, true));

/** The tests of a stretch for what might change the guess or show a second encoding, less those that all of `bytes` rules out. */
function testsWorthMaking(bytes: Buffer, encoding: string, doubt: Doubt): Test[] {
  if (charsetOf(encoding).unit > 1)
    return [(part: Buffer) => hasNarrowLine(part, encoding)].filter((test) => test(bytes));
  const wide = hasWideLine(bytes) ? [hasWideLine] : [];
  if (doubt === 'firm' && encoding === 'utf-8') return isBadUtf8(bytes) ? [...wide, isBadUtf8] : wide;
  // A code page can read any bytes, so what does not fit it is a part that is good UTF-8.
  return isForeign(bytes) ? [...wide, doubt === 'open' ? isForeign : isForeignUtf8] : wide;
}

/** An offset in each of the first stretches of a window whose bytes are news for the encoding that was detected. */
export function findMisfits(window: ByteWindow, { encoding, dataStart }: TextFormat, doubt: Doubt): number[] {
  const { bytes, startOffset, endOffset } = window;
  if (charsetOf(encoding).unit === 1 && window.isPlain) return [];
  const part = (start: number, end: number): Buffer =>
    bytes.subarray(Math.max(start, startOffset, dataStart) - startOffset, Math.max(0, end - startOffset));
  const tests = testsWorthMaking(part(0, endOffset), encoding, doubt);
  const misfits: number[] = [];
  let start = startOffset - (startOffset % STRETCH_BYTES);
  for (; tests.length > 0 && start < endOffset && misfits.length < MISFITS_AT_ONCE; start += STRETCH_BYTES) {
    const end = Math.min(endOffset, start + STRETCH_BYTES);
    const stretch = part(start - OVERLAP_BYTES, end);
    if (tests.some((test) => test(stretch))) misfits.push(end - 1);
  }
  return misfits;
}
