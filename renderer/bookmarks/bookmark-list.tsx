import { Trash2 } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import { List, type RowComponentProps } from 'react-window';
import type { Bookmark } from '#shared/api/results';
import { limits } from '#shared/limits';
import { call } from '../api/client';
import { focusText } from '../app/overlay';
import { report } from '../app/toast';
import { IconButton } from '../controls/icon-button';
import { useSession, useSessionState } from '../session/hooks';
import { Panel } from '../session/panel';
import { showBookmark } from './bookmarks';
import './bookmarks.css';

const ENTRY_HEIGHT = 66;

function Entry({
  index,
  style,
  ariaAttributes,
  bookmarks,
}: RowComponentProps<{ bookmarks: Bookmark[] }>): ReactElement {
  const session = useSession();
  const size = useSessionState((state) => state.file.size);
  const tab = session.tab.id;
  const bookmark = bookmarks[index]!;
  const { id, offset, note, excerpt, stale } = bookmark;
  const saveNote = (text: string): void => {
    if (text !== note) call('putBookmark', { tab, id, offset, note: text }).catch(report);
  };
  return (
    <div className="bookmark" style={style} {...ariaAttributes}>
      <button className="mono" title={excerpt} disabled={stale} onClick={() => showBookmark(session, bookmark)}>
        {excerpt || '(an empty line)'}
      </button>
      {stale ? (
        <span className="problem">Text has changed</span>
      ) : (
        <span className="muted">{Math.floor((offset / size) * 100)}%</span>
      )}
      <input
        className="field"
        aria-label="Note"
        placeholder="Add a note"
        maxLength={limits.noteChars}
        defaultValue={note}
        onBlur={({ target }) => saveNote(target.value)}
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
  const bookmarks = useSessionState((state) => state.bookmarks);
  return (
    <Panel title="Bookmarks">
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
