import { copyBytes } from '../base/copy-bytes';
import type { Span } from '../lines/pieces';
import type { Selector } from '../search/selector';
import { strandAt } from '../weave/plan';
import type { WovenText } from '../weave/woven-text';
import { RECORD, type Excerpt, type LineStyle } from './excerpt';
import { Excerpts } from './excerpts';

// The selected lines of a merge, without weaving it: each part's are found as in a file of its own, and put in order by
// their entries' times. That is the merge's own order wherever stamps rise. It gives lines no number and no offset.

/** Less is woven in a moment. With more parts, their batches would take too much memory. */
const WORTH = { bytes: 32 * 1024 * 1024, parts: 32 };
const BATCH_BYTES = 256 * 1024;

export interface ByTimeOptions {
  style: LineStyle;
  /** What goes before each line of each part. */
  labels?: Buffer[];
  /** For each part, how many lines have been given. Those are passed over, and it is counted on. */
  given: number[];
}

/** Whole lines, which last until the next are asked for; or one line that is too long for a worker. */
export type Timely = Buffer | { part: number; line: Span };

interface Cursor {
  part: number;
  excerpts: AsyncGenerator<Excerpt>;
  excerpt: Excerpt;
  index: number;
  time: number;
  toPass: number;
}

/** It is one band, with every part in it. */
export function suitsByTime({ size, parts, isInterleaved, source }: WovenText): boolean {
  return isInterleaved && size > WORTH.bytes && parts.length <= WORTH.parts && source.plan.rows === parts.length;
}

export async function* byTime(text: WovenText, query: Selector, options: ByTimeOptions): AsyncGenerator<Timely> {
  const { plan } = text.source;
  const { style, given } = options;
  const all = text.parts.map(({ log }, part): Cursor => {
    const strand = strandAt(plan, part);
    const excerpts = new Excerpts({ style, recorded: true, timing: plan.timings[strand.timing], batchesAhead: 2 });
    const lines = excerpts.of(log.text, query.parts![part]!, strand);
    return { part, excerpts: lines, excerpt: strand, index: 0, time: 0, toPass: (given[part] ??= 0) };
  });
  const advance = async (cursor: Cursor): Promise<Cursor[]> => {
    const next = await cursor.excerpts.next();
    return next.done ? [] : [Object.assign(cursor, { excerpt: next.value, index: 0, time: next.value.times![0]! })];
  };
  const batch = new Batch(options);
  try {
    for (let open = (await Promise.all(all.map(advance))).flat(); open.length > 0;) {
      const spent = batch.fill(open);
      if (batch.length > 0) yield batch.take();
      if (!spent) continue;
      if (!spent.excerpt.made && spent.toPass-- <= 0) {
        given[spent.part]!++;
        yield { part: spent.part, line: spent.excerpt };
      }
      if ((await advance(spent)).length === 0) open = open.filter((cursor) => cursor !== spent);
    }
  } finally {
    await Promise.allSettled(all.map(({ excerpts }) => excerpts.return(undefined)));
  }
}

class Batch {
  length = 0;
  private bytes = Buffer.allocUnsafe(2 * BATCH_BYTES);

  constructor(private readonly options: ByTimeOptions) {}

  /** Takes lines until it is full, or until a cursor has no more that a worker has made, which it then gives. */
  fill(open: Cursor[]): Cursor | undefined {
    const { labels, given } = this.options;
    while (this.length < BATCH_BYTES) {
      let first = open[0]!;
      for (const cursor of open) if (cursor.time < first.time) first = cursor;
      const { made, times } = first.excerpt;
      if (!made) return first;
      const at = first.index++ * RECORD.length + RECORD.textEnd;
      const { text, records, baseText } = made;
      if (first.toPass-- <= 0) {
        if (labels) this.add(labels[first.part]!);
        this.add(
          text.subarray(at < RECORD.length ? 0 : records[at - RECORD.length]! - baseText, records[at]! - baseText),
        );
        given[first.part]!++;
      }
      if (first.index === times!.length) return first;
      first.time = times![first.index]!;
    }
    return undefined;
  }

  take(): Buffer {
    const taken = this.bytes.subarray(0, this.length);
    this.length = 0;
    return taken;
  }

  private add(bytes: Buffer): void {
    const length = this.length + bytes.length;
    if (length > this.bytes.length) this.bytes = Buffer.concat([this.bytes], length);
    copyBytes(bytes, this.bytes, this.length);
    this.length = length;
  }
}
