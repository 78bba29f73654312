import { CircleAlert, Hourglass } from 'lucide-react';
import type { ReactNode } from 'react';
import type { TabInfo } from '#shared/api/results';
import { call } from '../../base/client';
import { runCommand } from '../../base/commands';
import { late } from '../../base/late';
import { report } from '../../base/toast';
import { useOpenTabs } from './open-tabs';

const ArchivePage = late(async () => (await import('./archive-page')).ArchivePage);

/** A tab whose file is being opened, is waited for, is an archive, or could not be opened. */
export function UnreadyTab({ tab }: { tab: TabInfo }): ReactNode {
  const status = useOpenTabs((tabs) => tabs[tab.id]?.unready);
  if (!status) return null;
  if (status.phase === 'archive') return <ArchivePage key={`${tab.id} ${status.depth}`} tab={tab} status={status} />;
  const failed = status.phase === 'failed';
  const Icon = failed ? CircleAlert : Hourglass;
  return (
    <div className={failed ? 'placard' : 'placard late'}>
      <Icon size={32} />
      <p role={failed ? 'alert' : 'status'}>{status.phase === 'opening' ? `Opening ${tab.name}…` : status.message}</p>
      {'progress' in status && <progress aria-label="Unpacked" value={status.progress} />}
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
