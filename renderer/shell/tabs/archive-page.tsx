import { useMemo, useRef, useState, type KeyboardEvent, type ReactElement, type ReactNode } from 'react';
import { List, type RowComponentProps } from 'react-window';
import type { ArchiveStatus, MemberInfo, TabInfo } from '#shared/api/results';
import { limits } from '#shared/limits';
import { describeTimes, formatCount, formatSize, plural } from '#shared/quantities';
import { call } from '../../base/client';
import { Banner } from '../../base/controls/banner';
import { report, showToast } from '../../base/toast';
import { matching, useMembers } from './members';
import './archive-page.css';

const ROW_PIXELS = 28;

interface RowProps {
  members: MemberInfo[];
  picked: ReadonlySet<string>;
  toggle(name: string): void;
  open(names: string[]): void;
}

/** In the user's zone, to the minute. */
function dateOf(time: number | undefined): string {
  const date = new Date(time ?? NaN);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toJSON()?.slice(0, 16).replace('T', ' ') ?? '';
}

function MemberRow({ index, style, members, picked, toggle, open }: RowComponentProps<RowProps>): ReactElement {
  const { name, size, modifiedAt, problem, log } = members[index]!;
  const folder = name.slice(0, name.lastIndexOf('/') + 1);
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === ' ' && !problem) toggle(name);
    else if (event.key === 'Enter' && picked.size > 0) open([...picked]);
    else return;
    event.preventDefault();
  };
  return (
    <div role="listitem" className="member" style={style} data-index={index}>
      <input
        type="checkbox"
        tabIndex={-1}
        aria-label={`Pick ${name}`}
        disabled={problem !== undefined}
        checked={picked.has(name)}
        onChange={() => toggle(name)}
      />
      <button aria-label={name} title={name} onClick={() => open([name])} onKeyDown={onKeyDown}>
        <span className="muted">{folder}</span>
        <span>{name.slice(folder.length)}</span>
      </button>
      {problem && <span className="limited">Cannot be opened: {problem}</span>}
      {log && <span className="member-format muted">{log.format}</span>}
      {log?.from ? (
        <span className="member-date spanned">{describeTimes(log.from, log.to ?? '…')}</span>
      ) : (
        <span className={log ? 'member-date spanned muted' : 'member-date muted'}>
          {log && 'written '}
          {dateOf(modifiedAt)}
        </span>
      )}
      <span className="member-size" title={plural(size, 'byte')}>
        {formatSize(size)}
      </span>
    </div>
  );
}

/** The files in a folder, zip or tar. A click opens one; those that are ticked, or else all, are merged or searched. */
export function ArchivePage({ tab, status }: { tab: TabInfo; status: ArchiveStatus }): ReactNode {
  const all = useMembers(tab.id, status);
  const [text, setText] = useState('');
  const [picked, setPicked] = useState<ReadonlySet<string>>(new Set());
  const page = useRef<HTMLDivElement>(null);
  const members = useMemo(() => matching(all, text), [all, text]);
  const readable = members.filter(({ problem }) => !problem).map(({ name }) => name);
  const { loading, failure } = status;

  const toggle = (name: string): void => {
    const next = new Set(picked);
    setPicked(next.delete(name) ? next : next.add(name));
  };
  const open = (names: string[]): void => {
    if (names.length > limits.tabs) showToast({ message: `There can be at most ${limits.tabs} tabs.` });
    else call('openMembers', { tab: tab.id, names }).catch(report);
  };
  const combine = (kind: 'merge' | 'joined'): void => {
    const names =
      picked.size > 0 ? all.flatMap(({ name }) => (picked.has(name) ? name : [])) : members.map(({ name }) => name);
    if (names.length > limits.manyFiles)
      showToast({ message: `At most ${formatCount(limits.manyFiles)} files can be shown as one.` });
    else call('combine', { kind, from: { tab: tab.id, names } }).catch(report);
  };
  const which = picked.size > 0 ? formatCount(picked.size) : 'all';
  const moveFocus = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    const index = Number((event.target as HTMLElement).closest<HTMLElement>('.member')?.dataset.index ?? -1) + step;
    page.current?.querySelector<HTMLElement>(index < 0 ? '.field' : `[data-index="${index}"] button`)?.focus();
    event.preventDefault();
  };
  const allPicked = readable.length > 0 && readable.every((name) => picked.has(name));
  const counted = text ? `${formatCount(members.length)} of ${plural(all.length, 'file')}` : plural(all.length, 'file');

  return (
    <div className="archive" ref={page} onKeyDown={moveFocus} data-testid="members">
      <div className="bar">
        <input
          type="checkbox"
          aria-label="Pick all that are listed"
          title="Pick all that are listed"
          checked={allPicked}
          onChange={() => setPicked(new Set(allPicked ? [] : readable))}
        />
        <input
          className="field"
          aria-label="Filter by name"
          placeholder="Filter by name"
          spellCheck={false}
          autoFocus
          value={text}
          onChange={({ target }) => setText(target.value)}
          onKeyDown={({ key }) => key === 'Enter' && open(picked.size > 0 ? [...picked] : readable.slice(0, 1))}
        />
        <span className="muted" role="status">
          {counted}
          {loading && !status.folder && ' so far'} · {formatSize(members.reduce((sum, { size }) => sum + size, 0))}
        </span>
        {loading?.progress !== undefined && (
          <span className="actions late">
            <progress aria-label={status.folder ? 'Looked at' : 'Unpacked'} value={loading.progress} />
            <button
              className="button"
              onClick={() => void call('setLoading', { tab: tab.id, loading: false }).catch(report)}
            >
              Stop
            </button>
          </span>
        )}
        <span className="spacer" />
        {status.folder && (
          <button
            className="button"
            title="Follow the newest file, and go on to newer ones"
            disabled={all.length === 0}
            onClick={() => void call('followNewest', { tab: tab.id }).catch(report)}
          >
            Follow newest
          </button>
        )}
        <button className="button" disabled={readable.length === 0} onClick={() => combine('joined')}>
          Search {which}
        </button>
        <button
          className="button"
          title="Show them as one text, by time"
          disabled={readable.length === 0}
          onClick={() => combine('merge')}
        >
          Merge {which}
        </button>
        <button className="button primary" disabled={picked.size === 0} onClick={() => open([...picked])}>
          {picked.size > 0 ? `Open ${plural(picked.size, 'file')}` : 'Open'}
        </button>
      </div>
      <List
        aria-label={`Files in ${tab.name}`}
        rowComponent={MemberRow}
        rowCount={members.length}
        rowHeight={ROW_PIXELS}
        rowProps={{ members, picked, toggle, open }}
      />
      {failure && <Banner tone="failure">{failure}</Banner>}
    </div>
  );
}
