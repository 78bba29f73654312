import { limits } from '#shared/limits';
import { WindowReader } from '../source/byte-window';
import type { TextFile } from './text-file';

/** The line that holds `offset`. Of a line past the limit it gives the part from the row at `offset` on. */
export async function readLineText(text: TextFile, offset: number): Promise<{ text: string; truncated: boolean }> {
  const { codec } = text;
  const reach = limits.detailsBytes;
  const reader = new WindowReader(text.source, 0);
  const window = await reader.cover(offset - reach - codec.margin, offset + reach + codec.margin);
  const index = Math.min(window.bytes.length, Math.max(offset, codec.format.dataStart) - window.startOffset);

  const floor = Math.max(index - reach, codec.origin(window));
  const lineStart = Math.max(codec.breaks.previous(window, floor, index), floor === codec.origin(window) ? floor : -1);
  const start = lineStart < 0 ? index : lineStart;
  const limit = Math.min(window.bytes.length, start + reach);
  const lineEnd = codec.breaks.next(window, start, limit);
  const cutShort = lineEnd < 0 && window.startOffset + limit < reader.size;
  const end =
    lineEnd >= 0 ? codec.breaks.endingStart(window, start, lineEnd) : cutShort ? codec.cutBefore(window, limit) : limit;
  return { text: codec.decode(window, start, end), truncated: lineStart < 0 || cutShort };
}
