import { useState, type ReactNode } from 'react';
import { parsePosition } from '#shared/api/position';
import type { Conversion } from '#shared/api/requests';
import { FathomError } from '#shared/errors';
import { formatSize, parseSize } from '#shared/quantities';
import { Dialog, Labelled } from '../../base/controls/dialog';
import { EncodingOptions } from '../../base/controls/encoding-options';
import { Form, textIn } from '../../base/controls/form';
import { report } from '../../base/toast';
import { useWorkspace } from '../../base/workspace';
import { usePane } from '../../view/pane/context';
import { focusedPane } from '../../view/pane/focus';
import { viewOf } from '../../view/pane/views';
import { selectionOf } from '../../view/selection/selection';
import { runExport } from './export';

function sizeIn(fields: FormData, name: string): number | undefined {
  const text = textIn(fields, name);
  return text === undefined ? undefined : parseSize(text);
}

function conversionIn(fields: FormData): Conversion {
  const old = textIn(fields, 'old');
  return {
    encoding: textIn(fields, 'encoding'),
    lineEnding: textIn(fields, 'ending'),
    replacements: old ? [[old, textIn(fields, 'new') ?? '']] : undefined,
    stripAnsi: fields.has('stripAnsi') || undefined,
    stripControls: fields.has('stripControls') || undefined,
    unwrap: sizeIn(fields, 'unwrap'),
  };
}

function Check({ name, label, checked }: { name: string; label: string; checked?: boolean }): ReactNode {
  return (
    <label className="check">
      <input type="checkbox" name={name} defaultChecked={checked} />
      {label}
    </label>
  );
}

function Pair({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <div className="labelled" role="group" aria-label={label}>
      <span>{label}</span>
      <div className="actions">{children}</div>
    </div>
  );
}

function Conversions(): ReactNode {
  const canSplit = useWorkspace((state) => state.host === 'desktop');
  return (
    <>
      <Labelled label="Encoding">
        <select className="field" name="encoding">
          <EncodingOptions none="As it is" />
        </select>
      </Labelled>
      <Labelled label="Line ending">
        <select className="field" name="ending">
          <option value="">As it is</option>
          <option value="lf">LF</option>
          <option value="crlf">CRLF</option>
          <option value="cr">CR</option>
        </select>
      </Labelled>
      <Pair label="Replace">
        <input className="field mono spacer" name="old" aria-label="Text to replace" placeholder="this" />
        <input className="field mono spacer" name="new" aria-label="Replacement" placeholder="with this" />
      </Pair>
      <Pair label="Remove">
        <Check name="stripAnsi" label="ANSI codes" />
        <Check name="stripControls" label="Control characters" />
      </Pair>
      <Labelled label="Unwrap">
        <input className="field" name="unwrap" placeholder="Join lines that were cut after this many bytes" />
      </Labelled>
      {canSplit && (
        <Labelled label="Split">
          <input className="field" name="split" placeholder="Into parts of this size, such as 100MB" />
        </Labelled>
      )}
    </>
  );
}

export function ExportDialog(): ReactNode {
  const pane = focusedPane(usePane());
  const [{ selection, view }] = useState(() => ({
    selection: selectionOf(pane.get()),
    view: viewOf(pane),
  }));
  const [scope, setScope] = useState(selection ? 'selection' : 'all');

  const start = (fields: FormData): void => {
    if (pane.session.get().tasks.export) throw new FathomError('busy', 'An export of this file is still running.');
    const between = scope === 'range' ? { from: textIn(fields, 'from'), to: textIn(fields, 'to') } : undefined;
    for (const position of Object.values(between ?? {})) if (position) parsePosition(position);
    runExport(pane, {
      view: view.kind === 'filtered' && !fields.has('filtered') ? { kind: 'text', floor: view.query.floor } : view,
      range: scope === 'selection' ? selection : undefined,
      between,
      conversion: conversionIn(fields),
      splitBytes: sizeIn(fields, 'split'),
    }).catch(report);
  };
  return (
    <Dialog title="Export">
      <Form action="Export…" onSubmit={start}>
        <Labelled label="What">
          <select className="field" value={scope} onChange={({ target }) => setScope(target.value)}>
            {selection && (
              <option value="selection">The selection ({formatSize(selection.end - selection.start)})</option>
            )}
            <option value="all">The whole file</option>
            <option value="range">A range</option>
          </select>
        </Labelled>
        {scope === 'range' && (
          <Pair label="Between">
            <input className="field mono spacer" name="from" aria-label="From" placeholder="1200 or 10:03" />
            <input className="field mono spacer" name="to" aria-label="To" placeholder="50% or -1" />
          </Pair>
        )}
        {view.kind === 'filtered' && (
          <Pair label="Filters">
            <Check name="filtered" label="Only the lines that pass" checked />
          </Pair>
        )}
        {view.kind !== 'hex' && <Conversions />}
      </Form>
    </Dialog>
  );
}
