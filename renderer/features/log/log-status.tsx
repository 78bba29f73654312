import type { ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { ORDER_TITLES, guessesOf } from '#shared/log/format';
import { call } from '../../base/client';
import { runCommand } from '../../base/commands';
import { Banner } from '../../base/controls/banner';
import { report } from '../../base/toast';
import { useSession, useSessionState } from '../../view/pane/context';
import { mayChooseFormat } from '../format/own-format';
import { clockIn, conversionOf } from './times';

const openDialog = (): void => runCommand('logFormat');

/** Where dates could be read in several orders, a click goes to the next. */
function DateOrder(): ReactNode {
  const session = useSession();
  const label = useSessionState((state) => {
    const clock = clockIn(state);
    return clock?.orders && `${ORDER_TITLES[clock.order]}${state.file.log!.choice.order ? '' : ' assumed'}`;
  });
  const turn = (): void => {
    if (!mayChooseFormat(session)) return;
    const { orders = [], order } = clockIn(session.get())!;
    const { choice, savedAs } = session.get().file.log!;
    const next = orders[(orders.indexOf(order) + 1) % orders.length];
    call('setLogFormat', {
      tab: session.tab.id,
      choice: { ...(savedAs ? { name: savedAs } : choice), order: next },
    }).catch(report);
  };
  return (
    label && (
      <button title="The dates could be read in more than one order. Click to switch." onClick={turn}>
        {label}
      </button>
    )
  );
}

function ShownZone(): ReactNode {
  const conversion = useSessionState(useShallow(conversionOf));
  if (!conversion) return null;
  const guessed = conversion.from === undefined;
  return (
    <button
      title={
        guessed
          ? 'The log names no zone, so its times are taken for UTC. Click to say otherwise.'
          : 'Times are shown in this zone'
      }
      onClick={openDialog}
    >
      {conversion.to === 'utc' ? 'UTC' : 'Local time'}
      {guessed && ' (guess)'}
    </button>
  );
}

/** The log's format in the status bar, with what was guessed about it. */
export function LogStatus(): ReactNode {
  const { title, guess, sentences } = useSessionState(
    useShallow((state) => {
      const { log } = state.file;
      const guesses = log ? guessesOf(log).slice(clockIn(state)?.orders && !log.choice.order ? 1 : 0) : [];
      return {
        title: log?.savedAs ?? log?.title,
        guess: guesses[0]?.brief,
        sentences: guesses.map(({ sentence }) => sentence).join('\n'),
      };
    }),
  );
  return (
    <>
      <ShownZone />
      <DateOrder />
      {guess && (
        <button title={sentences} onClick={openDialog}>
          {guess}
        </button>
      )}
      {title && (
        <button title="Change the log format" onClick={openDialog}>
          {title}
        </button>
      )}
    </>
  );
}

export function FormatProblem(): ReactNode {
  const problem = useSessionState((state) => state.file.log?.problem);
  return problem && <Banner actions={{ 'Log format…': openDialog }}>{problem} The format was detected instead.</Banner>;
}
