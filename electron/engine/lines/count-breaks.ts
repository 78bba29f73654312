import { addressOf, kernel } from '../kernel/kernel';
import { BlockReader } from '../scan/block-reader';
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
  const counts = Int32Array.from(blocks, (block) => {
    const start = block * geometry.blockBytes;
    const end = Math.min(size, start + geometry.blockBytes);
    if (format.ending.kind === 'record') return breaks.count(new ByteWindow(Buffer.alloc(0), start), 0, end - start);

    const window = reader.read(start - breaks.margin, end);
    // An index is right whatever the bytes are, so it looks at them only while the encoding is open, in the same pass.
    if (doubt?.level !== 'open') return countBlock(breaks, window, start, end);
    const lfOnly = format.ending.kind === 'auto' && start >= format.dataStart;
    const plain = lfOnly ? window.countIfPlain(0x0a, start - window.startOffset, end - window.startOffset) : -1;
    if (plain >= 0) return plain;
    const count = countBlock(breaks, window, start, end);
    if (count !== ALL_NUL) inspect(window);
    return count;
  });
  return { counts, misfits };
}
