import { Trash2 } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { LogPreview } from '#shared/api/results';
import { isCancelled, messageFor } from '#shared/errors';
import type { ShownZone } from '#shared/log/calendar';
import { call } from '../../base/client';
import { Dialog, Problem } from '../../base/controls/dialog';
import { Form, textIn } from '../../base/controls/form';
import { IconButton } from '../../base/controls/icon-button';
import { report } from '../../base/toast';
import { usePane } from '../../view/pane/context';
import type { Pane } from '../../view/pane/pane';
import { setOptions } from '../../view/session/session';
import { choiceIn, draftOf, type Draft } from './format-draft';
import { FormatFields } from './format-fields';
import { FormatPreview } from './format-preview';
import './format-dialog.css';

const PREVIEW_DELAY_MS = 150;

/** The last preview that could be made, and what is wrong with the draft as it is now. */
function usePreview({ session, scroller }: Pane, draft: Draft): { preview?: LogPreview; of?: Draft; problem?: string } {
  const [state, setState] = useState<ReturnType<typeof usePreview>>({});
  useEffect(() => {
    const loading = new AbortController();
    const load = async (): Promise<void> => {
      const params = { tab: session.tab.id, choice: choiceIn(draft), near: scroller.topOffset };
      setState({ preview: await call('previewLog', params, loading.signal), of: draft });
    };
    const fail = (error: unknown): void =>
      void (isCancelled(error) || setState((old) => ({ ...old, problem: messageFor(error) })));
    const timer = setTimeout(() => void load().catch(fail), PREVIEW_DELAY_MS);
    return () => {
      clearTimeout(timer);
      loading.abort();
    };
  }, [session, scroller, draft]);
  return state;
}

export function LogFormatDialog(): ReactNode {
  const pane = usePane();
  const { session } = pane;
  const [{ log, zone }] = useState(() => ({ log: session.get().file.log, zone: session.get().options.zone }));
  const [draft, setDraft] = useState(() => draftOf(log?.choice ?? {}));
  const { preview, of, problem } = usePreview(pane, draft);
  const isSaved = preview?.saved.includes(draft.name) ?? false;
  const remove = (name: string): void =>
    void call('removeLogFormat', { name }).then(() => setDraft(draftOf({})), report);

  const apply = async (fields: FormData): Promise<void> => {
    const choice = choiceIn(draft);
    // One that cannot be met is refused here, where it can be put right.
    if (of !== draft) await call('previewLog', { tab: session.tab.id, choice, near: 0 });
    await call('setLogFormat', { tab: session.tab.id, choice, saveAs: textIn(fields, 'saveAs')?.trim() });
    setOptions(session, { zone: (textIn(fields, 'shown') ?? zone) as ShownZone | undefined });
  };
  return (
    <Dialog title="Log format" variant="wide">
      <Form action="Apply" onSubmit={apply}>
        <FormatFields {...{ log, zone, preview, draft, setDraft }} />
        {preview && <FormatPreview preview={preview} outdated={of !== draft} />}
        <Problem>{problem}</Problem>
        <div className="labelled">
          <span aria-hidden>Save as</span>
          <div className="actions">
            <input
              className="field spacer"
              name="saveAs"
              aria-label="Save as"
              maxLength={60}
              placeholder="A name, to use it for all files that look the same"
            />
            {(isSaved || log?.savedAs) && (
              <IconButton
                icon={Trash2}
                label={`Delete ${isSaved ? draft.name : log!.savedAs}`}
                onClick={() => remove(isSaved ? draft.name : log!.savedAs!)}
              />
            )}
          </div>
        </div>
      </Form>
    </Dialog>
  );
}
