import { join } from 'node:path';
import * as z from 'zod/mini';
import { DEFAULT_SETTINGS } from '#shared/api/settings';
import { count, formatChoice, logChoice, savedFormats, settings, viewOptions, type Settings } from '#shared/api/stored';
import type { SavedFormat } from '#shared/log/format';
import { formatsPath } from '../base/folders';
import { sessionFromV1, settingsFromV1 } from './migrations';
import { Store } from './store';

const fingerprint = z.object({ offset: count, length: count, hash: z.string() });
export type Fingerprint = z.infer<typeof fingerprint>;

/** A place in a file, with enough of the bytes there and at the file's start to tell whether it is still that file. */
const anchor = z.object({ head: fingerprint, here: fingerprint });
export type Anchor = z.infer<typeof anchor>;

// A tab, and the `path` of a file or a bookmark, is an address as `workspace/address.ts` makes it.

const rememberedFile = z.object({
  path: z.string(),
  anchor,
  options: viewOptions,
  choice: formatChoice,
  log: z.optional(logChoice),
});
export type RememberedFile = z.infer<typeof rememberedFile>;

const windowPlace = z.object({ x: z.int(), y: z.int(), width: count, height: count, maximized: z.boolean() });
export type WindowPlace = z.infer<typeof windowPlace>;

const session = z.object({
  window: z.optional(windowPlace),
  tabs: z.array(z.string()),
  activeTab: z.optional(z.string()),
  recent: z.array(z.string()),
  /** The latest first. */
  files: z.array(rememberedFile),
});
export type Session = z.infer<typeof session>;

const storedBookmark = z.object({ id: z.string(), path: z.string(), anchor, note: z.string(), excerpt: z.string() });
export type StoredBookmark = z.infer<typeof storedBookmark>;

export interface Documents {
  settings: Store<Settings>;
  session: Store<Session>;
  bookmarks: Store<StoredBookmark[]>;
  formats: Store<SavedFormat[]>;
}

/** The command reads this one alone. */
export function formatsIn(folder: string, onWarning: (message: string) => void): Documents['formats'] {
  return new Store<SavedFormat[]>(formatsPath(folder), { version: 1, schema: savedFormats, empty: [] }, onWarning);
}

export async function loadDocuments(folder: string, onWarning: (message: string) => void): Promise<Documents> {
  const documents: Documents = {
    settings: new Store(
      join(folder, 'settings.json'),
      { version: 2, schema: settings, empty: DEFAULT_SETTINGS, migrations: { 1: settingsFromV1 } },
      onWarning,
    ),
    session: new Store<Session>(
      join(folder, 'session.json'),
      { version: 2, schema: session, empty: { tabs: [], recent: [], files: [] }, migrations: { 1: sessionFromV1 } },
      onWarning,
    ),
    bookmarks: new Store<StoredBookmark[]>(
      join(folder, 'bookmarks.json'),
      { version: 1, schema: z.array(storedBookmark), empty: [] },
      onWarning,
    ),
    formats: formatsIn(folder, onWarning),
  };
  await Promise.all(eachOf(documents).map((store) => store.load()));
  return documents;
}

export function eachOf({ settings, session, bookmarks, formats }: Documents): Pick<Store<unknown>, 'load' | 'save'>[] {
  return [settings, session, bookmarks, formats];
}
