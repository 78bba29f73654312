import type { Bookmark } from '#shared/api/results';
import type { Direction } from '#shared/range';
import { call, callThroughChanges } from '../api/client';
import { report, say } from '../app/toast';
import { reveal } from '../navigation/jumps';
import { here, placeCaret } from '../selection/selection';
import { whenChanged, type Session } from '../session/session';
import { rowAt } from '../viewport/on-screen';

export function trackBookmarks(session: Session): void {
  whenChanged(
    session,
    ({ file }) => [file.bookmarksRevision, file.generation],
    (_, signal) => {
      callThroughChanges('bookmarks', { tab: session.tab.id }, signal).then(
        (bookmarks) => session.set({ bookmarks }),
        report,
      );
    },
  );
}

/** Those of a file that has been replaced stay in the list, but have no place in the text. */
function placed(session: Session): Bookmark[] {
  return session.get().bookmarks.filter(({ stale }) => !stale);
}

export async function toggleBookmark(session: Session): Promise<void> {
  const tab = session.tab.id;
  const row = rowAt(session.scroller.frame.getState(), here(session));
  if (!row) return;
  const old = placed(session).find(({ offset }) => row.offset <= offset && offset < row.end);
  await (old
    ? call('removeBookmark', { tab, id: old.id })
    : call('putBookmark', { tab, offset: row.offset, note: '' }));
}

export function showBookmark(session: Session, { offset }: Bookmark): void {
  reveal(session, { start: offset, end: offset });
  placeCaret(session, offset);
}

export function stepBookmark(session: Session, direction: Direction): void {
  const from = here(session);
  const start = rowAt(session.scroller.frame.getState(), from)?.offset ?? from;
  const all = placed(session);
  const next =
    direction > 0
      ? (all.find(({ offset }) => offset > from) ?? all[0])
      : (all.findLast(({ offset }) => offset < start) ?? all.at(-1));
  if (next) showBookmark(session, next);
  else say('There are no bookmarks yet. Press B to add one.');
}
