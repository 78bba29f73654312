import { HEADERS } from '../layout';

import { anyOf } from './lanes';

// A header is a record of 128 bytes, written by `log/known-headers.ts`: for each of the first 64 bytes of a line, the
// least that it may be, and then for each, by how much it may be more.

function excessAt(at: u32, header: u32): v128 {
  return i8x16.sub_sat_u(i8x16.sub(v128.load(at), v128.load(header)), v128.load(header, 64));
}

/** The index of the first of `count` headers that the line at `at` starts with, or -1. */
export function findHeader(at: u32, count: u32): i32 {
  for (let index: u32 = 0; index < count; index++) {
    const header = HEADERS + <u32>index * 128;
    if (
      !anyOf(
        excessAt(at, header),
        excessAt(at + 16, header + 16),
        excessAt(at + 32, header + 32),
        excessAt(at + 48, header + 48),
      )
    )
      return <i32>index;
  }
  return -1;
}
