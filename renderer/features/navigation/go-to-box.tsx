import { useState, type ReactNode } from 'react';
import { parsePosition } from '#shared/api/position';
import { isCancelled, messageFor } from '#shared/errors';
import { closeOverlay, useOverlay } from '../../base/overlay';
import { report } from '../../base/toast';
import { usePane } from '../../view/pane/context';
import { clockIn } from '../log/times';
import { goTo } from './go-to';
import './go-to-box.css';

const EXAMPLES = { '50%': 'percent', '1,200': 'line', '-100': 'from the end', '@4096': 'byte', '10:03': 'time' };

/** Not one of the dialogs that load late: what is typed straight after the shortcut must not be lost. */
export function GoToBox(): ReactNode {
  const pane = usePane();
  const [opened] = useState(() => useOverlay.getState().overlay);
  const [text, setText] = useState('');
  const [problem, setProblem] = useState<string>();

  const submit = async (): Promise<void> => {
    try {
      // What is wrong with a position is said here. A line, or a time in a log that is out of order, may take a while.
      const state = pane.session.get();
      if (parsePosition(text).kind !== 'time' || state.file.loading || clockIn(state)) closeOverlay();
      await goTo(pane, text);
      if (useOverlay.getState().overlay === opened) closeOverlay();
    } catch (error) {
      if (useOverlay.getState().overlay !== opened) report(error);
      else if (!isCancelled(error)) setProblem(messageFor(error));
    }
  };

  return (
    <div className="go-to floating" role="dialog" aria-label="Go to">
      <input
        autoFocus
        className="field mono"
        aria-label="Position"
        aria-invalid={problem !== undefined}
        placeholder="Go to…"
        spellCheck={false}
        value={text}
        onChange={(event) => {
          setText(event.target.value);
          setProblem(undefined);
        }}
        onKeyDown={(event) => {
          if (event.key === 'Enter') void submit();
          else if (event.key === 'Escape') closeOverlay();
          else return;
          event.preventDefault();
        }}
        onBlur={() => document.hasFocus() && useOverlay.getState().overlay === opened && closeOverlay()}
      />
      {problem ? (
        <p className="problem" role="alert">
          {problem}
        </p>
      ) : (
        <p className="muted">
          {Object.entries(EXAMPLES).map(([example, meaning]) => (
            <span key={example}>
              <kbd>{example}</kbd> {meaning}
            </span>
          ))}
        </p>
      )}
    </div>
  );
}
