import type { Bookmark } from '#shared/api/results';
import { put } from '#shared/api/settings';
import { FathomError } from '#shared/errors';
import { limits } from '#shared/limits';
import { formatCount } from '#shared/quantities';
import { stripEscapes } from '#shared/text/escapes';
import type { TextFile } from '../lines/text-file';
import { RowReader } from '../rows/row-reader';
import { anchorAt, anchorHolds } from '../store/anchor';
import type { StoredBookmark } from '../store/documents';
import type { Store } from '../store/store';

const EXCERPT_CHARS = 120;

/** The bookmarks of one tab. Those of a pipe have no path to be stored under, and last as long as the tab. */
export class Bookmarks {
  private unstored: StoredBookmark[] = [];

  constructor(
    private readonly store: Store<StoredBookmark[]>,
    private readonly path: string | undefined,
  ) {}

  private get all(): StoredBookmark[] {
    return this.path === undefined ? this.unstored : this.store.value.filter(({ path }) => path === this.path);
  }

  async list({ source }: TextFile): Promise<Bookmark[]> {
    const checked = this.all.map(async ({ id, anchor, note, excerpt }) => {
      return { id, offset: anchor.here.offset, note, excerpt, stale: !(await anchorHolds(source, anchor)) };
    });
    return (await Promise.all(checked)).sort((a, b) => a.offset - b.offset);
  }

  /** With the id of an existing bookmark, this changes only its note. */
  async put(text: TextFile, offset: number, note: string, id?: string): Promise<void> {
    const old = this.all.find((bookmark) => bookmark.id === id);
    const bookmark = old ? { ...old, note } : await this.create(text, offset, note);
    this.change((all) => put(all, bookmark, (other) => other.id === bookmark.id));
  }

  remove(id: string): void {
    this.change((all) => all.filter((other) => other.id !== id || other.path !== (this.path ?? '')));
  }

  private async create(text: TextFile, offset: number, note: string): Promise<StoredBookmark> {
    if (this.all.length >= limits.bookmarksPerFile) {
      throw new FathomError('too-large', `A file has at most ${formatCount(limits.bookmarksPerFile)} bookmarks.`);
    }
    const [row] = await new RowReader(text, () => undefined).read({ start: offset, end: offset + 1 }, 1, 1);
    const excerpt = stripEscapes(row?.text ?? '').slice(0, EXCERPT_CHARS);
    const id = `${Date.now().toString(36)}-${Math.random().toString(36).slice(2, 8)}`;
    return { id, path: this.path ?? '', anchor: await anchorAt(text.source, offset), note, excerpt };
  }

  private change(change: (all: StoredBookmark[]) => StoredBookmark[]): void {
    if (this.path === undefined) this.unstored = change(this.unstored);
    else this.store.update(change);
  }
}
