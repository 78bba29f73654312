import { clockOf, type LogFormat } from '#shared/log/format';
import type { Range } from '#shared/range';
import { BlockReader } from '../scan/block-reader';
import { partInBlock, scanInOrder } from '../scan/in-order';
import type { Task } from '../scan/task';
import type { ReadSync } from '../source/source-reader';
import { Codec } from '../text/codec';
import { BlockEntries } from './block-entries';
import type { Log, LogParts } from './log';
import { timeLike, type Moment } from './resolve-time';

export interface NearestTimeTask extends Task {
  kind: 'nearestTime';
  format: LogFormat;
  target: Moment;
  range: Range;
  blocks: number[];
}

interface Found {
  offset: number;
  time: number;
}

export interface ScanControl {
  signal?: AbortSignal;
  onProgress?: (progress: number) => void;
}

/** A worker's side of `scanForTime`. */
export function nearestTime(
  { file, format, target, range, blocks }: NearestTimeTask,
  readSync: ReadSync,
): Found | undefined {
  const reader = new BlockReader(readSync, file.size);
  const entries = new BlockEntries(new Codec(file.format), file.geometry, format);
  const clock = clockOf(format)!;
  let best: Found | undefined;
  for (const block of blocks) {
    entries.visit(reader, partInBlock(range, block, file.geometry.blockBytes), ({ walker, firstLine, lastLine }) => {
      for (let at = firstLine; at <= lastLine;) {
        const lines = walker.entryAt(at);
        const stamp = lines.start === at ? entries.read(reader, walker, lines).stamp : undefined;
        const time = stamp ? timeLike(target, stamp, clock) : NaN;
        if (time >= target.time && time < (best?.time ?? Infinity))
          best = { offset: walker.window.startOffset + at, time };
        at = lines.last.cut ? Infinity : lines.end;
      }
    });
  }
  return best;
}

/** The earliest entry in a range that is at or after a time, whatever their order; of equals, the first in the file. */
export async function scanForTime(
  log: Log,
  target: Moment,
  range: Range,
  { signal, onProgress }: ScanControl,
): Promise<Found | undefined> {
  if (log.parts) return scanParts(log.parts, target, { signal, onProgress });
  const { text } = log;
  const task = {
    kind: 'nearestTime',
    file: text.forTask(),
    format: await log.format(),
    target,
    range,
    usesPattern: true,
  } as const;
  let best: Found | undefined;
  for await (const { result } of scanInOrder(text, {
    range,
    signal,
    run: (blocks, stop) => text.run<Found | undefined>({ ...task, blocks } as NearestTimeTask, { signal: stop }),
    onProgress: (offset) => onProgress?.((offset - range.start) / (range.end - range.start)),
  })) {
    if (result && result.time < (best?.time ?? Infinity)) best = result;
    if (best?.time === target.time) break;
  }
  return best;
}

async function scanParts(
  parts: LogParts,
  target: Moment,
  { signal, onProgress }: ScanControl,
): Promise<Found | undefined> {
  let best: Found | undefined;
  for (const [part, log] of parts.logs.entries()) {
    const own = parts.momentIn(part, target);
    const control = { signal, onProgress: (share: number) => onProgress?.((part + share) / parts.logs.length) };
    const found =
      clockOf(await log.format()) && (await scanForTime(log, own, { start: 0, end: log.text.size }, control));
    const offset = found && (await parts.offsetOf(part, found.offset));
    if (offset === undefined) continue;
    const time = found!.time - own.time + target.time;
    if (!best || (time - best.time || offset - best.offset) < 0) best = { offset, time };
  }
  return best;
}
