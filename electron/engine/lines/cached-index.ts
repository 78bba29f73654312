import type { BlockScan } from '../scan/block-scan';
import type { StampedSource } from '../source/byte-source';
import type { IndexCache, OtherCounts } from './index-cache';
import type { TextFile } from './text-file';

/** A smaller file is scanned faster than its entry is checked. */
const MIN_BLOCKS = 4;
/** While a file grows, its entry is written again only after this many more blocks, and on closing. */
const RESAVE_BLOCKS = 4096;

/** Ties one scan of a file to the cache: that of its line index, or one that fills in other counts. */
export class CachedIndex {
  private cache?: IndexCache;
  private loading?: Promise<void>;
  private saving: Promise<void> = Promise.resolve();
  private storedBlocks = 0;
  private editsAtSave = 0;

  /** @param others Each has an entry of its own. A block is taken from the cache only if all of them have it. */
  constructor(
    private readonly folder: string,
    private readonly text: TextFile,
    private readonly source: StampedSource,
    private readonly scan: BlockScan = text.lines.scan,
    private readonly others: readonly (OtherCounts | undefined)[] = [undefined],
  ) {}

  /** For another scan of the same file. */
  beside(scan: BlockScan, others: readonly OtherCounts[]): CachedIndex {
    return new CachedIndex(this.folder, this.text, this.source, scan, others);
  }

  load(): Promise<void> {
    return (this.loading ??= this.loadOnce());
  }

  save(): Promise<void> {
    this.saving = this.saving.then(async () => {
      const { cache, text, source } = this;
      if (!cache || this.scan.counts.length < MIN_BLOCKS) return;
      if (this.editsAtSave !== text.edits) this.storedBlocks = 0;
      this.editsAtSave = text.edits;
      const stored: number[] = [];
      for (const other of this.others) stored.push(await cache.save(text, source, this.storedBlocks, other));
      this.storedBlocks = Math.min(...stored);
    });
    return this.saving;
  }

  private async loadOnce(): Promise<void> {
    const { counts, changed } = this.scan;
    const { IndexCache } = await import('./index-cache');
    this.cache = new IndexCache(this.folder);
    if (counts.length >= MIN_BLOCKS) await this.fill(this.cache);
    let nextSaveAt = MIN_BLOCKS;
    changed.subscribe(() => {
      if (!counts.complete || counts.length < nextSaveAt) return;
      nextSaveAt = counts.length + RESAVE_BLOCKS;
      void this.save();
    });
  }

  private async fill(cache: IndexCache): Promise<void> {
    const { text, source, scan, others } = this;
    const { edits } = text;
    const entries = await Promise.all(others.map((other) => cache.load(text, source, other?.key)));
    if (edits !== text.edits) return;
    this.storedBlocks = Math.min(...entries.map((entry) => entry?.length ?? 0));
    entries.forEach((entry, i) => {
      const { counts } = others[i] ?? scan;
      entry?.subarray(0, this.storedBlocks).forEach((count, block) => counts.set(block, count));
    });
    scan.changed.notify();
  }
}
