// Makes the records of the selected lines and their context, from two lists: the selected lines, which have been put
// aside, and all the lines that may be context. A shift turns a list's places into those that the records have.

import {
  AS_CONTEXT,
  AS_FURTHER,
  AS_MATCH,
  CONTINUES,
  KEPT_LINES,
  LINES,
  LINE_BYTES,
  RECORDS,
  RECORD_BYTES,
  REGISTERS,
} from '../layout';

function put(record: u32, line: u32, shift: i32, number: i32, role: u32): u32 {
  store<i32>(record, load<i32>(line) + shift);
  store<i32>(record, load<i32>(line, 4) + shift, 4);
  store<i32>(record, number, 8);
  store<i32>(record, load<i32>(line) + shift, 12);
  store<u32>(record, role, 20);
  return record + RECORD_BYTES;
}

function lineAt(index: i32): u32 {
  return LINES + index * LINE_BYTES;
}

function numberOf(index: i32, firstNumber: i32): i32 {
  return firstNumber < 0 ? load<i32>(lineAt(index), 8) : firstNumber + index;
}

/**
 * Gives the number of records. The registers get the number of matches, and the context that is missing on each side.
 * @param firstNumber That of the first of all lines if they follow each other. If -1, each has its number as its mark.
 */
export function placeLines(
  selected: u32,
  selectedShift: i32,
  all: i32,
  shift: i32,
  firstNumber: i32,
  before: i32,
  after: i32,
  countsEntries: bool,
): u32 {
  let record: u32 = RECORDS;
  let next = 0;
  let owed = 0;
  let matches = 0;
  for (let line: u32 = KEPT_LINES, stop: u32 = KEPT_LINES + selected * LINE_BYTES; line < stop; line += LINE_BYTES) {
    let own = next;
    while (own < all && load<i32>(lineAt(own)) + shift < load<i32>(line) + selectedShift) own++;
    if (line === KEPT_LINES) store<i32>(REGISTERS, max(0, before - own), 4);
    for (; next < own; next++, owed--) {
      if (owed <= 0) next = max(next, own - before);
      if (next === own) break;
      record = put(record, lineAt(next), shift, numberOf(next, firstNumber), AS_CONTEXT);
    }
    const further = countsEntries && load<u32>(line, 8) === CONTINUES;
    record = put(record, line, selectedShift, numberOf(own, firstNumber), further ? AS_FURTHER : AS_MATCH);
    matches += <i32>!further;
    next = min(all, own + 1);
    owed = after;
  }
  for (; next < all && owed > 0; next++, owed--) {
    record = put(record, lineAt(next), shift, numberOf(next, firstNumber), AS_CONTEXT);
  }
  store<i32>(REGISTERS, matches);
  store<i32>(REGISTERS, owed, 8);
  return (record - RECORDS) / RECORD_BYTES;
}
