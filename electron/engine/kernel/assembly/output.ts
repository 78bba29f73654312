// Writes lines. Each function gives the address after what it wrote, and may overwrite 32 bytes beyond that.

import { AS_CONTEXT, LABELLED, LABELLED_BYTES, LABELS, OUTPUT, RECORDS, RECORD_BYTES, REGISTERS } from '../layout';

const SEPARATOR: u32 = 6;

function copy(from: u32, end: u32, out: u32): u32 {
  for (let i: u32 = 0; from + i < end; i += 32) {
    v128.store(out + i, v128.load(from + i));
    v128.store(out + i, v128.load(from + i, 16), 16);
  }
  return out + end - from;
}

/** Copies, less each CR that has an LF after it. */
export function copyWithoutCr(from: u32, end: u32, out: u32): u32 {
  const crs = i8x16.splat(13);
  while (from < end) {
    const a = v128.load(from);
    const b = v128.load(from, 16);
    v128.store(out, a);
    v128.store(out, b, 16);
    if (!v128.any_true(v128.or(i8x16.eq(a, crs), i8x16.eq(b, crs)))) {
      from += 32;
      out += 32;
      continue;
    }
    const before = <u32>ctz(i8x16.bitmask(i8x16.eq(a, crs)) | (i8x16.bitmask(i8x16.eq(b, crs)) << 16));
    from += before + 1;
    out += before + <u32>(from >= end || load<u8>(from) !== 10);
  }
  return out - (from - end);
}

/**
 * Copies the line of each record, and notes where its text ends.
 * @param asLines Each ends with an LF.
 * @param written How much text there is before this.
 */
export function gatherLines(count: u32, shift: i32, asLines: bool, dropsCr: bool, written: u32): u32 {
  let out: u32 = OUTPUT;
  for (let record: u32 = RECORDS, stop: u32 = RECORDS + count * RECORD_BYTES; record < stop; record += RECORD_BYTES) {
    const start: u32 = load<i32>(record) + shift;
    let end: u32 = load<i32>(record, 4) + shift;
    if (asLines && load<u8>(end - 1) === 10) end -= 1 + <u32>(dropsCr && end - start > 1 && load<u8>(end - 2) === 13);
    out = copy(start, end, out);
    if (asLines) store<u8>(out++, 10);
    store<u32>(record, written + out - OUTPUT, 16);
  }
  return out;
}

function writeNumber(value: u64, out: u32): u32 {
  let end = out + 1;
  for (let power: u64 = 10; power <= value; power *= 10) end++;
  for (let at = end; at > out; value /= 10) store<u8>(--at, 0x30 + <u32>(value % 10));
  return end;
}

/** The labels start with the address at which each does, and that at which the last ends. */
function writeLabel(label: u32, out: u32): u32 {
  return copy(load<u32>(4 * label, LABELS), load<u32>(4 * label + 4, LABELS), out);
}

/**
 * Writes each record's text after a label, its number, the next label, its offset and a third label, until the output
 * is full. The first register gets the number of records that it has done.
 * @param text The address of the first text, and `shift` what turns the end of a text into an address.
 * @param baseLine Below 0 for no numbers, and likewise `baseOffset`.
 * @param lastEnd The end of the line before the first.
 */
export function labelLines(
  count: u32,
  text: u32,
  shift: i32,
  baseLine: f64,
  baseOffset: f64,
  separates: bool,
  lastEnd: i32,
): u32 {
  let out: u32 = LABELLED;
  let done: u32 = 0;
  for (; done < count && out < <u32>(LABELLED + LABELLED_BYTES); done++) {
    const record: u32 = RECORDS + done * RECORD_BYTES;
    if (separates && load<i32>(record) !== lastEnd && load<i32>(record, 4) !== lastEnd)
      out = writeLabel(SEPARATOR, out);
    lastEnd = load<i32>(record, 4);
    const end: u32 = load<i32>(record, 16) + shift;
    if (end === text) continue;
    const label: u32 = load<u32>(record, 20) === AS_CONTEXT ? 3 : 0;
    out = writeLabel(label, out);
    if (baseLine >= 0) out = writeLabel(label + 1, writeNumber(<u64>baseLine + load<u32>(record, 8), out));
    if (baseOffset >= 0) out = writeLabel(label + 2, writeNumber(<u64>baseOffset + load<u32>(record, 12), out));
    out = copy(text, end, out);
    text = end;
  }
  store<u32>(REGISTERS, done);
  return out;
}
