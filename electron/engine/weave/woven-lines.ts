import { LineIndex } from '../lines/line-index';
import type { TextFile } from '../lines/text-file';
import { TallySum } from '../scan/tally';
import type { WindowReader } from '../source/byte-window';
import type { WovenSource } from './woven-source';

/** A step of more lines than this is found by their numbers, and not by weaving all that lies between. */
const FAR_LINES = 20_000;
/** As after an append, a short wait for the parts' last blocks spares the gutter a flicker. */
const NEAR = { blocks: 64, ms: 12 };

/** The lines of a woven text. Those before an offset are the sum of those before it in each part, by the part's own index. */
export class WovenLines extends LineIndex {
  override readonly tally: TallySum;
  /** For each part, the last offset that was asked about, with the line breaks from where it joins up to there. */
  private readonly lastAsked: { offset: number; breaks: number }[] = [];

  /** @param starts Where each part joins. */
  constructor(
    private readonly text: TextFile & { source: WovenSource },
    private readonly parts: readonly LineIndex[],
    private readonly starts: readonly number[],
  ) {
    super(text.source, text.codec, text.lines.scan, text.geometry.blockBytes);
    this.tally = new TallySum(parts.map(({ tally }) => tally));
  }

  override get exactBefore(): number {
    return this.tally.blocksLeft === 0 ? this.text.size + 1 : 0;
  }

  override async knownNumberAt(offset: number): Promise<number | undefined> {
    const { tally } = this;
    if (tally.inUse && tally.blocksLeft > 0 && tally.blocksLeft < NEAR.blocks)
      await tally.complete(AbortSignal.timeout(NEAR.ms)).catch(() => undefined);
    return (await this.sumAt(offset, async (lines, at) => (await lines.knownNumberAt(at)) ?? NaN)) || undefined;
  }

  override numberAt(offset: number, signal?: AbortSignal): Promise<number> {
    return this.sumAt(offset, (lines, at) => lines.numberAt(at, signal));
  }

  override async lineCount(signal?: AbortSignal): Promise<number> {
    await this.tally.complete(signal);
    return super.lineCount(signal);
  }

  override async step(offset: number, lines: number, signal?: AbortSignal, reader?: WindowReader): Promise<number> {
    if (Math.abs(lines) <= FAR_LINES) return super.step(offset, lines, signal, reader);
    const { size, geometry } = this.text;
    const wanted = (await this.numberAt(Math.min(offset, size), signal)) + lines;
    // The line starts after `low`, and by `high`. Going out from the start indexes little more than lies before it.
    let [low, high] = [0, size];
    for (let reach = geometry.blockBytes; high - low > geometry.blockBytes; reach *= 2) {
      const middle = Math.min(low + reach, Math.floor((low + high) / 2));
      if ((await this.numberAt(middle, signal)) < wanted) low = middle;
      else high = middle;
    }
    return super.step(low, wanted - (await this.numberAt(low, signal)), signal, reader);
  }

  /** NaN if a part does not know. */
  private async sumAt(
    offset: number,
    numberIn: (lines: LineIndex, offset: number) => Promise<number>,
  ): Promise<number> {
    const { lastAsked, starts } = this;
    const { source, geometry } = this.text;
    const { offsets, pads } = await source.cutAt(offset);
    const breaksIn = async (lines: LineIndex, part: number): Promise<number> => {
      const [start, at] = [starts[part]!, offsets[part]!];
      const last = lastAsked[part] ?? { offset: start, breaks: 0 };
      const isNear = Math.abs(at - last.offset) <= geometry.blockBytes / 8;
      const breaks = isNear
        ? last.breaks + (await lines.breaksBetween(last.offset, at)) - (await lines.breaksBetween(at, last.offset))
        : (await numberIn(lines, at)) - (await numberIn(lines, start));
      if (!Number.isNaN(breaks)) lastAsked[part] = { offset: at, breaks };
      return breaks;
    };
    return (await Promise.all(this.parts.map(breaksIn))).reduce((sum, breaks) => sum + breaks, 1 + pads);
  }
}
