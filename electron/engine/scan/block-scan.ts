import type { Direction, Range } from '#shared/range';
import { Notifier } from '../base/notifier';
import { BlockCounts } from './block-counts';
import type { Tally } from './tally';
import type { Counts, TaskRunner } from './task';

/** A batch grows until it takes about this long: enough to hide the cost of a message, too short to hold up a jump. */
const BATCH_MS = 10;
const MIN_BATCH = 4;
const MAX_BATCH = 1024;

interface Batch extends Range {
  /** Blocks of the batch that changed on disk after it was sent. */
  stale: Range[];
  controller: AbortController;
}

interface Demand {
  block: number;
  direction: Direction;
}

export type CountBlocks = (blocks: number[], signal: AbortSignal) => Promise<Counts>;

/**
 * Fills in a count for each block, in parallel. It works where someone is waiting first, and then from the start of
 * the file for as long as it is held. The line index and every search are one of these.
 */
export class BlockScan implements Tally {
  readonly counts = new BlockCounts();
  readonly changed = new Notifier();
  failure?: unknown;
  limited = false;
  private closed = false;
  private holds = 0;
  private batchSize = MIN_BATCH;
  private openBlock?: number;
  private readonly batches = new Set<Batch>();
  private readonly demands = new Set<Demand>();

  constructor(
    private readonly countBlocks: CountBlocks,
    private readonly blockBytes: number,
    private readonly runner: Pick<TaskRunner, 'size' | 'batchMs'>,
    size: number,
    /** A block's count depends on this many blocks on both sides of it. */
    private readonly reach = 0,
  ) {
    this.counts.resize(Math.ceil(size / blockBytes));
  }

  get total(): number {
    return this.counts.total;
  }

  get blocks(): number {
    return this.counts.length;
  }

  get blocksLeft(): number {
    return this.counts.length - this.counts.knownBlocks;
  }

  get progress(): number {
    return this.counts.length === 0 ? 1 : this.counts.knownBlocks / this.counts.length;
  }

  get inUse(): boolean {
    return this.holds > 0 || this.demands.size > 0;
  }

  hold(): () => void {
    this.holds++;
    this.pump();
    return () => {
      this.holds--;
      this.pump();
    };
  }

  /** Like `BlockCounts.seek`, but it scans the blocks that it needs and waits for them. */
  async seek(
    from: number,
    direction: Direction,
    wanted: number,
    signal?: AbortSignal,
  ): Promise<{ block: number; left: number }> {
    let found = { block: from, left: wanted };
    await this.advance(direction, signal, () => (found = this.counts.seek(found.block, direction, found.left)).block);
    return found;
  }

  /** Scans in `direction` until `step`, called after each advance, gives a known block or one outside the file. */
  async advance(direction: Direction, signal: AbortSignal | undefined, step: () => number): Promise<void> {
    const demand = { block: step(), direction };
    try {
      while (demand.block >= 0 && demand.block < this.counts.length && !this.counts.isKnown(demand.block)) {
        if (this.failure) throw this.failure;
        this.demands.add(demand);
        this.pump();
        await this.changed.after(this.changed.count, signal);
        demand.block = step();
      }
    } finally {
      if (this.demands.delete(demand)) this.pump();
    }
  }

  complete(signal?: AbortSignal): Promise<void> {
    return this.completeBefore(this.counts.length, signal);
  }

  /** Waits until every block before `block` is known. */
  completeBefore(block: number, signal?: AbortSignal): Promise<void> {
    return this.advance(1, signal, () => (this.counts.firstUnknown < block ? this.counts.firstUnknown : -1));
  }

  /** The bytes in `range` have changed, and the file now has `size` bytes. */
  invalidate(range: Range, size: number): void {
    const { blockBytes, reach, openBlock } = this;
    const stale = {
      start: Math.max(0, Math.floor(range.start / blockBytes) - reach),
      end: Math.ceil(range.end / blockBytes) + 1 + reach,
    };
    this.counts.resize(Math.ceil(size / blockBytes));
    this.counts.forget(stale.start, stale.end);
    if (openBlock !== undefined) this.counts.forget(Math.max(0, openBlock - reach), openBlock + 1);
    for (const batch of this.batches) batch.stale.push(stale);
    this.changed.notify();
    this.pump();
  }

  retry(): void {
    if (!this.closed) this.failure = undefined;
    this.pump();
  }

  close(reason: unknown): void {
    this.closed = true;
    this.failure = reason;
    this.pump();
    this.changed.notify();
  }

  private pump(): void {
    if (this.failure || !this.inUse) {
      for (const batch of this.batches) batch.controller.abort();
      this.batches.clear();
      return;
    }
    // One more than there are workers, so that the next batch is already in the queue when a worker comes free.
    for (let range; this.batches.size <= this.runner.size && (range = this.nextRange());) void this.runBatch(range);
  }

  private nextRange(): Range | undefined {
    const free = (block: number): boolean =>
      block >= 0 && block < this.counts.length && !this.counts.isKnown(block) && !this.batchOf(block);
    const demands = [...this.demands].reverse();
    if (this.holds > 0) demands.push({ block: this.counts.firstUnknown, direction: 1 });

    for (const { block: from, direction } of demands) {
      let first = from;
      for (let batch; !free(first) && first >= 0 && first < this.counts.length;) {
        batch = this.batchOf(first);
        if (batch) first = direction > 0 ? batch.end : batch.start - 1;
        else first = this.counts.seek(first, direction, Infinity).block;
      }
      if (!free(first)) continue;
      let last = first;
      while (Math.abs(last - first) + 1 < this.batchSize && free(last + direction)) last += direction;
      return { start: Math.min(first, last), end: Math.max(first, last) + 1 };
    }
    return undefined;
  }

  private batchOf(block: number): Batch | undefined {
    for (const batch of this.batches) if (block >= batch.start && block < batch.end) return batch;
    return undefined;
  }

  private async runBatch(range: Range): Promise<void> {
    const batch: Batch = { ...range, stale: [], controller: new AbortController() };
    const blocks = Array.from({ length: range.end - range.start }, (_, i) => range.start + i);
    // The first use of `performance` would cost as much as scanning 100 MB.
    const startedAt = process.uptime();
    this.batches.add(batch);
    try {
      const result = await this.countBlocks(blocks, batch.controller.signal);
      if (!this.batches.has(batch)) return;
      this.record(batch, result);
      // The time includes a turn in the queue, which about doubles it.
      const fitting = (blocks.length * 2 * (this.runner.batchMs ?? BATCH_MS)) / ((process.uptime() - startedAt) * 1000);
      // The last batches are short, so that all threads finish together.
      const share = this.blocksLeft / (4 * (this.runner.size + 1));
      this.batchSize = Math.ceil(Math.max(MIN_BATCH, Math.min(MAX_BATCH, fitting, share, this.batchSize * 4)));
    } catch (error) {
      if (!this.batches.has(batch)) return;
      this.failure = error;
    }
    this.batches.delete(batch);
    this.changed.notify();
    this.pump();
  }

  private record({ start, stale }: Batch, { counts, openBlock, limited }: Counts): void {
    this.limited ||= limited ?? false;
    this.openBlock = openBlock ?? this.openBlock;
    counts.forEach((count, i) => {
      const block = start + i;
      const open = openBlock !== undefined && block <= openBlock && block >= openBlock - this.reach;
      const outdated = stale.some((range) => open || (block >= range.start && block < range.end));
      if (!outdated && block < this.counts.length) this.counts.set(block, count);
    });
  }
}
