import { ClipboardList, Trash2 } from 'lucide-react';
import { useEffect, useState, type ReactElement, type ReactNode } from 'react';
import { List, type RowComponentProps } from 'react-window';
import type { Bookmark } from '#shared/api/results';
import { limits } from '#shared/limits';
import { call } from '../../base/client';
import { CommandButton } from '../../base/controls/command-button';
import { IconButton } from '../../base/controls/icon-button';
import { focusText } from '../../base/overlay';
import { report } from '../../base/toast';
import { usePane, useSession, useSessionState } from '../../view/pane/context';
import { Panel } from '../../view/panel/panel';
import { showLine } from '../../view/selection/caret';
import { bookmarksPart } from './bookmarks';
import { describe } from './describe';
import type { Described } from './markdown';
import './bookmark-list.css';

const ENTRY_HEIGHT = 86;

function Place({ offset }: { offset: number }): ReactNode {
  const session = useSession();
  const [described, setDescribed] = useState<Described>();
  const reading = useSessionState(({ file, options }) =>
    JSON.stringify([offset < file.index.exactBefore, file.log?.choice, options.zone]),
  );
  useEffect(() => {
    const controller = new AbortController();
    // A file that cannot be read says so where its rows should be.
    describe(session, offset, controller.signal).then(setDescribed, () => undefined);
    return () => controller.abort();
  }, [session, offset, reading]);
  return <span className="muted">{[described?.place, described?.time].filter(Boolean).join(' · ')}</span>;
}

function Entry({
  index,
  style,
  ariaAttributes,
  bookmarks,
}: RowComponentProps<{ bookmarks: Bookmark[] }>): ReactElement {
  const pane = usePane();
  const tab = pane.session.tab.id;
  const { id, offset, note, excerpt, stale } = bookmarks[index]!;
  // Each change is sent, since the field gets no `blur` when its tab or the window goes away.
  const saveNote = (text: string): void => void call('putBookmark', { tab, id, offset, note: text }).catch(report);
  return (
    <div className="bookmark" style={style} {...ariaAttributes}>
      {stale ? <span className="problem">Text has changed</span> : <Place offset={offset} />}
      <button className="mono" title={excerpt} disabled={stale} onClick={() => showLine(pane, offset)}>
        {excerpt || '(an empty line)'}
      </button>
      <input
        className="field"
        aria-label="Note"
        placeholder="Add a note"
        maxLength={limits.noteChars}
        defaultValue={note}
        onChange={({ target }) => saveNote(target.value)}
        onKeyDown={({ key }) => (key === 'Enter' || key === 'Escape') && focusText()}
      />
      <IconButton
        icon={Trash2}
        label="Delete bookmark"
        onClick={() => void call('removeBookmark', { tab, id }).catch(report)}
      />
    </div>
  );
}

const keyOf = (index: number, { bookmarks }: { bookmarks: Bookmark[] }): string => bookmarks[index]!.id;

export function BookmarkList(): ReactNode {
  const bookmarks = useSessionState((state) => bookmarksPart.of(state).all);
  return (
    <Panel title="Bookmarks" tools={<CommandButton command="copyBookmarks" icon={ClipboardList} />}>
      {bookmarks.length === 0 ? (
        <p className="muted">Press B to bookmark the current line.</p>
      ) : (
        <List
          rowComponent={Entry}
          rowCount={bookmarks.length}
          rowHeight={ENTRY_HEIGHT}
          rowKey={keyOf}
          rowProps={{ bookmarks }}
        />
      )}
    </Panel>
  );
}
