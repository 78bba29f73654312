// Here a *word* is a run of ASCII letters, digits, `_`, `.` and `-`. Any other byte is a *sign*.

import { OUTPUT, REGISTERS } from '../layout';
import { bitsOf } from './lanes';

const ZERO: u8 = 48;

function within(bytes: v128, first: i8, count: i8): v128 {
  return i8x16.lt_s(i8x16.add(bytes, i8x16.splat(<i8>(128 - first))), i8x16.splat(<i8>(128 + count)));
}

function digitsAt(at: u32): v128 {
  return within(v128.load(at), ZERO, 10);
}

function wordsAt(at: u32): v128 {
  const bytes = v128.load(at);
  const letters = within(v128.or(bytes, i8x16.splat(32)), 97, 26);
  return v128.or(v128.or(letters, digitsAt(at)), v128.or(within(bytes, 45, 2), i8x16.eq(bytes, i8x16.splat(95))));
}

/** A bit for each of 64 bytes. */
function wordBitsAt(at: u32): u64 {
  return bitsOf(wordsAt(at), wordsAt(at + 16), wordsAt(at + 32), wordsAt(at + 48));
}

/** The bits of the words that have a digit, but for any letters that lie over 15 before it. */
function spreadOver(words: u64, digits: u64): u64 {
  let spread = (~(words + digits) & words) | digits;
  spread |= (spread >> 1) & words;
  words &= words >> 1;
  spread |= (spread >> 2) & words;
  words &= words >> 2;
  spread |= (spread >> 4) & words;
  words &= words >> 4;
  return spread | ((spread >> 8) & words);
}

function copy(from: u32, length: u32, out: u32): u32 {
  v128.store(out, v128.load(from));
  for (let done: u32 = 16; done < length; done += 16) v128.store(out + done, v128.load(from + done));
  return out + length;
}

/** Writes a text with a zero for each word that has a digit, and gives the end of that. */
function writeSkeleton(at: u32, end: u32, out: u32): u32 {
  while (at < end) {
    let words = wordBitsAt(at);
    // A word that may go on is left for the next round.
    const length: u32 = end - at <= 64 ? end - at : ~words === 0 ? 64 : 64 - <u32>clz(~words);
    words &= (<u64>-1) >> (64 - length);
    const digits = bitsOf(digitsAt(at), digitsAt(at + 16), digitsAt(at + 32), digitsAt(at + 48));
    const dropped = spreadOver(words, digits & words);
    let kept: u32 = 0;
    for (let starts = dropped & ~(dropped << 1), ends = ~dropped & (dropped << 1); starts !== 0; starts &= starts - 1) {
      out = copy(at + kept, <u32>ctz(starts) - kept, out);
      store<u8>(out++, ZERO);
      kept = <u32>ctz(ends);
      ends &= ends - 1;
    }
    out = copy(at + kept, length - kept, out);
    at += length;
  }
  return out;
}

/** A hash of a text in which all words that have a digit count as the same. It gives 30 bits, and 32 more in the first register. */
export function hashSkeleton(start: u32, end: u32): i32 {
  const factor: u64 = ((<u64>0x9e3779b9) << 32) | (<u64>0x7f4a7c15);
  const last = writeSkeleton(start, end, OUTPUT);
  let hash = factor + <u64>(last - OUTPUT);
  store<u64>(last, 0);
  for (let at: u32 = OUTPUT; at < last; at += 8) hash = (rotl<u64>(hash, 29) ^ load<u64>(at)) * factor;
  hash = (hash ^ (hash >> 32)) * factor;
  store<u32>(REGISTERS, <u32>hash);
  return <i32>(hash >> 34);
}

/** The address after so many words and signs. */
export function passPieces(at: u32, end: u32, count: u32): u32 {
  for (let wasWord: u64 = 0; at < end; at += 64) {
    const words = wordBitsAt(at);
    let starts = ~(words & ((words << 1) | wasWord));
    if (<u32>popcnt(starts) > count) {
      for (; count > 0; count--) starts &= starts - 1;
      return min(end, at + <u32>ctz(starts));
    }
    count -= <u32>popcnt(starts);
    wasWord = words >> 63;
  }
  return end;
}
