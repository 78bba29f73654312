// What is sorted is *records*, by the bytes of their keys. A *run* is records in order, one after another:
//
//   0   u32  the length of the rest
//   4   u32  the length of the key
//   8   u32  where the text starts in the rest. It is 0 where the key is the start of the text, which saves half the room
//   12       the rest: the key and the text
//
// A text that is left where it lies is given by its *place*: f64 start, f64 end. The first number then has `PLACED` set.

export const HEAD_BYTES = 12;
export const PLACED = 2 ** 31;
export const PLACE_BYTES = 16;

export const lengthAt = (view: DataView, at: number): number => HEAD_BYTES + (view.getInt32(at, true) & (PLACED - 1));
export const textAt = (view: DataView, at: number): number => at + HEAD_BYTES + view.getInt32(at + 8, true);
export const isPlaced = (view: DataView, at: number): boolean => view.getInt32(at, true) < 0;

export function placeAt(view: DataView, at: number): { start: number; end: number } {
  const text = textAt(view, at);
  return { start: view.getFloat64(text), end: view.getFloat64(text + 8) };
}

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Below zero if the key of the record at `a` in `first` is less than that of the one at `b` in `second`. */
export function compareKeys(first: DataView, a: number, second: DataView, b: number): number {
  const [lengthOfA, lengthOfB] = [first.getInt32(a + 4, true), second.getInt32(b + 4, true)];
  const end = HEAD_BYTES + Math.min(lengthOfA, lengthOfB);
  let i = HEAD_BYTES;
  while (i + 4 <= end && first.getInt32(a + i) === second.getInt32(b + i)) i += 4;
  for (; i < end; i++) {
    const difference = first.getUint8(a + i) - second.getUint8(b + i);
    if (difference !== 0) return difference;
  }
  return lengthOfA - lengthOfB;
}

/** Copies a few bytes. A call into Node for that would cost more than the loop. */
export function copyShort(from: DataView, start: number, end: number, to: DataView, at: number): void {
  for (; start + 4 <= end; start += 4, at += 4) to.setInt32(at, from.getInt32(start, true), true);
  for (; start < end; start++) to.setUint8(at++, from.getUint8(start));
}

export interface Ordering {
  reverse?: boolean;
}
