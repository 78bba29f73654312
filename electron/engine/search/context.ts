import type { Direction } from '#shared/range';
import type { Span } from '../lines/pieces';
import type { TextFile } from '../lines/text-file';
import { WindowReader } from '../source/byte-window';

export interface ContextOptions {
  before: number;
  after: number;
  /** The order in which the matches come. */
  direction?: Direction;
  /** Context stops at this offset. */
  floor?: number;
  /** Context stops before this offset. */
  ceiling?: number;
  signal?: AbortSignal;
}

/** Adds spans of context lines around matching lines. No line is given twice. */
export async function* withContext(
  text: TextFile,
  matches: AsyncIterable<Span[]>,
  options: ContextOptions,
): AsyncGenerator<Span[]> {
  const { before, after, direction = 1, floor = 0, ceiling = Infinity, signal } = options;
  if (before === 0 && after === 0) return yield* matches;
  const reader = new WindowReader(text.source);
  const forwards = direction > 0;

  /** The context on one side of a match, cut short at `limit`. */
  const beside = async (match: Span, below: boolean, limit: number): Promise<Span[]> => {
    const edge = below ? match.end : match.start;
    if ((below ? after : before) === 0 || edge === limit) return [];
    const far = await text.lines.step(edge, below ? after : -before, signal, reader);
    const start = below ? edge : Math.max(far, limit, floor);
    const end = below ? Math.min(far, limit, ceiling) : edge;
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
