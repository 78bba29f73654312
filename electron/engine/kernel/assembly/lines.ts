// Works on the list of lines that `layout.ts` describes. Here a line ends with LF, or at the end of the range.

import { bitsOf } from './lanes';
import { FAILS, LINES, LINE_BYTES, MATCHES, MATCHES_AS_WORD, MAY_MATCH, REGISTERS, SEARCHES } from '../layout';
import { findByte, findLastByte } from './bytes';
import { findAnyNeedle, findNeedle, isWholeWord } from './needles';

const LF: u32 = 10;

function put(line: u32, start: u32, end: u32, mark: u32): u32 {
  store<u32>(line, start);
  store<u32>(line, end, 4);
  store<u32>(line, mark, 8);
  return line + LINE_BYTES;
}

function countTo(line: u32): u32 {
  return (line - LINES) / LINE_BYTES;
}

/** Lists every line, and gives their number. */
export function listLines(start: u32, end: u32): u32 {
  const lfs = i8x16.splat(<i8>LF);
  let line: u32 = LINES;
  store<u32>(line, start);
  for (let at = start; at < end; at += 64) {
    const a = i8x16.eq(v128.load(at), lfs);
    const b = i8x16.eq(v128.load(at, 16), lfs);
    const c = i8x16.eq(v128.load(at, 32), lfs);
    const d = i8x16.eq(v128.load(at, 48), lfs);
    let bits = bitsOf(a, b, c, d);
    if (end - at < 64) bits &= ((<u64>1) << (end - at)) - 1;
    // Most stretches have one LF or none. To write one either way is quicker than to ask, which cannot be predicted.
    do {
      const next = at + <u32>ctz(bits) + 1;
      store<u32>(line, next, 4);
      store<u32>(line, MAY_MATCH, 8);
      store<u32>(line, next, LINE_BYTES);
      line += <u32>(bits !== 0) * LINE_BYTES;
      bits &= bits - 1;
    } while (bits !== 0);
  }
  return countTo(load<u32>(line) < end ? put(line, load<u32>(line), end, MAY_MATCH) : line);
}

/**
 * The address of a byte in the first hit of any search from `from` on, or -1. The first register gets the mark that it
 * earns its line. A search's hit is kept until `from` has passed it: -1 is none, and 0 is not yet looked for.
 */
export function nextHit(from: u32, end: u32): i32 {
  let first: u32 = <u32>-1;
  for (let i: u32 = 0, count = load<u32>(SEARCHES); i < count; i++) {
    const search = SEARCHES + 4 + 12 * i;
    let hit = load<u32>(search, 4);
    if (hit < from) {
      const record = load<i32>(search);
      hit = <u32>(record < 0 ? findAnyNeedle(from, end) : findNeedle(from, end, record));
      store<u32>(search, hit, 4);
    }
    if (hit >= first) continue;
    first = hit;
    const mark = load<u32>(search, 8);
    store<u32>(REGISTERS, mark !== MATCHES_AS_WORD ? mark : isWholeWord(load<u32>(search), hit) ? MATCHES : MAY_MATCH);
  }
  return <i32>first;
}

/** Lists the lines that hold a hit, and gives their number. */
export function listHits(from: u32, end: u32): u32 {
  let line: u32 = LINES;
  while (from < end) {
    const hit = nextHit(from, end);
    if (hit < 0) break;
    const before = findLastByte(from, hit, LF);
    const after = findByte(hit, end, LF);
    const start: u32 = before < 0 ? from : before + 1;
    from = after < 0 ? end : after + 1;
    line = put(line, start, from, load<u32>(REGISTERS));
  }
  return countTo(line);
}

/** Marks each listed line by its first hit. */
export function markHits(count: u32): void {
  const stop: u32 = LINES + count * LINE_BYTES;
  const end = load<u32>(stop - LINE_BYTES, 4);
  let hit: u32 = 0;
  for (let line: u32 = LINES; line < stop; line += LINE_BYTES) {
    if (hit < load<u32>(line)) hit = <u32>nextHit(load<u32>(line), end);
    store<u32>(line, hit < load<u32>(line, 4) ? load<u32>(REGISTERS) : FAILS, 8);
  }
}

/** Keeps the lines that are marked as matching, or else the others, for the next test. Gives their number. */
export function keepLines(count: u32, matching: bool): u32 {
  let kept: u32 = LINES;
  for (let line: u32 = LINES, stop: u32 = LINES + count * LINE_BYTES; line < stop; line += LINE_BYTES) {
    const keeps = (load<u32>(line, 8) === MATCHES) === matching;
    put(kept, load<u32>(line), load<u32>(line, 4), MAY_MATCH);
    kept += <u32>keeps * LINE_BYTES;
  }
  return countTo(kept);
}

/** The index of the first line from `index` on that has the mark, or -1. */
export function findMark(index: u32, count: u32, mark: u32): i32 {
  for (; index < count; index++) if (load<u32>(LINES + index * LINE_BYTES, 8) === mark) return index;
  return -1;
}
