import { CircleAlert, Hourglass } from 'lucide-react';
import type { ReactNode } from 'react';
import type { TabInfo } from '#shared/api/results';
import { call } from '../../base/client';
import { runCommand } from '../../base/commands';
import { report } from '../../base/toast';
import { useOpenTabs } from './open-tabs';

/** A tab whose file is being opened, is waited for, or could not be opened. */
export function UnreadyTab({ tab }: { tab: TabInfo }): ReactNode {
  const status = useOpenTabs((tabs) => tabs[tab.id]?.unready);
  if (!status) return null;
  const failed = status.phase === 'failed';
  const Icon = failed ? CircleAlert : Hourglass;
  return (
    <div className={failed ? 'placard' : 'placard late'}>
      <Icon size={32} />
      <p role={failed ? 'alert' : 'status'}>{status.phase === 'opening' ? `Opening ${tab.name}…` : status.message}</p>
      <div className="actions">
        <button
          className="button primary"
          onClick={() => void call('setLoading', { tab: tab.id, loading: failed }).catch(report)}
        >
          {failed ? 'Try again' : 'Cancel'}
        </button>
        <button className="button" onClick={() => runCommand('closeTab')}>
          Close tab
        </button>
      </div>
    </div>
  );
}
