import { clamp, type Direction, type Range } from '#shared/range';
import type { Span } from '../lines/pieces';
import { TallySum } from '../scan/tally';
import type { WovenText } from '../weave/woven-text';
import { BATCH_LINES, Search, type WalkOptions } from './search';
import type { Selector } from './selector';
import { wovenQuantiles, wovenSpread } from './woven-spread';

/** A walk looks at this many blocks of the woven text first, and then at ever more. No part is scanned beyond those. */
const FIRST_BLOCKS = 4;
const WIDENING = 4;
/** To find a line by itself costs as much as weaving this many blocks. */
const LINE_BLOCKS = 4;
const MOST_STRETCH_BLOCKS = 2048;

/** A query on a woven text. Each part is searched and counted by itself; only lines that are wanted get their place. */
export class WovenSearch extends Search {
  readonly tally: TallySum;

  constructor(
    override readonly text: WovenText,
    query: Selector,
    override readonly parts: readonly Search[],
  ) {
    super(text, query);
    this.tally = new TallySum(parts.map(({ tally }) => tally));
  }

  get countedBefore(): number {
    return this.tally.blocksLeft === 0 ? Infinity : 0;
  }

  /** The parts have been told. What is new is only where their lines lie. */
  invalidate(): void {
    this.tally.changed.notify();
  }

  async *lines(from: number, direction: Direction, options: WalkOptions): AsyncGenerator<Span[]> {
    const length = Math.min(options.expected ?? 1, BATCH_LINES);
    let spans: Span[] = [];
    for await (const line of this.walk(from, direction, options)) {
      if (line) spans.push({ ...line, line: await this.text.lines.knownNumberAt(line.start) });
      if (spans.length < (line ? length : 1)) continue;
      yield spans;
      spans = [];
    }
    if (spans.length > 0) yield spans;
  }

  spread(edges: readonly number[], signal?: AbortSignal): Promise<number[]> {
    return wovenSpread(this, edges, signal);
  }

  quantiles(signal?: AbortSignal): Promise<number[]> {
    return wovenQuantiles(this, signal);
  }

  async ordinal(offset: number, signal?: AbortSignal): Promise<number> {
    const { source, size, parts } = this.text;
    const { offsets } = await source.cutAt(Math.min(size, offset + 1));
    const before = this.parts.map(async (search, part) =>
      offsets[part]! > parts[part]!.start ? search.ordinal(offsets[part]! - 1, signal) : 0,
    );
    return (await Promise.all(before)).reduce((sum, count) => sum + count, 0);
  }

  /** They grow where the lines lie close together. */
  async *stretches(range: Range, signal?: AbortSignal): AsyncGenerator<Range> {
    const { blockBytes } = this.text.geometry;
    const release = this.tally.hold();
    try {
      for (let at = range.start, length = 0; at < range.end;) {
        let next: Range | undefined;
        for await (next of this.walk(at, 1, { signal, until: range.end })) if (next) break;
        if (!next) return;
        const isClose = next.start - at < LINE_BLOCKS * blockBytes;
        length = isClose ? clamp(4 * length, LINE_BLOCKS * blockBytes, MOST_STRETCH_BLOCKS * blockBytes) : 0;
        yield { start: next.start, end: (at = Math.min(range.end, Math.max(next.end, next.start + length))) };
      }
    } finally {
      release();
    }
  }

  /** The selected lines in the order met, with a gap before each wait that may be long. */
  private async *walk(from: number, direction: Direction, options: WalkOptions): AsyncGenerator<Range | undefined> {
    const { source, size, geometry } = this.text;
    const edge = clamp(options.until ?? direction * Infinity, 0, size);
    let stopped = false;
    const stopAtGap = (): boolean => (stopped ||= options.stopAtGap?.() ?? false);
    let at = Math.min(from, size);
    let near = await source.cutAt(at);
    for (let length = FIRST_BLOCKS * geometry.blockBytes; (edge - at) * direction > 0; length *= WIDENING) {
      at += direction * Math.min(length, Math.abs(edge - at));
      const far = await source.cutAt(at);
      const walks = this.parts.map((_, part) =>
        this.linesOf(part, near.offsets[part]!, direction, { ...options, stopAtGap, until: far.offsets[part] }),
      );
      const heads = await Promise.all(walks.map(async (walk) => (await walk.next()).value));
      for (let first; !stopped; heads[first] = (await walks[first]!.next()).value) {
        const places = heads.map((line) => (line ? line.start * direction : Infinity));
        if (!heads[(first = places.indexOf(Math.min(...places)))]) break;
        yield heads[first];
      }
      if (stopped) return;
      near = far;
      yield undefined;
    }
  }

  /** Those of one part from an offset of it and up to another, as they lie in the woven text. */
  private async *linesOf(
    part: number,
    from: number,
    direction: Direction,
    options: WalkOptions,
  ): AsyncGenerator<Range, undefined> {
    const { source } = this.text;
    for await (const spans of from === options.until ? [] : this.parts[part]!.lines(from, direction, options)) {
      for (const span of spans) {
        if (span.start >= options.until! === direction > 0) return;
        yield await source.placeLine(part, span);
      }
    }
  }
}
