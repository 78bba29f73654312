import { BlockSearch } from '../search/block-search';
import { ByteWindow } from '../source/byte-window';
import { Codec } from '../text/codec';
import { Misfits } from '../text/misfits';
import { BlockReader, type ReadSync } from './block-reader';
import { countBlock } from './count-block';
import { ALL_NUL, type Task, type TaskFile } from './task';

/** Consecutive tasks are nearly always parts of one scan, so the last compiled search is kept. */
let last: { key: string; search: BlockSearch } | undefined;

export function runTask(task: Task, readSync: ReadSync): unknown {
  const { file } = task;
  const { inspect, offsets: misfits } = new Misfits(file.format, file.doubt);
  const reader = new BlockReader(readSync, file.fd, file.size, task.kind.endsWith('Matches') ? inspect : undefined);
  if (task.kind === 'countBreaks') return { counts: countBreaks(reader, file, task.blocks, inspect), misfits };

  const key = JSON.stringify([file.fd, file.format, file.geometry, task.query]);
  if (last?.key !== key) last = { key, search: new BlockSearch(new Codec(file.format), file.geometry, task.query) };
  const { search } = last;
  if (task.kind === 'countMatches') return { ...search.count(reader, task.blocks), misfits };
  if (task.kind === 'listMatches') return { ...search.list(reader, task.blocks, task.numbered), misfits };
  return search.locate(reader, task.line, task.from, task.direction);
}

function countBreaks(
  reader: BlockReader,
  { format, geometry, size, doubt }: TaskFile,
  blocks: number[],
  inspect: (window: ByteWindow) => void,
): Int32Array {
  const { breaks } = new Codec(format);
  return Int32Array.from(blocks, (block) => {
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
}
