import { anyOf, bitsOf } from './lanes';

/** The address of the first such byte, or -1. */
export function findByte(at: u32, end: u32, byte: u32): i32 {
  const bytes = i8x16.splat(<i8>byte);
  for (; at < end; at += 64) {
    const a = i8x16.eq(v128.load(at), bytes);
    const b = i8x16.eq(v128.load(at, 16), bytes);
    const c = i8x16.eq(v128.load(at, 32), bytes);
    const d = i8x16.eq(v128.load(at, 48), bytes);
    if (!anyOf(a, b, c, d)) continue;
    const found = at + <u32>ctz(bitsOf(a, b, c, d));
    return found < end ? <i32>found : -1;
  }
  return -1;
}

/** The address of the first byte past ASCII, or -1. */
export function findForeign(at: u32, end: u32): i32 {
  for (; at < end; at += 64) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    const c = v128.load(at, 32);
    const d = v128.load(at, 48);
    if (i8x16.bitmask(v128.or(v128.or(a, b), v128.or(c, d))) === 0) continue;
    const found = at + <u32>ctz(bitsOf(a, b, c, d));
    return found < end ? <i32>found : -1;
  }
  return -1;
}

/** The address of the last byte that equals `byte`, or -1. */
export function findLastByte(start: u32, end: u32, byte: u32): i32 {
  const bytes = i8x16.splat(<i8>byte);
  for (; end > start; end -= 16) {
    const bits = i8x16.bitmask(i8x16.eq(v128.load(end - 16), bytes));
    if (bits !== 0) return end + 15 - clz(bits) >= start ? <i32>end + 15 - clz(bits) : -1;
  }
  return -1;
}
