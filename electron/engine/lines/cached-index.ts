import type { FileSource } from '../source/file-source';
import type { IndexCache } from './index-cache';
import type { TextFile } from './text-file';

/** A smaller file is scanned faster than its entry is checked. */
const MIN_BLOCKS = 4;
/** While a file grows, its entry is written again only after this many more blocks, and on closing. */
const RESAVE_BLOCKS = 4096;

/** Ties one file's line index to its entry in the cache. */
export class CachedIndex {
  private cache?: IndexCache;
  private loading?: Promise<void>;
  private saving: Promise<void> = Promise.resolve();
  private storedBlocks = 0;
  private editsAtSave = 0;

  constructor(
    private readonly folder: string,
    private readonly text: TextFile,
    private readonly source: FileSource,
  ) {}

  load(): Promise<void> {
    return (this.loading ??= this.loadOnce());
  }

  save(): Promise<void> {
    this.saving = this.saving.then(async () => {
      if (!this.cache || this.text.lines.scan.counts.length < MIN_BLOCKS) return;
      if (this.editsAtSave !== this.text.edits) this.storedBlocks = 0;
      this.editsAtSave = this.text.edits;
      this.storedBlocks = await this.cache.save(this.text, this.source, this.storedBlocks);
    });
    return this.saving;
  }

  private async loadOnce(): Promise<void> {
    const { counts, changed } = this.text.lines.scan;
    const { IndexCache } = await import('./index-cache');
    this.cache = new IndexCache(this.folder);
    if (counts.length >= MIN_BLOCKS) this.storedBlocks = await this.cache.load(this.text, this.source);
    let nextSaveAt = MIN_BLOCKS;
    changed.subscribe(() => {
      if (!counts.complete || counts.length < nextSaveAt) return;
      nextSaveAt = counts.length + RESAVE_BLOCKS;
      void this.save();
    });
  }
}
