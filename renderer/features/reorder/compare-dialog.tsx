import type { ReactNode } from 'react';
import { Dialog, Labelled } from '../../base/controls/dialog';
import { Form, textIn } from '../../base/controls/form';
import { useWorkspace } from '../../base/workspace';
import { useSession } from '../../view/pane/context';
import { compareInNewTab } from './reorder';

export function CompareDialog(): ReactNode {
  const session = useSession();
  const { tabs, host } = useWorkspace.getState();
  const compare = (fields: FormData): void => {
    const other = textIn(fields, 'other');
    compareInNewTab(session, other === undefined ? undefined : Number(other));
  };
  return (
    <Dialog title="Lines not in another file">
      <Form action="Compare" onSubmit={compare}>
        <Labelled label="Other file">
          <select className="field" name="other">
            {tabs.map(
              ({ id, name }) =>
                id !== session.tab.id && (
                  <option key={id} value={id}>
                    {name}
                  </option>
                ),
            )}
            {host === 'desktop' && <option value="">Choose a file…</option>}
          </select>
        </Labelled>
        <p className="muted">
          A new tab gets the lines of {session.tab.name} that the other file lacks, in their order.
        </p>
      </Form>
    </Dialog>
  );
}
