import { anyOf, bitsOf } from './lanes';

// A needle is a record of 256 bytes, written by `search/needles.ts`:
//
//   0   v128  its rarest byte, in every lane       64   i32  index of the rarest byte in the needle
//   16  v128  that byte's fold, in every lane      68   i32  distance from there to the second; 0 if one is enough
//   32  v128  its second rarest byte               72   i32  length, at most 64
//   48  v128  that byte's fold                     76   i32  1 if it does not count after two small letters
//   96  v128  its third rarest byte                80   i32  distance to the third; 0 if two are enough
//   112 v128  that byte's fold                     128  its bytes;  192  their folds
//
// A byte of text matches when (text | fold) equals it. A fold of 0x20 makes an ASCII letter match in either case.

function holds(text: v128, byte: v128, fold: v128, folded: bool): v128 {
  return i8x16.eq(folded ? v128.or(text, fold) : text, byte);
}

function isNeedleAt(needle: u32, rarest: u32, start: u32, end: u32): bool {
  const at = rarest - load<u32>(needle, 64);
  const length = <u32>load<u32>(needle, 72);
  let equal = at >= start && at + length <= end;
  // Past its length a needle holds 0xff with a fold of 0xff, which matches anything.
  for (let i: u32 = 0; equal && i < length; i += 16) {
    equal = i8x16.all_true(holds(v128.load(at + i), v128.load(needle + i, 128), v128.load(needle + i, 192), true));
  }
  return equal;
}

function scanFor(start: u32, end: u32, needle: u32, tested: u32, folded: bool): i32 {
  const first = v128.load(needle);
  const firstFold = v128.load(needle, 16);
  const second = v128.load(needle, 32);
  const secondFold = v128.load(needle, 48);
  const third = v128.load(needle, 96);
  const thirdFold = v128.load(needle, 112);
  const distance = load<u32>(needle, 68);
  const further = load<u32>(needle, 80);
  for (let at = start; at < end; at += 64) {
    let a = holds(v128.load(at), first, firstFold, folded);
    let b = holds(v128.load(at, 16), first, firstFold, folded);
    let c = holds(v128.load(at, 32), first, firstFold, folded);
    let d = holds(v128.load(at, 48), first, firstFold, folded);
    if (tested > 1) {
      const other = at + distance;
      a = v128.and(a, holds(v128.load(other), second, secondFold, folded));
      b = v128.and(b, holds(v128.load(other, 16), second, secondFold, folded));
      c = v128.and(c, holds(v128.load(other, 32), second, secondFold, folded));
      d = v128.and(d, holds(v128.load(other, 48), second, secondFold, folded));
    }
    if (tested > 2) {
      const other = at + further;
      a = v128.and(a, holds(v128.load(other), third, thirdFold, folded));
      b = v128.and(b, holds(v128.load(other, 16), third, thirdFold, folded));
      c = v128.and(c, holds(v128.load(other, 32), third, thirdFold, folded));
      d = v128.and(d, holds(v128.load(other, 48), third, thirdFold, folded));
    }
    if (!anyOf(a, b, c, d)) continue;
    for (let bits = bitsOf(a, b, c, d); bits !== 0; bits &= bits - 1) {
      const found = at + <u32>ctz(bits);
      if (found >= end) return -1;
      if (isNeedleAt(needle, found, start, end)) return <i32>found;
    }
  }
  return -1;
}

/** The address of the rarest byte of the first place that holds the needle, or -1. Each test that is left out saves a quarter. */
export function findNeedle(start: u32, end: u32, needle: u32): i32 {
  const folded = (load<u8>(needle, 16) | load<u8>(needle, 48) | load<u8>(needle, 112)) !== 0;
  if (load<u32>(needle, 80))
    return folded ? scanFor(start, end, needle, 3, true) : scanFor(start, end, needle, 3, false);
  if (folded) return scanFor(start, end, needle, 2, true);
  return load<u32>(needle, 68) ? scanFor(start, end, needle, 2, false) : scanFor(start, end, needle, 1, false);
}

// Many needles are found in one pass by three bytes of each, from the index at 64 of its record on. Needle n is in
// bucket n % 8, which ends at a record of no length. Three tables give the buckets that allow the low four bits of each
// of those bytes, and three more those that allow the high four.
const NIBBLES: u32 = 64 * 256;
const SCRATCH: u32 = NIBBLES + 96;

function bucketsOf(text: v128, lows: v128, highs: v128): v128 {
  const nibble = i8x16.splat(15);
  return v128.and(
    i8x16.swizzle(lows, v128.and(text, nibble)),
    i8x16.swizzle(highs, v128.and(i16x8.shr_u(text, 4), nibble)),
  );
}

/** The buckets that allow the three bytes which end at each byte of a vector, given what the vector before allows. */
function threeInARow(lastFirsts: v128, firsts: v128, lastSeconds: v128, seconds: v128, thirds: v128): v128 {
  const twoBack = i8x16.shuffle(lastFirsts, firsts, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29);
  const oneBack = i8x16.shuffle(lastSeconds, seconds, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30);
  return v128.and(v128.and(twoBack, oneBack), thirds);
}

function isSmallLetter(at: u32): bool {
  return <u32>load<u8>(at) - 0x61 < 26;
}

function endsWord(at: u32): bool {
  const byte = <u32>load<u8>(at);
  return byte < 0x80 && (byte | 0x20) - 0x61 >= 26 && byte - 0x30 >= 10 && byte !== 0x5f && byte !== 0x1b;
}

/** Whether a hit has ASCII on both sides that is neither part of a word nor the start of an escape. */
export function isWholeWord(needle: u32, rarest: u32): bool {
  const at = rarest - load<u32>(needle, 64);
  return endsWord(at - 1) && endsWord(at + load<u32>(needle, 72));
}

function isInsideWord(needle: u32, rarest: u32, start: u32): bool {
  const at = rarest - load<u32>(needle, 64);
  return load<u32>(needle, 76) !== 0 && at >= start + 2 && isSmallLetter(at - 1) && isSmallLetter(at - 2);
}

/** Tests those of the 32 places from `at` on that have buckets. */
function needleAmong(a: v128, b: v128, at: u32, start: u32, end: u32): i32 {
  const none = i8x16.splat(0);
  v128.store(SCRATCH, a);
  v128.store(SCRATCH, b, 16);
  for (
    let lanes = i8x16.bitmask(i8x16.ne(a, none)) | (i8x16.bitmask(i8x16.ne(b, none)) << 16);
    lanes !== 0;
    lanes &= lanes - 1
  ) {
    const lane = <u32>ctz(lanes);
    for (let bits = <u32>load<u8>(SCRATCH + lane); bits !== 0; bits &= bits - 1) {
      for (let record = <u32>ctz(bits) * 256; record < NIBBLES && load<u32>(record, 72) !== 0; record += 8 * 256) {
        if (isNeedleAt(record, at + lane, start, end) && !isInsideWord(record, at + lane, start))
          return <i32>(at + lane);
      }
    }
  }
  return -1;
}

/** The address of a byte of the first place that holds one of the needles, or -1. */
export function findAnyNeedle(start: u32, end: u32): i32 {
  const first = v128.load(NIBBLES);
  const second = v128.load(NIBBLES, 16);
  const third = v128.load(NIBBLES, 32);
  const firstHighs = v128.load(NIBBLES, 48);
  const secondHighs = v128.load(NIBBLES, 64);
  const thirdHighs = v128.load(NIBBLES, 80);
  let lastFirsts = i8x16.splat(0);
  let lastSeconds = lastFirsts;
  for (let at = start; at < end + 2; at += 32) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    const firstsA = bucketsOf(a, first, firstHighs);
    const secondsA = bucketsOf(a, second, secondHighs);
    const inA = threeInARow(lastFirsts, firstsA, lastSeconds, secondsA, bucketsOf(a, third, thirdHighs));
    lastFirsts = bucketsOf(b, first, firstHighs);
    lastSeconds = bucketsOf(b, second, secondHighs);
    const inB = threeInARow(firstsA, lastFirsts, secondsA, lastSeconds, bucketsOf(b, third, thirdHighs));
    if (!v128.any_true(v128.or(inA, inB))) continue;
    const found = needleAmong(inA, inB, at - 2, start, end);
    if (found >= 0) return found;
  }
  return -1;
}
