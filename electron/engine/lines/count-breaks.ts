import { addressOf, kernel } from '../kernel/kernel';
import { BlockReader } from '../scan/block-reader';
import { partsOf } from '../scan/geometry';
import { ALL_NUL, type Counts, type Task } from '../scan/task';
import { ByteWindow } from '../source/byte-window';
import type { ReadSync } from '../source/source-reader';
import { Codec } from '../text/codec';
import type { LineBreaks } from '../text/line-breaks';
import { Misfits } from '../text/misfits';

export interface CountBreaksTask extends Task {
  kind: 'countBreaks';
  blocks: number[];
}

/** One block's entry in the line index. `start` and `end` are offsets. */
export function countBlock(breaks: LineBreaks, window: ByteWindow, start: number, end: number): number {
  const [from, to] = [start - window.startOffset, end - window.startOffset];
  const count = breaks.count(window, from, to);
  if (count > 0 || window.bytes[from] !== 0) return count;
  const address = addressOf(window.bytes, from, to);
  return kernel.isAllZero(address + from, address + to) ? ALL_NUL : 0;
}

/** A worker's side of the line index. */
export function countBreaks({ file, blocks }: CountBreaksTask, readSync: ReadSync): Counts {
  const { format, geometry, size, doubt } = file;
  const reader = new BlockReader(readSync, size);
  const { inspect, offsets: misfits } = new Misfits(format, doubt);
  const { breaks } = new Codec(format);
  const isRecord = format.ending.kind === 'record';
  // An index is right whatever the bytes are, so it looks at them only while the encoding is open, in the same pass.
  const isOpen = doubt?.level === 'open' && !isRecord;
  const counts = new Int32Array(blocks.length);
  for (const part of partsOf(blocks, geometry, true)) {
    const window = isRecord
      ? new ByteWindow(Buffer.alloc(0), part.start)
      : reader.read(part.start - breaks.margin, part.end);
    let unsure = false;
    for (let i = 0; i < part.count; i++) {
      const start = part.start + i * geometry.blockBytes;
      const end = Math.min(size, start + geometry.blockBytes);
      const lfOnly = isOpen && format.ending.kind === 'auto' && start >= format.dataStart;
      const plain = lfOnly ? window.countIfPlain(0x0a, start - window.startOffset, end - window.startOffset) : -1;
      const count = (counts[part.first + i] = plain >= 0 ? plain : countBlock(breaks, window, start, end));
      unsure ||= isOpen && plain < 0 && count !== ALL_NUL;
    }
    if (unsure) inspect(window);
  }
  return { counts, misfits };
}
