import { BlockSearch } from '../search/block-search';
import { ByteWindow } from '../source/byte-window';
import { Codec } from '../text/codec';
import { BlockReader, type ReadSync } from './block-reader';
import { countBlock } from './count-block';
import type { Counts, Task, TaskFile } from './task';

/** Consecutive tasks are nearly always parts of one scan, so the last compiled search is kept. */
let last: { key: string; search: BlockSearch } | undefined;

export function runTask(task: Task, readSync: ReadSync): unknown {
  const { file } = task;
  const reader = new BlockReader(readSync, file.fd, file.size);
  if (task.kind === 'countBreaks') return countBreaks(reader, file, task.blocks);

  const key = JSON.stringify([file.fd, file.format, file.geometry, task.query]);
  if (last?.key !== key) last = { key, search: new BlockSearch(new Codec(file.format), file.geometry, task.query) };
  const { search } = last;
  if (task.kind === 'countMatches') return search.count(reader, task.blocks);
  if (task.kind === 'listMatches') return search.list(reader, task.blocks, task.numbered);
  return search.locate(reader, task.line, task.from, task.direction);
}

function countBreaks(reader: BlockReader, { format, geometry, size }: TaskFile, blocks: number[]): Counts {
  const { breaks } = new Codec(format);
  const counts = Int32Array.from(blocks, (block) => {
    const start = block * geometry.blockBytes;
    const end = Math.min(size, start + geometry.blockBytes);
    if (format.ending.kind === 'record') return breaks.count(new ByteWindow(Buffer.alloc(0), start), 0, end - start);

    return countBlock(breaks, reader.read(start - breaks.margin, end), start, end);
  });
  return { counts };
}
