import type { Range } from '#shared/range';
import type { BlockReader } from '../scan/block-reader';
import type { TaskFile } from '../scan/task';
import { Codec } from '../text/codec';
import { sharesOf, wovenRange } from '../weave/runs';
import { WovenReader } from '../weave/woven-reader';
import { BlockSearch } from './block-search';
import { LineList } from './line-list';
import type { Selector } from './selector';

/** Selects the entries of a woven text, in a worker. Each is judged in its own part, by that part's format. */
export class WovenBlockSearch extends BlockSearch {
  private readonly searches: BlockSearch[] = [];

  constructor(
    { format, geometry }: TaskFile,
    private readonly selectors: Selector,
  ) {
    super(new Codec(format), geometry, selectors);
  }

  override select(reader: BlockReader, { start, end }: Range): LineList {
    const woven = WovenReader.behind(reader.readSync);
    const { plan, geometry } = woven.file;
    const lines: (Range & { mark: number })[] = [];
    for (const share of sharesOf(woven.runsIn({ start, end: Math.min(end, reader.size) }))) {
      const { part } = share;
      const search = (this.searches[part] ??= new BlockSearch(
        new Codec(plan.parts[part]!.format),
        geometry,
        this.selectors.parts![part]!,
      ));
      const list = search.select(woven.readerOf(part), share);
      for (let i = 0; i < list.length; i++) {
        const line = wovenRange(share, { start: list.startOf(i), end: list.endOf(i) });
        lines.push({ start: line.start, end: line.end, mark: list.markOf(i) });
      }
      this.limited ||= search.limited;
    }
    reader.forget();
    this.reader = reader;
    const list = new LineList(start);
    for (const line of lines.sort((a, b) => a.start - b.start)) list.add(line.start, line.end, line.mark);
    return list;
  }
}
