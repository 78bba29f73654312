// The hot loops, in AssemblyScript. Arguments are addresses in the module's memory, and ranges exclude their end.
// A loop may load up to 64 bytes, plus the length of a needle, past the end of its range, but never reports them.
// The build inlines every helper, so a flag that is a constant at the call costs nothing in the loop.

export { markMatches, stepThrough } from './automaton';
export { findByte, findForeign, findLastByte } from './bytes';
export { findHeader } from './headers';
export { findMark, keepLines, listHits, listLines, markHits, nextHit } from './lines';
export { hashSkeleton, passPieces } from './skeleton';
export { placeLines } from './context';
export { copyWithoutCr, gatherLines, labelLines } from './output';

/** Bytes counted before a lane's 8-bit tally could overflow: 63 rounds of four vectors. */
const TALLY_BYTES: u32 = 63 * 64;

function splatUnit<T>(value: u32): v128 {
  if (sizeof<T>() === 1) return i8x16.splat(<i8>value);
  if (sizeof<T>() === 2) return i16x8.splat(<i16>value);
  return i32x4.splat(<i32>value);
}

function endsHere<T>(at: u32, last: v128, before: v128, paired: bool): v128 {
  const found = v128.eq<T>(v128.load(at), last);
  return paired ? v128.and(found, v128.eq<T>(v128.load(at - sizeof<T>()), before)) : found;
}

function sumOf(tally: v128): u32 {
  const sums = i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(tally));
  return (
    i32x4.extract_lane(sums, 0) +
    i32x4.extract_lane(sums, 1) +
    i32x4.extract_lane(sums, 2) +
    i32x4.extract_lane(sums, 3)
  );
}

function countIn<T>(at: u32, end: u32, last: u32, before: u32, paired: bool): u32 {
  const lasts = splatUnit<T>(last);
  const befores = splatUnit<T>(before);
  let matchingBytes: u32 = 0;
  while (at + 64 <= end) {
    const stop = min(end - 63, at + TALLY_BYTES);
    let tally = i8x16.splat(0);
    for (; at < stop; at += 64) {
      const low = i8x16.add(endsHere<T>(at, lasts, befores, paired), endsHere<T>(at + 16, lasts, befores, paired));
      const high = i8x16.add(
        endsHere<T>(at + 32, lasts, befores, paired),
        endsHere<T>(at + 48, lasts, befores, paired),
      );
      tally = i8x16.sub(tally, i8x16.add(low, high));
    }
    matchingBytes += sumOf(tally);
  }
  let count = matchingBytes / <u32>sizeof<T>();
  for (; at + sizeof<T>() <= end; at += sizeof<T>()) {
    if (load<T>(at) === <T>last && (!paired || load<T>(at - sizeof<T>()) === <T>before)) count++;
  }
  return count;
}

/** Counts the code units of `unit` bytes that equal `value`. */
export function countUnits(at: u32, end: u32, unit: u32, value: u32): u32 {
  if (unit === 1) return countIn<u8>(at, end, value, 0, false);
  if (unit === 2) return countIn<u16>(at, end, value, 0, false);
  return countIn<u32>(at, end, value, 0, false);
}

/** Counts the code units that equal `last` and follow one that equals `before`. */
export function countPairs(at: u32, end: u32, unit: u32, before: u32, last: u32): u32 {
  if (unit === 1) return countIn<u8>(at, end, last, before, true);
  if (unit === 2) return countIn<u16>(at, end, last, before, true);
  return countIn<u32>(at, end, last, before, true);
}

export function isAllZero(at: u32, end: u32): bool {
  for (; at + 64 <= end; at += 64) {
    const low = v128.or(v128.load(at), v128.load(at, 16));
    if (v128.any_true(v128.or(low, v128.or(v128.load(at, 32), v128.load(at, 48))))) return false;
  }
  for (; at < end; at++) if (load<u8>(at) !== 0) return false;
  return true;
}

/**
 * Counts one byte in plain ASCII, and gives -1 for any other text: one with a byte past ASCII, or with NULs as dense
 * as in a line of UTF-16. A lone NUL may be missed, since only one vector in four is tested for them.
 */
export function countIfPlain(at: u32, end: u32, byte: u32): i32 {
  const bytes = i8x16.splat(<i8>byte);
  let count: u32 = 0;
  while (at + 64 <= end) {
    const stop = min(end - 63, at + TALLY_BYTES);
    let tally = i8x16.splat(0);
    let signs = tally;
    for (; at < stop; at += 64) {
      const a = v128.load(at);
      const b = v128.load(at, 16);
      const c = v128.load(at, 32);
      const d = v128.load(at, 48);
      const low = i8x16.add(i8x16.eq(a, bytes), i8x16.eq(b, bytes));
      tally = i8x16.sub(tally, i8x16.add(low, i8x16.add(i8x16.eq(c, bytes), i8x16.eq(d, bytes))));
      signs = v128.or(signs, v128.or(v128.or(i8x16.gt_s(i8x16.splat(1), a), b), v128.or(c, d)));
    }
    if (i8x16.bitmask(signs) !== 0) return -1;
    count += sumOf(tally);
  }
  for (; at < end; at++) {
    if (load<i8>(at) <= 0) return -1;
    if (load<u8>(at) === <u8>byte) count++;
  }
  return <i32>count;
}

/** Whether text is plain, as above, and has no ESC. An XOR with ESC leaves a signed byte above 0 unless it is either. */
export function isPlainWithoutEscape(at: u32, end: u32): bool {
  const escapes = i8x16.splat(0x1b);
  while (at + 64 <= end) {
    const stop = min(end - 63, at + TALLY_BYTES);
    let least = escapes;
    for (; at < stop; at += 64) {
      const a = v128.load(at);
      const low = i8x16.min_s(v128.xor(a, escapes), v128.xor(v128.load(at, 16), escapes));
      const high = i8x16.min_s(v128.xor(v128.load(at, 32), escapes), v128.xor(v128.load(at, 48), escapes));
      least = i8x16.min_s(least, i8x16.min_s(a, i8x16.min_s(low, high)));
    }
    if (i8x16.bitmask(i8x16.gt_s(i8x16.splat(1), least)) !== 0) return false;
  }
  return countIfPlain(at, end, 0x1b) === 0;
}
