import { useState, type ReactNode } from 'react';
import { call } from '../../base/client';
import { runCommand } from '../../base/commands';
import { shortcutOf } from '../../base/keys';
import { report } from '../../base/toast';
import { useWorkspace } from '../../base/workspace';
import logo from '../../../assets/icon.svg';

const RECENT_SHOWN = 6;

function RecentFiles(): ReactNode {
  const recent = useWorkspace((state) => state.recent);
  if (recent.length === 0) return null;
  return (
    <ul className="recent" aria-label="Recent files">
      {recent.slice(0, RECENT_SHOWN).map((path) => {
        const name = path.split(/[\\/]/).at(-1)!;
        return (
          <li key={path}>
            <button title={path} onClick={() => void call('openRecent', { path }).catch(report)}>
              <span>{name}</span>
              <span className="muted">{path.slice(0, -name.length)}</span>
            </button>
          </li>
        );
      })}
    </ul>
  );
}

/** What the window shows while no file is open. */
export function Welcome(): ReactNode {
  const host = useWorkspace((state) => state.host);
  const canReopen = useWorkspace((state) => state.canReopen);
  const [makingSample, setMakingSample] = useState(false);
  const openSample = (): void => {
    setMakingSample(true);
    call('openSample', {})
      .catch(report)
      .finally(() => setMakingSample(false));
  };
  const desktop = host === 'desktop';

  return (
    <div className="placard">
      <img src={logo} alt="" width={72} height={72} />
      <h1>Fathom</h1>
      <p className="muted">
        {desktop
          ? 'Drop a text file of any size here, or a folder of logs.'
          : 'A browser shows the files named on the command line.'}
      </p>
      <div className="actions">
        {desktop && (
          <button className="button primary" title={shortcutOf('open')} onClick={() => runCommand('open')}>
            Open a file…
          </button>
        )}
        <button className="button" disabled={makingSample} onClick={openSample}>
          {makingSample ? 'Writing a sample…' : 'Try a sample log'}
        </button>
        {!desktop && canReopen && (
          <button className="button" onClick={() => runCommand('reopenTab')}>
            Reopen closed tab
          </button>
        )}
      </div>
      <RecentFiles />
      <p className="muted hints">
        <kbd>{shortcutOf('palette')}</kbd> all commands <kbd>{shortcutOf('shortcuts')}</kbd> shortcuts
      </p>
    </div>
  );
}
