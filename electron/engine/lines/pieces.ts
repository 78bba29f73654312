import { cancelled } from '#shared/errors';
import type { Range } from '#shared/range';
import { ByteWindow } from '../source/byte-window';
import type { TextFile } from './text-file';

/** A byte range of the text that starts on a character. */
export interface Span extends Range {
  /** The number of the line that it starts in, if it is wanted and known. */
  line?: number;
  /** Selected for its neighbour's sake. */
  context?: boolean;
}

/** Spans in file order, a batch at a time. */
export type Spans = AsyncIterable<Span[]> | Iterable<Span[]>;

/** A line, or as much of a long one as fits in a chunk. */
export interface Piece extends Span {
  text: string;
  ending: string;
  /** It is the first piece of its line, or of its span. */
  opens: boolean;
  /** It is the last piece of its line, or of its span. */
  closes: boolean;
}

/** A stretch of a span, cut at a line break if it has one and else at a character. */
export interface Chunk extends Span {
  window: ByteWindow;
  opens: boolean;
  closes: boolean;
}

/** Reads spans in chunks of bounded size. Spans that lie close together share a read. */
export async function* readChunks(text: TextFile, spans: Spans, signal?: AbortSignal): AsyncGenerator<Chunk[]> {
  const { codec } = text;
  // Room for a cut to move back and still advance.
  const chunkBytes = Math.max(text.geometry.blockBytes, 4 * text.geometry.rowBytes);
  for await (const batch of spans) {
    let window = new ByteWindow(Buffer.alloc(0), 0);
    let chunks: Chunk[] = [];
    for (const [i, span] of batch.entries()) {
      for (let start = span.start, opens = true; start < span.end;) {
        let end = Math.min(span.end, start + chunkBytes);
        if (end + (end < span.end ? codec.margin : 0) > window.endOffset) {
          if (chunks.length > 0) yield chunks;
          if (signal?.aborted) throw cancelled();
          chunks = [];
          let reach = end;
          for (let j = i + 1; j < batch.length && batch[j]!.end <= start + chunkBytes; j++) reach = batch[j]!.end;
          window = await readWithMargins(text, { start, end: reach });
        }
        const cut = cutChunk(text, window, { start, end }, span);
        end = cut.end;
        chunks.push({
          window,
          start,
          end,
          opens,
          closes: cut.closes,
          context: span.context,
          line: start === span.start ? span.line : undefined,
        });
        [start, opens] = [end, cut.closes];
      }
    }
    if (chunks.length > 0) yield chunks;
  }
}

/** Reads one span, the next chunk while the last is in use. A chunk's bytes last until the next but one is asked for. */
export async function* readThrough(text: TextFile, span: Span): AsyncGenerator<Chunk> {
  const { margin } = text.codec;
  const chunkBytes = Math.max(4 * text.geometry.blockBytes, 4 * text.geometry.rowBytes);
  const room = Math.min(chunkBytes, span.end - span.start) + 2 * margin;
  const buffers = [0, 1, 2].map(() => Buffer.allocUnsafe(room));
  let reads = 0;
  const read = (start: number): Promise<ByteWindow> => {
    const end = Math.min(span.end, start + chunkBytes);
    const reading = readWithMargins(text, { start, end }, buffers[reads++ % buffers.length]);
    // Its failure is thrown when its turn comes.
    reading.catch(() => undefined);
    return reading;
  };
  for (let { start, line } = span, opens = true, next = read(start); start < span.end; line = undefined) {
    const window = await next;
    const { end, closes } = cutChunk(text, window, { start, end: start + chunkBytes }, span);
    if (end < span.end) next = read(end);
    yield { window, start, end, opens, closes, line };
    [start, opens] = [end, closes];
  }
}

async function readWithMargins(
  { codec, source, size }: TextFile,
  { start, end }: Range,
  into?: Buffer,
): Promise<ByteWindow> {
  const [from, to] = [Math.max(0, start - codec.margin), Math.max(end, Math.min(size, end + codec.margin))];
  return new ByteWindow(await source.read(from, to - from, into), from);
}

/** Where a chunk that may fill a range ends. */
function cutChunk(
  { codec, geometry }: TextFile,
  window: ByteWindow,
  { start, end }: Range,
  span: Range,
): { end: number; closes: boolean } {
  if (end >= span.end) return { end: span.end, closes: true };
  const [from, to] = [start - window.startOffset, end - window.startOffset];
  const lastBreak = codec.breaks.previous(window, from, to);
  if (lastBreak >= 0) return { end: window.startOffset + lastBreak, closes: true };
  const cut = codec.cutBefore(
    window,
    Math.max(from + geometry.rowBytes, to - codec.endingBytes),
    geometry.rowBytes / 2,
  );
  return { end: window.startOffset + cut, closes: false };
}

/** Splits chunks into lines and decodes them. It numbers the lines on from the last chunk that had a number. */
export class PieceSplitter {
  private line?: number;

  constructor(private readonly text: TextFile) {}

  split(chunk: Chunk): Piece[] {
    const { codec } = this.text;
    const { window, context } = chunk;
    const pieces: Piece[] = [];
    const to = chunk.end - window.startOffset;
    this.line = chunk.line ?? this.line;
    for (let from = chunk.start - window.startOffset, opens = chunk.opens; from < to; opens = true) {
      const lineEnd = codec.breaks.next(window, from, to);
      const end = lineEnd < 0 ? to : lineEnd;
      const textEnd = lineEnd < 0 ? to : codec.breaks.endingStart(window, from, end);
      pieces.push({
        start: window.startOffset + from,
        end: window.startOffset + end,
        text: codec.decode(window, from, textEnd),
        ending: textEnd < end ? codec.endingText(end - textEnd) : '',
        opens,
        closes: lineEnd >= 0 || chunk.closes,
        line: this.line,
        context,
      });
      if (lineEnd >= 0 && this.line !== undefined) this.line++;
      from = end;
    }
    return pieces;
  }
}

export async function* readPieces(text: TextFile, spans: Spans, signal?: AbortSignal): AsyncGenerator<Piece[]> {
  const splitter = new PieceSplitter(text);
  for await (const chunks of readChunks(text, spans, signal)) yield chunks.flatMap((chunk) => splitter.split(chunk));
}
