import { useState, type KeyboardEvent, type ReactNode, type SyntheticEvent } from 'react';
import { messageFor } from '#shared/errors';
import { closeOverlay } from '../overlay';
import { Problem } from './dialog';

/** The text of a field; nothing if it is empty. */
export function textIn(fields: FormData, name: string): string | undefined {
  return (fields.get(name) as string | null) || undefined;
}

interface FormProps {
  /** The label of the button that submits it. */
  action: string;
  onSubmit(fields: FormData): Promise<void> | void;
  children: ReactNode;
}

/** As Enter does in any other field. */
function submitFromSelect(event: KeyboardEvent<HTMLFormElement>): void {
  if (event.key !== 'Enter' || !(event.target instanceof HTMLSelectElement)) return;
  event.preventDefault();
  event.currentTarget.requestSubmit();
}

/** The form of a dialog. It closes the dialog when it has been accepted, and else says what is wrong. */
export function Form({ action, onSubmit, children }: FormProps): ReactNode {
  const [problem, setProblem] = useState<string>();
  const submit = async (event: SyntheticEvent<HTMLFormElement>): Promise<void> => {
    event.preventDefault();
    try {
      await onSubmit(new FormData(event.currentTarget));
      closeOverlay();
    } catch (error) {
      setProblem(messageFor(error));
    }
  };
  return (
    <form spellCheck={false} onKeyDown={submitFromSelect} onSubmit={(event) => void submit(event)}>
      {children}
      <div className="actions">
        <div className="spacer">
          <Problem>{problem}</Problem>
        </div>
        <button type="button" className="button" onClick={closeOverlay}>
          Cancel
        </button>
        <button className="button primary">{action}</button>
      </div>
    </form>
  );
}
