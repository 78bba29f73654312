import type { Range } from '#shared/range';
import { BlockReader } from '../scan/block-reader';
import type { Counts, TaskFile } from '../scan/task';
import { sourceKey, type ReadSync } from '../source/source-reader';
import { Codec } from '../text/codec';
import { Misfits } from '../text/misfits';
import { BlockSearch } from './block-search';
import type { Listing, SearchTask } from './search-tasks';
import type { Selector } from './selector';
import { WovenBlockSearch } from './woven-block-search';

/** Consecutive tasks are nearly always parts of a few scans, or of one in a few files, so their searches are kept, the latest last. */
const kept = new Map<string, BlockSearch>();
const KEPT_SEARCHES = 12;
/** Choosing needles for a file pays once it is this large. Smaller ones share a search. */
const OWN_SEARCH_BYTES = 4 * 1024 * 1024;

export function searchFor(file: TaskFile, query: Selector): BlockSearch {
  const { source, size, format, geometry } = file;
  const shares = size < OWN_SEARCH_BYTES && !query.entry;
  const key = JSON.stringify([shares || sourceKey(source), format, geometry, query]);
  const search =
    kept.get(key) ??
    (query.entry && query.parts
      ? new WovenBlockSearch(file, query)
      : new BlockSearch(new Codec(format), geometry, query));
  kept.delete(key);
  if (kept.set(key, search).size > KEPT_SEARCHES) kept.delete(kept.keys().next().value!);
  return search;
}

/** A worker's side of a search. */
export function runSearchTask(task: SearchTask, readSync: ReadSync): Counts | Listing | Range[] | Range | undefined {
  const { file } = task;
  const search = searchFor(file, task.query);
  if (task.kind === 'locateMatch')
    return search.locate(new BlockReader(readSync, file.size), task.line, task.from, task.direction);
  if (task.kind === 'listInLine') return search.matchesFrom(new BlockReader(readSync, file.size), task.line, task.from);

  const { inspect, offsets: misfits } = new Misfits(file.format, file.doubt);
  const reader = new BlockReader(readSync, file.size, inspect);
  const found = task.kind === 'countMatches' ? search.count(reader, task.blocks) : search.list(reader, task.blocks);
  return { ...found, misfits };
}
