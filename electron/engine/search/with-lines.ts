import type { Direction } from '#shared/range';
import type { Span } from '../lines/pieces';
import type { TextFile } from '../lines/text-file';

export interface FurtherLines {
  /** Each lies in a line to add. They are in the order in which the matches come. */
  offsets: readonly number[];
  direction: Direction;
  /** Asked after the last match. Unless that was the last of all, the lines beyond it are left for later. */
  isExhausted?(): boolean;
  signal?: AbortSignal;
}

/** Puts further lines among matching ones. No line is given twice. */
export async function* withLines(
  { lines, size }: TextFile,
  matches: AsyncIterable<Span[]>,
  { offsets, direction, isExhausted, signal }: FurtherLines,
): AsyncGenerator<Span[]> {
  let next = 0;
  const isBefore = (span: Span | undefined): boolean =>
    next < offsets.length && (!span || (direction > 0 ? offsets[next]! < span.start : offsets[next]! >= span.end));
  const passOver = ({ start, end }: Span): void => {
    while (next < offsets.length && offsets[next]! >= start && offsets[next]! < end) next++;
  };
  /** One at a time, since each takes a read and the caller may want only the first. */
  async function* before(match?: Span): AsyncGenerator<Span[]> {
    while (isBefore(match)) {
      const offset = offsets[next++]!;
      if (offset >= size) continue;
      const start = await lines.step(offset, 0, signal);
      const line = await lines.knownNumberAt(start);
      const span = { start, end: await lines.step(offset, 1, signal), line };
      passOver(span);
      yield [span];
    }
  }

  for await (const batch of matches) {
    let given = 0;
    for (const [i, match] of batch.entries()) {
      if (isBefore(match)) {
        if (i > given) yield batch.slice(given, (given = i));
        yield* before(match);
      }
      passOver(match);
    }
    yield batch.slice(given);
  }
  if (isExhausted?.() ?? true) yield* before();
}
