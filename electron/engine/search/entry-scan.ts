import type { Range } from '#shared/range';
import type { Entry } from '../formats/entry';
import type { EntryLines, EntryWalker } from '../log/entry-walker';
import { BlockReader } from '../scan/block-reader';
import { partBlocks } from '../scan/geometry';
import { keptFor } from '../scan/kept';
import type { TaskFile } from '../scan/task';
import { sourceKey, type ReadSync } from '../source/source-reader';
import { Codec } from '../text/codec';
import { Misfits } from '../text/misfits';
import { isWoven } from '../weave/plan';
import { runAt, sharesOf, type Share } from '../weave/runs';
import { WovenReader } from '../weave/woven-reader';
import { EntrySearch } from './entry-search';
import type { Selector } from './selector';

const searchesFor = keptFor((): EntrySearch[] => []);

/** A search for each part of a text. They are kept while tasks are for the same text and query. */
export function entrySearchesFor(file: TaskFile, query: Selector): (part?: number) => EntrySearch {
  const searches = searchesFor([sourceKey(file.source), file.format, file.geometry, query]);
  const formatOf = (part: number): TaskFile['format'] => (isWoven(file) ? file.plan.parts[part]!.format : file.format);
  return (part = 0) =>
    (searches[part] ??= new EntrySearch(new Codec(formatOf(part)), file.geometry, query.parts?.[part] ?? query));
}

/** A range in pieces that the kernel has room for. */
export function* partsIn({ geometry }: TaskFile, { start, end }: Range): Generator<Range> {
  const length = partBlocks(geometry) * geometry.blockBytes;
  for (; start < end; start += length) yield { start, end: Math.min(end, start + length) };
}

/** Meets each selected entry of a text once, in a worker. */
export class EntryScan {
  readonly misfits: Misfits;
  /** Of the latest entry. Its window lasts until the next range is scanned. */
  walker!: EntryWalker;
  private readonly whole: BlockReader;
  private readonly searchOf: (part?: number) => EntrySearch;
  private reader: BlockReader;
  private share?: Share;

  /** @param query It has a test of entries. */
  constructor(
    private readonly file: TaskFile,
    query: Selector,
    readSync: ReadSync,
  ) {
    this.misfits = new Misfits(file.format, file.doubt);
    this.reader = this.whole = new BlockReader(readSync, file.size, this.misfits.inspect);
    this.searchOf = entrySearchesFor(file, query);
  }

  /** Which of a woven text's parts the latest entry lies in. */
  get part(): number {
    return this.share?.part ?? 0;
  }

  /**
   * For those that start in one of `partsIn`; in a woven text, one part's after another's. The headers of a table are none.
   * @param take If it finds the window too narrow, it is called again, so it should first read and then act.
   * @param takesRest An entry that starts before the range counts too, from its first line in there, which `take` is given.
   */
  forEach(range: Range, take: (lines: EntryLines, start: number) => void, takesRest = false): void {
    if (!isWoven(this.file)) return this.forEachIn(range, take, takesRest);
    const woven = WovenReader.behind(this.whole.readSync);
    // The encoding of a part is still in doubt until its bytes have been inspected as those of the whole.
    if (this.file.doubt) this.whole.read(range.start, range.end);
    for (const share of sharesOf(woven.runsIn(range))) {
      [this.share, this.reader] = [share, woven.readerOf(share.part)];
      this.forEachIn(share, take, takesRest);
    }
  }

  read(lines: EntryLines): Entry {
    return this.searchOf(this.part).read(this.reader, this.walker, lines);
  }

  /** In the whole text, for an index of the walker's window. */
  offsetOf(index: number): number {
    const own = this.walker.window.startOffset + index;
    const run = this.share && runAt(this.share.runs, 'from', own);
    return run ? own + run.offset - run.from : own;
  }

  private forEachIn(range: Range, take: (lines: EntryLines, start: number) => void, takesRest: boolean): void {
    const [search, { reader }] = [this.searchOf(this.part), this];
    let takenTo = -1;
    search.visit(reader, range, (stretch) => {
      const { walker, firstLine } = stretch;
      const { startOffset } = walker.window;
      const lowest = Math.max(takesRest ? 0 : firstLine, takenTo - startOffset) | 0;
      let end = 0;
      this.walker = walker;
      try {
        search.forEach(reader, stretch, (lines) => {
          if (lines.start < lowest || !search.hasSelectedLine(reader, walker, lines)) return;
          if (!walker.isHeader(lines)) take(lines, Math.max(lines.start, firstLine));
          ({ end } = lines);
        });
      } finally {
        if (end > 0) takenTo = startOffset + end;
      }
    });
  }
}
