import { Trash2 } from 'lucide-react';
import { useState, type ReactNode, type SyntheticEvent } from 'react';
import type { FilterSet } from '#shared/api/stored';
import { limits } from '#shared/limits';
import { Dialog } from '../../base/controls/dialog';
import { IconButton } from '../../base/controls/icon-button';
import { closeOverlay } from '../../base/overlay';
import { editSettings, useWorkspace } from '../../base/workspace';
import { useSession, useSessionState } from '../../view/pane/context';
import { describeSpan, replaceFilters } from './filters';
import { hasFilters } from './state';
import '../../base/controls/menu.css';

function summary({ filters, level, span }: FilterSet): string {
  const patterns = filters.map(({ pattern, exclude }) => `${exclude ? '−' : '+'}${pattern.text}`);
  return [...(level ? [`≥${level}`] : []), ...(span ? [describeSpan(span)] : []), ...patterns].join(' ');
}

export function SavedFilters(): ReactNode {
  const session = useSession();
  const saved = useWorkspace((state) => state.settings.savedFilters);
  const current = useSessionState((state) => state.options.filterSet);
  const [name, setName] = useState('');
  const save = (event: SyntheticEvent): void => {
    event.preventDefault();
    editSettings({ kind: 'putFilter', saved: { name: name.trim(), filterSet: current } });
    setName('');
  };
  const apply = (filterSet: FilterSet): void => {
    replaceFilters(session, filterSet);
    closeOverlay();
  };
  return (
    <Dialog title="Saved filters">
      <form onSubmit={save}>
        <div className="actions">
          <input
            className="field spacer"
            aria-label="Name"
            placeholder="A name for the present filters"
            maxLength={limits.noteChars}
            value={name}
            onChange={({ target }) => setName(target.value)}
          />
          <button className="button primary" disabled={!name.trim() || !hasFilters(current)}>
            Save
          </button>
        </div>
      </form>
      {saved.length === 0 && <p className="muted">Filters that you save here can be used on any file.</p>}
      <ul className="saved-filters">
        {saved.map(({ name, filterSet }) => (
          <li key={name}>
            <button className="menu-item" onClick={() => apply(filterSet)}>
              {name}
              <span className="muted mono">{summary(filterSet)}</span>
            </button>
            <IconButton
              icon={Trash2}
              label={`Delete ${name}`}
              onClick={() => editSettings({ kind: 'removeFilter', name })}
            />
          </li>
        ))}
      </ul>
    </Dialog>
  );
}
