import { useState, type ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { formatSize } from '#shared/quantities';
import { call } from '../api/client';
import { report } from '../app/toast';
import { runCommand } from '../commands/actions';
import { Banner } from '../controls/banner';
import { FilterHint } from '../filters/filter-hint';
import { FindHint } from '../find/pattern-hint';
import { letGo, switchFile } from '../follow/follow';
import { MixNotice } from '../format/mix-notice';
import { SlowRuleNotice } from '../highlights/slow-rule-notice';
import { useFrame, useSession, useSessionState } from './hooks';

/** What happened to the file: a rotation, a truncation, a gzip that was cut off. */
function FileNotice(): ReactNode {
  const session = useSession();
  const { serial, successor, detached, dismissed } = useSessionState(
    useShallow(({ file, dismissed }) => ({
      serial: file.notice?.serial,
      successor: file.successor,
      detached: file.detached,
      dismissed,
    })),
  );
  const [expanded, setExpanded] = useState<number>();
  const { notice } = session.get().file;
  const pending = successor ?? detached;
  if (!notice || (serial === dismissed.notice && !pending)) return null;

  const open = expanded === serial;
  const toggle = notice.lastLines?.length ? (): void => setExpanded(open ? undefined : serial) : undefined;
  const actions = {
    'Switch to the new file': successor && ((): void => switchFile(session)),
    'Save a copy…': detached === 'deleted' ? (): void => runCommand('export') : undefined,
    'Let it go': detached && !successor ? (): void => letGo(session) : undefined,
    [open ? 'Hide the old file’s last lines' : 'Show the old file’s last lines']: toggle,
  };
  const dismiss = (): void => session.set({ dismissed: { ...dismissed, notice: serial } });
  return (
    <>
      <Banner actions={actions} onDismiss={pending ? undefined : dismiss}>
        {notice.message}
        {detached === 'deleted' &&
          ` The deleted file takes disk space until you ${successor ? 'switch' : 'let it go'} or leave this tab.`}
      </Banner>
      {open && (
        <div className="last-lines mono" role="group" aria-label="The old file’s last lines" tabIndex={0}>
          <pre>{notice.lastLines?.join('\n')}</pre>
        </div>
      )}
    </>
  );
}

/** The banners under the text. They take their room from the bottom, so the text does not move. */
export function Notices(): ReactNode {
  const session = useSession();
  const readFailure = useFrame((frame) => frame.failure);
  const { offerHex, indexFailure, floor, dismissed } = useSessionState(
    useShallow(({ file, options, floor, dismissed }) => ({
      offerHex: file.format.binary && !options.hex && !dismissed.binary,
      indexFailure: file.index.failure,
      floor: options.hex ? 0 : floor,
      dismissed,
    })),
  );
  const failure = readFailure ?? indexFailure;
  const retry = (): void => {
    session.scroller.refresh();
    call('setIndexing', { tab: session.tab.id, indexing: true }).catch(report);
  };
  return (
    <>
      {failure && (
        <Banner tone="failure" actions={{ 'Try again': retry }}>
          {failure}
        </Banner>
      )}
      <FileNotice />
      <MixNotice />
      <FindHint />
      <FilterHint />
      <SlowRuleNotice />
      {offerHex && (
        <Banner
          actions={{ 'Show as hex': () => runCommand('hex') }}
          onDismiss={() => session.set({ dismissed: { ...dismissed, binary: true } })}
        >
          This looks like a binary file.
        </Banner>
      )}
      {floor > 0 && (
        <Banner actions={{ 'Show them': () => runCommand('unclearView') }}>
          The lines of the first {formatSize(floor)} are hidden. The file is untouched.
        </Banner>
      )}
    </>
  );
}
