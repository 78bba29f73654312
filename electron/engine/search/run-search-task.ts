import type { Range } from '#shared/range';
import { BlockReader } from '../scan/block-reader';
import type { Counts } from '../scan/task';
import type { ReadSync } from '../source/source-reader';
import { Codec } from '../text/codec';
import { Misfits } from '../text/misfits';
import { BlockSearch } from './block-search';
import type { Listing, SearchTask } from './search-tasks';

/** Consecutive tasks are nearly always parts of one scan, so the last compiled search is kept. */
let last: { key: string; search: BlockSearch } | undefined;

/** A worker's side of a search. */
export function runSearchTask(task: SearchTask, readSync: ReadSync): Counts | Listing | Range | undefined {
  const { file } = task;
  const key = JSON.stringify([file.source, file.format, file.geometry, task.query]);
  if (last?.key !== key) last = { key, search: new BlockSearch(new Codec(file.format), file.geometry, task.query) };
  const { search } = last;
  if (task.kind === 'locateMatch') {
    return search.locate(new BlockReader(readSync, file.size), task.line, task.from, task.direction);
  }

  const { inspect, offsets: misfits } = new Misfits(file.format, file.doubt);
  const reader = new BlockReader(readSync, file.size, inspect);
  const found =
    task.kind === 'countMatches' ? search.count(reader, task.blocks) : search.list(reader, task.blocks, task.numbered);
  return { ...found, misfits };
}
