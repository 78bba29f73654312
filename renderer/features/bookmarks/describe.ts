import type { Bookmark } from '#shared/api/results';
import { formatZone } from '#shared/log/calendar';
import { instantOf, type Time } from '#shared/log/timestamp';
import { formatCount } from '#shared/quantities';
import { stripEscapes } from '#shared/text/escapes';
import type { Row } from '#shared/api/row';
import { callThroughChanges } from '../../base/client';
import { copyToClipboard } from '../../base/clipboard';
import { inField } from '../../base/keys';
import { focusText } from '../../base/overlay';
import { say } from '../../base/toast';
import { WHOLE_TEXT } from '../../view/pane/views';
import type { Session } from '../../view/session/session';
import { runTask } from '../../view/session/tasks';
import { conversionOf, showStamp, writeUptime, zoneOf, type Conversion } from '../log/times';
import { markdownItem, type Described } from './markdown';

/** A report is read in other places than it is written. */
function withZone(time: Time, conversion: Conversion | undefined): string {
  if (time.kind === 'uptime') return writeUptime(time);
  const zone = conversion ? zoneOf(instantOf(time, conversion.from), conversion) : time.zone;
  return showStamp(time, conversion) + (zone === undefined ? '' : formatZone(zone));
}

/** The line of a bookmark, with its number if the index has got there, and the time of its entry. */
export async function describe(session: Session, offset: number, signal: AbortSignal): Promise<Described> {
  const rowAt = async (at: number): Promise<Row | undefined> => {
    const params = { tab: session.tab.id, view: WHOLE_TEXT, offset: at, before: 0, after: 1 };
    return (await callThroughChanges('rows', params, signal)).rows[0];
  };
  const row = await rowAt(offset);
  const first = row?.entry && row.entry.start < row.offset ? await rowAt(row.entry.start) : row;
  const time = first?.entry?.time;
  return {
    place: row?.line === undefined ? `byte ${formatCount(offset)}` : `line ${formatCount(row.line)}`,
    time: time && withZone(time, conversionOf(session.get())),
    text: stripEscapes(row?.text ?? ''),
  };
}

export async function copyBookmarks(session: Session): Promise<void> {
  // A note is saved as its field is left.
  if (inField()) focusText();
  const all = await callThroughChanges('bookmarks', { tab: session.tab.id }, session.signal);
  if (all.length === 0) return say('There are no bookmarks yet. Press B to add one.');
  const items: string[] = [];
  const described = ({ offset, stale, excerpt }: Bookmark, signal: AbortSignal): Promise<Described> | Described =>
    stale ? { place: 'no longer in the file', text: excerpt } : describe(session, offset, signal);
  await runTask(session, 'copy', { label: 'Copying…', progress: () => items.length / all.length }, async (signal) => {
    for (const bookmark of all)
      items.push(markdownItem(session.tab.name, await described(bookmark, signal), bookmark.note));
  });
  await copyToClipboard(items.join(''), 'the bookmarks');
}
