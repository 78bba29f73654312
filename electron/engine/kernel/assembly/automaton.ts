// Runs the automata that `regex/dfa.ts` builds. LF leads to `MATCHED` or `FAILED`, so no loop
// needs to know where a line ends.

import {
  CACHE_BITS,
  CACHE_FACTOR,
  COLUMNS,
  LINES,
  LINE_BYTES,
  MATCHED,
  MATCHES,
  MAY_MATCH,
  REGISTERS,
  TABLES,
  UNDECIDED,
  UNKNOWN,
  UNREAD_COLUMN,
} from '../layout';

const LF: u8 = 10;
const CR: u8 = 13;
const ESC: u8 = 27;

// Each step must wait for the load before it, so several lines are read in turn, and their loads wait at once.
// A lane has 16 bytes: its line, its place, its state, and the address of a CR that reads as LF for now, or 0.
const LANES: u32 = REGISTERS + 64;
const LANES_END: u32 = LANES + 6 * 16;

function step(state: u32, byte: u32): u32 {
  return load<u32>(state + ((<u32>load<u8>(byte, COLUMNS)) << 2), TABLES);
}

function isOver(state: u32): bool {
  return state <= <u32>MATCHED;
}

/** Puts the next line that needs a test into the lane, and gives the line after it; or gives 0 if there is none. */
function fillLane(lane: u32, line: u32, stop: u32, first: u32, least: u32, dropsCr: bool): u32 {
  for (store<u32>(lane, 0); line < stop && load<u32>(lane) === 0; line += LINE_BYTES) {
    const start = load<u32>(line);
    const end = load<u32>(line, 4);
    if (load<u32>(line, 8) !== MAY_MATCH || end - start < least) continue;
    if (load<u8>(end - 1) !== LF) {
      store<u32>(line, UNDECIDED, 8);
      continue;
    }
    const cr: u32 = dropsCr && end - start > 1 && load<u8>(end - 2) === CR ? end - 2 : 0;
    if (cr) store<u8>(cr, LF);
    store<u32>(lane, line);
    store<u32>(lane, start, 4);
    store<u32>(lane, first, 8);
    store<u32>(lane, cr, 12);
  }
  return load<u32>(lane) ? line : 0;
}

function emptyLane(lane: u32, state: u32): void {
  if (load<u32>(lane, 12)) store<u8>(load<u32>(lane, 12), CR);
  store<u32>(load<u32>(lane), state === MATCHED ? MATCHES : state === UNKNOWN ? UNDECIDED : MAY_MATCH, 8);
}

function eightSteps(state: u32, at: u32): u32 {
  state = step(step(step(step(state, load<u8>(at)), load<u8>(at, 1)), load<u8>(at, 2)), load<u8>(at, 3));
  return step(step(step(step(state, load<u8>(at, 4)), load<u8>(at, 5)), load<u8>(at, 6)), load<u8>(at, 7));
}

/**
 * Tests the listed lines that may match and have at least `least` bytes. Those that fail keep their mark, for the next
 * pattern.
 */
export function markMatches(count: u32, first: u32, least: u32, dropsCr: bool): void {
  const stop: u32 = LINES + count * LINE_BYTES;
  let line: u32 = LINES;
  for (let lane = LANES; lane < LANES_END; lane += 16) {
    line = fillLane(lane, line ? line : stop, stop, first, least, dropsCr);
  }
  while (line) {
    for (let lane = LANES; lane < LANES_END; lane += 16) {
      const at = load<u32>(lane, 4);
      const state = eightSteps(load<u32>(lane, 8), at);
      store<u32>(lane, at + 8, 4);
      store<u32>(lane, state, 8);
      if (!isOver(state)) continue;
      emptyLane(lane, state);
      line = fillLane(lane, line, stop, first, least, dropsCr);
      if (!line) break;
    }
  }
  for (let lane = LANES; lane < LANES_END; lane += 16) {
    if (!load<u32>(lane)) continue;
    let state = load<u32>(lane, 8);
    for (let at = load<u32>(lane, 4); !isOver(state); at += 8) state = eightSteps(state, at);
    emptyLane(lane, state);
  }
}

/** The end of the colour code or other short control sequence at `at`, or 0. `shared/text/escapes.ts` knows the rest. */
function sequenceEnd(at: u32, end: u32): u32 {
  let last = at + 2;
  while (last < min(end, at + 64) && <u32>load<u8>(last) - 0x30 < 16) last++;
  return last < end && load<u8>(at, 1) === 0x5b && <u32>load<u8>(last) - 0x40 < 63 ? last + 1 : 0;
}

/**
 * Steps through text that has no LF, with its UTF-8 and its colour codes, until the result or a step is not known.
 * Gives the state, and in the first register the address that it got to.
 * @param cache The columns of the characters past ASCII that have been met, or 0.
 */
export function stepThrough(at: u32, end: u32, state: u32, cache: u32): u32 {
  while (at < end && !isOver(state)) {
    const byte = <u32>load<u8>(at);
    let next: u32 = UNKNOWN;
    let after = at + 1;
    if (byte >= 0xc0 && cache) {
      const length = clz(~(byte << 24));
      const bytes = load<u32>(at) & ((<u32>-1) >> (32 - 8 * length));
      const entry = cache + (((bytes * CACHE_FACTOR) >> (32 - CACHE_BITS)) << 3);
      after = at + length;
      if (load<u32>(entry) === bytes && after <= end) next = load<u32>(state + load<u32>(entry, 4), TABLES);
    } else next = step(state, byte);
    if (next === UNKNOWN) {
      // An ESC that is part of the text has a column of its own. Any other shares that of the bytes which are not read.
      after = byte === ESC && load<u8>(ESC, COLUMNS) === UNREAD_COLUMN ? sequenceEnd(at, end) : 0;
      if (!after) break;
    } else state = next;
    at = after;
  }
  store<u32>(REGISTERS, at);
  return state;
}
