import type { PatternInfo, Patterns, Sighting } from '#shared/api/summaries';
import { limits } from '#shared/limits';
import { LEVELS } from '#shared/log/level';
import { instantOf } from '#shared/log/timestamp';
import { patternFinder } from '../formats/pattern-tree';
import type { Kind, KnownPatterns } from './count-shapes';
import { groupShapes } from './group-shapes';

/** The kinds of entry that have been met, in bounded memory. */
export class Kinds {
  /** What workers can count by, once there have been too many shapes. */
  known?: KnownPatterns;
  /** The entries for which there was no room. */
  others = 0;
  /** By shape, or by pattern once there have been too many shapes. */
  private kinds = new Map<string, Kind>();
  private kindLike?: (shape: string) => Kind | undefined;
  /** No kind is added or joined any more, since a pattern might then stand for entries that were not counted for it. */
  private isFull = false;

  /** @param isInterleaved The parts are in the order of their times, and not one after another. */
  constructor(
    private readonly isInterleaved: boolean,
    private readonly most: number = limits.patterns,
  ) {}

  /** It takes the kind over. In place of a shape it may have a pattern that was `known`. */
  add(shape: string, kind: Kind): void {
    const known = this.kinds.get(shape) ?? this.kindLike?.(shape);
    if (known) this.join(known, kind);
    else if (this.isFull) this.others += kind.count;
    else if (this.kinds.set(shape, kind).size >= this.most) this.makeRoom();
  }

  summary(scale: number): Patterns {
    const scaled = (count: number): number => Math.round(count * scale);
    const patterns = [...(this.isFull ? this.kinds : this.grouped())]
      .sort(([, a], [, b]) => this.compare(a.first, b.first))
      .map(([pattern, { count, rank, first, last, bars }]): PatternInfo => {
        return { pattern, count: scaled(count), level: LEVELS[rank], first, last, bars };
      });
    return { patterns, others: scaled(this.others), isEstimate: scale > 1 };
  }

  private makeRoom(): void {
    const isCrowded = (): boolean => this.kinds.size > 0.75 * this.most;
    this.kinds = this.grouped();
    if (isCrowded()) this.kinds = this.grouped(true);
    this.isFull = isCrowded();
    const [patterns, kinds] = [[...this.kinds.keys()], [...this.kinds.values()]];
    const find = patternFinder(patterns);
    this.kindLike = (shape) => kinds[find(shape)];
    this.known = { patterns, areAll: this.isFull };
  }

  private grouped(isLoose = false): Map<string, Kind> {
    const kinds = [...this.kinds.values()];
    const groups = groupShapes([...this.kinds.keys()], isLoose).map(({ pattern, members }): [string, Kind] => {
      const [first, ...others] = members.map((index) => kinds[index]!) as [Kind, ...Kind[]];
      const sum = { ...first, bars: [...first.bars] };
      for (const other of others) this.join(sum, other);
      return [pattern, sum];
    });
    return new Map(groups);
  }

  private join(sum: Kind, { count, rank, first, last, bars }: Kind): void {
    sum.count += count;
    sum.rank = Math.max(sum.rank, rank);
    if (this.compare(first, sum.first) < 0) sum.first = first;
    if (this.compare(last, sum.last) > 0) sum.last = last;
    bars.forEach((own, i) => (sum.bars[i]! += own));
  }

  /** By their order in the text. */
  private compare(a: Sighting, b: Sighting): number {
    if (a.part === b.part) return a.offset - b.offset;
    return (this.isInterleaved && a.time && b.time && instantOf(a.time) - instantOf(b.time)) || a.part - b.part;
  }
}
