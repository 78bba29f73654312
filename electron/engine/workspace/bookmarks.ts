import type { Bookmark } from '#shared/api/results';
import { put } from '#shared/api/settings';
import { FathomError } from '#shared/errors';
import { limits } from '#shared/limits';
import { formatCount } from '#shared/quantities';
import { stripEscapes } from '#shared/text/escapes';
import type { TextFile } from '../lines/text-file';
import { RowReader } from '../rows/row-reader';
import type { StoredBookmark } from '../store/documents';
import type { Store } from '../store/store';
import { anchorFinder, anchorIn } from './anchors';

const EXCERPT_CHARS = 120;

/**
 * The bookmarks of one tab. Each is stored under the address of the file that the user named, so a merge shares them with
 * that file's own tab. Those of a pipe have no address, and last as long as the tab.
 */
export class Bookmarks {
  private unstored: StoredBookmark[] = [];

  /** @param sources The address of each source, and whether it is hidden. */
  constructor(
    private readonly store: Store<StoredBookmark[]>,
    private readonly sources: () => { address?: string; hidden?: boolean }[],
  ) {}

  private get all(): StoredBookmark[] {
    const addresses = new Set(this.sources().flatMap(({ address, hidden }) => (hidden ? [] : address)));
    return [...this.unstored, ...this.store.value.filter(({ path }) => addresses.has(path))];
  }

  async list(text: TextFile): Promise<Bookmark[]> {
    const find = anchorFinder(text);
    const checked = this.all.map(async ({ id, anchor, note, excerpt }) => {
      const offset = await find(anchor);
      return { id, offset: offset ?? anchor.here.offset, note, excerpt, stale: offset === undefined };
    });
    return (await Promise.all(checked)).sort((a, b) => a.offset - b.offset);
  }

  /** With the id of an existing bookmark, this changes only its note. */
  async put(text: TextFile, offset: number, note: string, id?: string): Promise<void> {
    const old = this.all.find((bookmark) => bookmark.id === id);
    const bookmark = old ? { ...old, note } : await this.create(text, offset, note);
    this.change(bookmark, (all) => put(all, bookmark, (other) => other.id === bookmark.id));
  }

  remove(id: string): void {
    const old = this.all.find((bookmark) => bookmark.id === id);
    if (old) this.change(old, (all) => all.filter((other) => other.id !== id || other.path !== old.path));
  }

  private async create(text: TextFile, offset: number, note: string): Promise<StoredBookmark> {
    if (this.all.length >= limits.bookmarksPerFile) {
      throw new FathomError('too-large', `A file has at most ${formatCount(limits.bookmarksPerFile)} bookmarks.`);
    }
    const [row] = await new RowReader(text, () => undefined).read({ start: offset, end: offset + 1 }, 1, 1);
    const excerpt = stripEscapes(row?.text ?? '').slice(0, EXCERPT_CHARS);
    const id = `${Date.now().toString(36)}-${Math.random().toString(36).slice(2, 8)}`;
    const { anchor, source } = await anchorIn(text, offset);
    return { id, path: this.sources()[source]?.address ?? '', anchor, note, excerpt };
  }

  private change({ path }: StoredBookmark, change: (all: StoredBookmark[]) => StoredBookmark[]): void {
    if (path === '') this.unstored = change(this.unstored);
    else this.store.update(change);
  }
}
