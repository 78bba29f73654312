import type { Bookmark } from '#shared/api/results';
import { firstIndex, type Direction } from '#shared/range';
import type { Row } from '#shared/api/row';
import { call, callThroughChanges } from '../../base/client';
import { report, say } from '../../base/toast';
import type { Pane } from '../../view/pane/pane';
import { rowAt } from '../../view/scroller/on-screen';
import { showLine } from '../../view/selection/caret';
import { here } from '../../view/selection/selection';
import type { TextState } from '../../view/session/session';
import { statePart } from '../../view/session/state-part';
import { whenChanged } from '../../view/session/when-changed';

/** Those of a file that has been replaced stay in the list, but have no place in the text. */
export const bookmarksPart = statePart<{ all: Bookmark[]; placed: Bookmark[] }>({ all: [], placed: [] });

export function trackBookmarks({ session }: Pane): void {
  whenChanged(
    session,
    ({ file }) => [file.bookmarksRevision, file.generation],
    (_, signal) => {
      callThroughChanges('bookmarks', { tab: session.tab.id }, signal).then(
        (all) => bookmarksPart.set(session, { all, placed: all.filter(({ stale }) => !stale) }),
        report,
      );
    },
  );
}

/** It is asked for each row on screen and there may be thousands, so it bisects. They are in the order of the file. */
export function bookmarkIn(state: TextState, row: Row): Bookmark | undefined {
  const { placed } = bookmarksPart.of(state);
  const first = placed[firstIndex(placed.length, (index) => placed[index]!.offset >= row.offset)];
  return first && first.offset < row.end ? first : undefined;
}

/** The key may come before the rows of a jump, and is meant for those. */
export async function toggleBookmark(pane: Pane): Promise<void> {
  const tab = pane.session.tab.id;
  const row = await new Promise<Row | undefined>((done) =>
    pane.scroller.afterSteps(() => done(rowAt(pane.scroller.frame.getState(), here(pane)))),
  );
  if (!row) return;
  const old = bookmarkIn(pane.session.get(), row);
  await (old
    ? call('removeBookmark', { tab, id: old.id })
    : call('putBookmark', { tab, offset: row.offset, note: '' }));
}

export function stepBookmark(pane: Pane, direction: Direction): void {
  const from = here(pane);
  const start = rowAt(pane.scroller.frame.getState(), from)?.offset ?? from;
  const { placed } = bookmarksPart.of(pane.session.get());
  const next =
    direction > 0
      ? (placed.find(({ offset }) => offset > from) ?? placed[0])
      : (placed.findLast(({ offset }) => offset < start) ?? placed.at(-1));
  if (next) showLine(pane, next.offset);
  else say('There are no bookmarks yet. Press B to add one.');
}
