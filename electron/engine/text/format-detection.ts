import { limits } from '#shared/limits';
import type { DetectedFormat, Doubt, FormatChoice } from '#shared/text/format';
import type { ByteSource } from '../source/byte-source';
import { detectFormat } from './detect-format';
import { STRETCH_BYTES, STRETCH_MARGIN } from './misfits';

/** How many samples there may be before each level of doubt gives way to the next, so that damage cannot use up all. */
const BUDGETS: [Doubt['level'], number][] = [
  ['open', limits.encodingSamples * 0.625],
  ['firm', limits.encodingSamples - 4],
  ['wide', limits.encodingSamples],
];

/** What has been seen of one content, so that its format can be detected again when there is more to go by. */
export class FormatDetection {
  private sizeAtDetection = 0;
  private budget = 0;
  /** Samples taken where a reader met news, by the number of their stretch. */
  private readonly witnesses = new Map<number, { bytes: Buffer; end: number }>();

  constructor(readonly choice: FormatChoice) {}

  async detect(source: ByteSource): Promise<DetectedFormat> {
    const witnesses = [...this.witnesses.values()].map(({ bytes }) => bytes);
    this.sizeAtDetection = source.size;
    const format = await detectFormat(source, this.choice, witnesses);
    const from = BUDGETS.findIndex(([level]) => level === format.doubt?.level);
    const [level, budget = 0] = BUDGETS.find(([, most], i) => from >= 0 && i >= from && witnesses.length < most) ?? [];
    this.budget = budget;
    return { ...format, doubt: level && { ...format.doubt, level }, mixedWith: format.mixedWith };
  }

  /** A guess made from little text is made again each time that the text has doubled. */
  isOutgrown(source: ByteSource): boolean {
    return source.size >= 2 * this.sizeAtDetection;
  }

  /** Takes samples at the offsets that `Misfits` found, and returns whether any of them is new. */
  async sample(source: ByteSource, misfits: readonly number[]): Promise<boolean> {
    const origin = this.choice.headerSize ?? 0;
    let news = false;
    for (const offset of misfits) {
      const stretch = Math.floor(offset / STRETCH_BYTES);
      const known = this.witnesses.get(stretch);
      if (known ? offset < known.end : this.witnesses.size >= this.budget) continue;
      const start = Math.max(origin, stretch * STRETCH_BYTES - STRETCH_MARGIN + (origin % 4));
      const end = Math.min(source.size, (stretch + 1) * STRETCH_BYTES + STRETCH_MARGIN);
      if (start >= end) continue;
      this.witnesses.set(stretch, {
        bytes: await source.read(start, end - start),
        end: Math.min(end, (stretch + 1) * STRETCH_BYTES),
      });
      news = true;
    }
    return news;
  }
}
