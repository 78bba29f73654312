import type { Direction } from '#shared/range';
import type { Span } from '../lines/pieces';
import type { TextFile } from '../lines/text-file';
import { WindowReader } from '../source/byte-window';
import type { Search } from './search';

export interface ContextOptions {
  before: number;
  after: number;
  /** The order in which the matches come. */
  direction?: Direction;
  /** Context stops at this offset. */
  floor?: number;
  /** Context is the nearest of these lines, which include the matches. */
  among?: Search;
  signal?: AbortSignal;
}

/** Like `LineIndex.step`, but where context is taken from some lines alone, it counts only those. */
export async function stepLines(
  { lines }: TextFile,
  offset: number,
  count: number,
  { among, signal }: Pick<ContextOptions, 'among' | 'signal'>,
  reader?: WindowReader,
): Promise<number> {
  if (!among || count === 0) return lines.step(offset, count, signal, reader);
  const edge = await lines.step(offset, Number(count > 0), signal, reader);
  const found = await among.nearest(edge, count > 0 ? 1 : -1, Math.abs(count), signal);
  return found[Math.abs(count) - 1]?.start ?? (count > 0 ? among.text.size : 0);
}

/** Adds spans of context lines around matching lines. No line is given twice. */
export async function* withContext(
  text: TextFile,
  matches: AsyncIterable<Span[]>,
  options: ContextOptions,
): AsyncGenerator<Span[]> {
  const { before, after, direction = 1, floor = 0, among, signal } = options;
  if (before === 0 && after === 0) return yield* matches;
  const reader = new WindowReader(text.source);
  const forwards = direction > 0;

  /** The context on one side of a match, cut short at `limit`; in the order met. */
  const beside = async (match: Span, below: boolean, limit: number): Promise<Span[]> => {
    const edge = below ? match.end : match.start;
    if ((below ? after : before) === 0 || edge === limit) return [];
    if (among) {
      const found = await among.nearest(edge, below ? 1 : -1, below ? after : before, signal);
      const within = found.filter(({ start }) => (below ? start < limit : start >= limit));
      for (const span of within) {
        span.context = true;
        if (match.line) span.line ??= await text.lines.numberAt(span.start, signal);
      }
      return below === forwards ? within : within.reverse();
    }
    const far = await text.lines.step(edge, below ? after : -before, signal, reader);
    const start = below ? edge : Math.max(far, limit, floor);
    const end = below ? Math.min(far, limit) : edge;
    if (start >= end) return [];
    const line = match.line && (below ? match.line + 1 : match.line - (await linesIn(start, end)));
    return [{ start, end, line, context: true }];
  };
  const linesIn = async (start: number, end: number): Promise<number> => {
    let count = 0;
    for (; start < end; count++) start = await text.lines.step(start, 1, signal, reader);
    return count;
  };

  let last: Span | undefined;
  for await (const batch of matches) {
    // Small batches, so that a reader who wants one screen does not pay for a whole block of matches.
    for (let i = 0; i < batch.length; i += 32) {
      const spans: Span[] = [];
      for (const match of batch.slice(i, i + 32)) {
        if (last) spans.push(...(await beside(last, forwards, forwards ? match.start : match.end)));
        const given = last && (spans.at(-1)?.context ? spans.at(-1)! : last);
        spans.push(
          ...(await beside(match, !forwards, forwards ? (given?.end ?? 0) : (given?.start ?? Infinity))),
          match,
        );
        last = match;
      }
      yield spans;
    }
  }
  if (last) yield await beside(last, forwards, forwards ? Infinity : 0);
}
