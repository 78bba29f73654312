import { detectClock, inOrder } from '#shared/log/detect-clock';
import type { TimePoint, Timeline } from '#shared/log/timeline';
import { readStamp, type Clock } from '#shared/log/timestamp';
import type { TextFile } from '../lines/text-file';
import { FileSource } from '../source/file-source';
import { sampleLines, type SampledLine } from './sample-lines';

const SAMPLE_BYTES = 4096;
/** Each format is tried on this many lines at most, spread over the samples. */
const DETECTION_LINES = 300;

export function timePoints(lines: readonly SampledLine[], clock: Clock): TimePoint[] {
  return lines.flatMap(({ offset, text }) => {
    const stamp = readStamp(text, clock);
    return stamp ? [{ offset, time: stamp.time }] : [];
  });
}

/** Up to `count` items, evenly spread, with the first and the last among them. */
function spread<T>(items: readonly T[], count: number): T[] {
  if (items.length <= count) return [...items];
  return Array.from({ length: count }, (_, i) => items[Math.round((i * (items.length - 1)) / (count - 1))]!);
}

/** Learns a log's clock and the course of its time from `samples` small reads. Nothing if it has no timestamps. */
export async function sampleTimeline(
  text: TextFile,
  samples: number,
  dayFirst?: boolean,
): Promise<Timeline | undefined> {
  const { size, source } = text;
  const small = size <= samples * SAMPLE_BYTES * 4;
  // The ends get more, since a banner or a last stack trace can be long.
  const read = (i: number): Promise<SampledLine[]> => {
    const length = i === 0 || i === samples - 1 ? 4 * SAMPLE_BYTES : SAMPLE_BYTES;
    const from = ((size - length) * i) / (samples - 1);
    return sampleLines(text, from, from + length);
  };
  const lines = small
    ? await sampleLines(text, 0, size)
    : (await Promise.all(Array.from({ length: samples }, (_, i) => read(i)))).flat();

  const modifiedAt = source instanceof FileSource ? Number(source.stats.mtimeMs) : Date.now();
  const texts = [...lines.slice(0, 20), ...spread(lines.slice(20), DETECTION_LINES)].map((line) => line.text);
  const clock = detectClock(texts, modifiedAt, dayFirst);
  const points = clock ? spread(timePoints(spread(lines, 32 * samples), clock), 4 * samples) : [];
  if (!clock || points.length === 0) return undefined;

  const ordered = inOrder(points.map((point) => point.time));
  // The median of three neighbours removes a lone stray, and the running maximum removes slight disorder.
  let latest = -Infinity;
  const rising = points.map(({ offset, time }, i) => {
    const around = [points[i - 1]?.time ?? time, time, points[i + 1]?.time ?? time].sort((a, b) => a - b);
    return { offset, time: (latest = Math.max(latest, around[1]!)) };
  });
  return { clock, ordered, points: rising };
}
