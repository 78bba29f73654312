import { byteAtPercent, type Position } from '#shared/api/position';
import type { TextFile } from '../lines/text-file';
import { findTime, type TimeOptions } from '../log/find-time';

/**
 * An offset inside the line that a position names. For a percentage or a byte it is that very byte, which costs
 * nothing and lets the window land in the middle of a huge line; `locateLine` goes on to the line's start.
 */
export async function locate(
  text: TextFile,
  position: Position,
  signal?: AbortSignal,
  time?: TimeOptions,
): Promise<number> {
  const { size, format, lines } = text;
  if (size <= format.dataStart) return size;
  const inText = (offset: number): number => Math.max(format.dataStart, Math.min(size - 1, offset));
  switch (position.kind) {
    case 'percent':
      return inText(byteAtPercent(size, position.percent));
    case 'byte':
      return inText(position.byteOffset);
    case 'fromEnd':
      return lines.step(size - 1, 1 - position.lines, signal);
    case 'line':
      return inText(await lines.step(format.dataStart, position.lineNumber - 1, signal));
    case 'time':
      return inText(await findTime(text, position, time));
  }
}

export async function locateLine(
  text: TextFile,
  position: Position,
  signal?: AbortSignal,
  time?: TimeOptions,
): Promise<number> {
  return text.lines.step(await locate(text, position, signal, time), 0, signal);
}
