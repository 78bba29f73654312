import type { ReactNode } from 'react';
import { withMarks } from '#shared/text/escapes';
import { Dialog, Labelled } from '../../base/controls/dialog';
import { Form } from '../../base/controls/form';
import { Options } from '../../base/controls/options';
import { useSession } from '../../view/pane/context';
import { queryInForce } from '../filters/query';
import { clockIn } from '../log/times';
import { sortInNewTab } from './reorder';

export function SortDialog(): ReactNode {
  const session = useSession();
  const state = session.get();
  const names = (state.file.log?.names ?? []).filter((name) => name !== 'time' || !clockIn(state));
  const keys = {
    line: 'The whole line',
    ...(clockIn(state) && { time: 'Time' }),
    ...Object.fromEntries(names.map((name) => [`=${name}`, withMarks(name)])),
  };
  const sort = (fields: FormData): void => {
    const key = fields.get('key') as string;
    const by = key === 'line' || key === 'time' ? key : { name: key.slice(1) };
    sortInNewTab(session, { by, reverse: fields.has('reverse'), unique: fields.has('unique') });
  };
  return (
    <Dialog title="Sort into a new tab">
      <Form action="Sort" onSubmit={sort}>
        <Labelled label="By">
          <select className="field" name="key">
            <Options of={keys} />
          </select>
        </Labelled>
        <label className="check">
          <input type="checkbox" name="reverse" />
          The greatest first
        </label>
        <label className="check">
          <input type="checkbox" name="unique" />
          Only the first entry of each value
        </label>
        {queryInForce(state) && <p className="muted">Only the entries that pass the filters are sorted.</p>}
      </Form>
    </Dialog>
  );
}
