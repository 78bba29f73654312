import type { Level } from '#shared/log/level';
import type { LevelSpread } from '#shared/log/timeline';
import type { Log } from './log';
import { SAMPLE_BYTES, sampleLines } from './sample-lines';

export type LevelEstimate = Pick<LevelSpread, 'errors' | 'warnings'>;

/** Fewer of a level than this in one sample may be chance, and must not look like a burst. */
const TELLING_COUNT = 3;

interface Sample {
  /** Of the sample, and of the part that it stands for. */
  bytes: number;
  partBytes: number;
  levels: (Level | undefined)[];
}

/** The samples that say too little by themselves share their mean. */
function scaleUp(samples: readonly Sample[], level: Level): number[] {
  const counts = samples.map(({ levels }) => levels.filter((other) => other === level).length);
  let [pooled, pooledBytes] = [0, 0];
  counts.forEach((count, i) => {
    if (count < TELLING_COUNT) [pooled, pooledBytes] = [pooled + count, pooledBytes + samples[i]!.bytes];
  });
  return samples.map(({ bytes, partBytes }, i) => {
    const count = counts[i]!;
    if (bytes === partBytes) return count;
    return Math.round(partBytes * (count < TELLING_COUNT ? pooled / (pooledBytes || 1) : count / bytes));
  });
}

/** Guesses the errors and warnings between some edges, from the middle of each part. */
export async function estimateLevels(log: Log, edges: readonly number[], signal?: AbortSignal): Promise<LevelEstimate> {
  const samples: Sample[] = [];
  // One read at a time, so that a request for rows waits for no more than that.
  for (const [i, end] of edges.slice(1).entries()) {
    signal?.throwIfAborted();
    const partBytes = Math.max(0, end - edges[i]!);
    const bytes = i % log.thrift === 0 ? Math.min(partBytes, 2 * SAMPLE_BYTES) : 0;
    const from = edges[i]! + Math.floor((partBytes - bytes) / 2);
    samples.push({ bytes, partBytes, levels: await log.levelsOf(await sampleLines(log.text, from, from + bytes)) });
  }
  return { errors: scaleUp(samples, 'error'), warnings: scaleUp(samples, 'warning') };
}
