import { useState, type ReactNode } from 'react';
import { parseSize } from '#shared/quantities';
import type { FormatChoice } from '#shared/text/format';
import { call } from '../../base/client';
import { Dialog, Labelled } from '../../base/controls/dialog';
import { EncodingOptions } from '../../base/controls/encoding-options';
import { Form, textIn } from '../../base/controls/form';
import { Options } from '../../base/controls/options';
import { useSession } from '../../view/pane/context';

const ENDINGS = {
  auto: 'Detect',
  lf: 'LF only',
  crlf: 'CRLF only',
  cr: 'CR only',
  custom: 'Other text',
  records: 'None: records of a fixed size',
};

function kindOf({ lineEnding = 'auto', recordSize }: FormatChoice): string {
  if (recordSize !== undefined) return 'records';
  return /^(auto|lf|crlf|cr)$/i.test(lineEnding) ? lineEnding.toLowerCase() : 'custom';
}

export function FormatDialog(): ReactNode {
  const session = useSession();
  const { choice } = session.get().file;
  const [kind, setKind] = useState(kindOf(choice));

  const apply = (fields: FormData): Promise<void> => {
    const header = textIn(fields, 'header');
    const next: FormatChoice = {
      encoding: textIn(fields, 'encoding'),
      headerSize: header ? parseSize(header) : undefined,
    };
    if (kind === 'records') next.recordSize = parseSize(textIn(fields, 'record') ?? '');
    else if (kind !== 'auto') next.lineEnding = kind === 'custom' ? (textIn(fields, 'ending') ?? '') : kind;
    return call('setFormat', { tab: session.tab.id, choice: next });
  };
  return (
    <Dialog title="Encoding and line ending">
      <Form action="Apply" onSubmit={apply}>
        <Labelled label="Encoding">
          <select
            className="field"
            name="encoding"
            defaultValue={choice.encoding && session.get().file.format.encoding}
          >
            <EncodingOptions none="Detect" />
          </select>
        </Labelled>
        <Labelled label="Line ending">
          <select className="field" value={kind} onChange={({ target }) => setKind(target.value)}>
            <Options of={ENDINGS} />
          </select>
        </Labelled>
        {kind === 'custom' && (
          <Labelled label="Text">
            <input
              className="field mono"
              name="ending"
              placeholder="##### or \x1e"
              defaultValue={kindOf(choice) === 'custom' ? choice.lineEnding : ''}
            />
          </Labelled>
        )}
        {kind === 'records' && (
          <Labelled label="Record size">
            <input className="field" name="record" placeholder="Bytes" defaultValue={choice.recordSize} />
          </Labelled>
        )}
        <Labelled label="Header size">
          <input
            className="field"
            name="header"
            placeholder="Bytes to skip at the start"
            defaultValue={choice.headerSize}
          />
        </Labelled>
      </Form>
    </Dialog>
  );
}
