import { Plus } from 'lucide-react';
import { useEffect, useState, type ReactElement, type ReactNode } from 'react';
import { List, type RowComponentProps } from 'react-window';
import type { SourceInfo } from '#shared/api/results';
import { formatOffset, parseOffset, plural } from '#shared/quantities';
import { call } from '../../base/client';
import { IconButton } from '../../base/controls/icon-button';
import { openMenuAt } from '../../base/controls/open-menu';
import { focusText, type MenuItem } from '../../base/overlay';
import { report, reporting, say } from '../../base/toast';
import { useWorkspace } from '../../base/workspace';
import { useSession, useSessionState } from '../../view/pane/context';
import { Panel } from '../../view/panel/panel';
import { colourOf } from './origins';
import './sources-panel.css';

const HEIGHT = { source: 58, problem: 36 };

function Source({ index, style, ariaAttributes, sources }: RowComponentProps<{ sources: SourceInfo[] }>): ReactElement {
  const session = useSession();
  const { label, name, hidden, offsetMs, format, zone, guess, parts, problems } = sources[index]!;
  const edit = (change: { hidden?: boolean; offsetMs?: number }): Promise<void> =>
    call('editSource', { tab: session.tab.id, source: index, hidden, offsetMs, ...change });
  const setOffset = (text: string): void =>
    reporting(() => parseOffset(text || '0') !== offsetMs && edit({ offsetMs: parseOffset(text || '0') }));
  const facts = [
    format,
    zone,
    parts.length > 1 && plural(parts.length, 'part'),
    parts.some((part) => !part.isReady) && 'unpacking',
  ];
  return (
    <div className="source" style={style} {...ariaAttributes}>
      <label title={name}>
        <input type="checkbox" checked={!hidden} onChange={() => void edit({ hidden: !hidden }).catch(report)} />
        <span className={`mono ${colourOf(index)}`}>{label}</span>
      </label>
      {session.get().file.many?.kind === 'merge' && (
        <input
          key={offsetMs}
          className="field"
          aria-label={`Clock offset of ${label}`}
          title="Added to this file’s times, such as -3s or +2h"
          placeholder="Clock ±"
          spellCheck={false}
          defaultValue={offsetMs === 0 ? '' : formatOffset(offsetMs)}
          onBlur={({ target }) => setOffset(target.value.trim())}
          onKeyDown={({ key }) => (key === 'Enter' || key === 'Escape') && focusText()}
        />
      )}
      <span className="muted" title={name}>
        {facts.filter(Boolean).join(' · ')}
        {guess && <span className="limited"> · {guess}</span>}
      </span>
      {problems.length > 0 && (
        <p className="problem" title={problems.join('\n')}>
          {problems.join(' ')}
        </p>
      )}
    </div>
  );
}

const heightOf = (index: number, { sources }: { sources: SourceInfo[] }): number =>
  HEIGHT.source + (sources[index]!.problems.length > 0 ? HEIGHT.problem : 0);

function Parts({ parts, problems }: SourceInfo): ReactNode {
  return (
    <>
      <ol className="parts mono" aria-label="Parts, oldest first">
        {parts.map(({ name, isReady }, i) => (
          <li key={i}>
            {name} {!isReady && <span className="muted">unpacking</span>}
          </li>
        ))}
      </ol>
      {problems.map((problem) => (
        <p key={problem} className="problem">
          {problem}
        </p>
      ))}
    </>
  );
}

/** The files of a merge, to hide, add or set the clock of; or the parts of a set. */
export function SourcesPanel(): ReactNode {
  const tab = useSession().tab.id;
  const kind = useSessionState(({ file }) => file.many?.kind);
  const revision = useSessionState(({ file }) => file.many?.revision);
  const [sources, setSources] = useState<SourceInfo[]>([]);
  useEffect(() => {
    const controller = new AbortController();
    call('sources', { tab }, controller.signal).then(setSources, report);
    return () => controller.abort();
  }, [tab, revision]);

  const offerMore = (button: Element): void => {
    const { tabs, host } = useWorkspace.getState();
    const add = (label: string, from?: number): MenuItem => ({
      label,
      run: () => void call('addSources', { tab, from }).catch(report),
    });
    const others = tabs.filter(({ id, path }) => id !== tab && path).map(({ id, name }) => add(name, id));
    const items = host === 'desktop' ? [add('Other files…'), ...others] : others;
    if (items.length > 0) openMenuAt(button, 'Add a file', items);
    else say('A browser can show only the files named on the command line.');
  };
  const tools = kind !== 'set' && (
    <IconButton icon={Plus} label="Add a file" onClick={({ currentTarget }) => offerMore(currentTarget)} />
  );
  return (
    <Panel title={kind === 'set' ? 'Parts' : 'Files'} tools={tools}>
      {kind === 'set' ? (
        sources[0] && <Parts {...sources[0]} />
      ) : (
        <List rowComponent={Source} rowCount={sources.length} rowHeight={heightOf} rowProps={{ sources }} />
      )}
    </Panel>
  );
}
