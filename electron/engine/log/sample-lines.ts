import { stripEscapes } from '#shared/text/escapes';
import type { TextFile } from '../lines/text-file';
import { ByteWindow } from '../source/byte-window';

export interface SampledLine {
  offset: number;
  /** As shown, and cut short if the line runs past the sample. */
  text: string;
}

/** A line that is cut short still shows its timestamp if this much of it is there. */
const LINE_HEAD_BYTES = 4096;

/** The lines that start from `from` and before `to`, in one read. */
export async function sampleLines(text: TextFile, from: number, to: number): Promise<SampledLine[]> {
  const { codec, size } = text;
  from = Math.max(Math.floor(from), codec.format.dataStart);
  to = Math.min(to, size);
  if (from >= to) return [];
  const startOffset = Math.max(0, from - codec.breaks.margin - 1);
  const window = new ByteWindow(
    await text.source.read(startOffset, Math.min(size, to + LINE_HEAD_BYTES) - startOffset),
    startOffset,
  );
  const { length } = window.bytes;

  const lines: SampledLine[] = [];
  let start = from - startOffset;
  if (!codec.startsLine(window, start)) start = codec.breaks.next(window, start, length);
  while (start >= 0 && startOffset + start < to) {
    const end = codec.breaks.next(window, start, length);
    const textEnd = end < 0 ? length : codec.breaks.endingStart(window, start, end);
    lines.push({ offset: startOffset + start, text: stripEscapes(codec.decode(window, start, textEnd)) });
    start = end;
  }
  return lines;
}
