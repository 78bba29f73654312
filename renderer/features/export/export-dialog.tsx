import { useState, type ReactNode } from 'react';
import { parsePosition, parseTime } from '#shared/api/position';
import type { Conversion, ViewSpec } from '#shared/api/requests';
import { FathomError } from '#shared/errors';
import { formatSize, parseSize } from '#shared/quantities';
import { EVERY_ENTRY, EVERY_LINE, type TimeSpan } from '#shared/api/query';
import { Dialog, Labelled } from '../../base/controls/dialog';
import { EncodingOptions } from '../../base/controls/encoding-options';
import { Form, textIn } from '../../base/controls/form';
import { MAIN_TEXT_ID } from '../../base/overlay';
import { report } from '../../base/toast';
import { useWorkspace } from '../../base/workspace';
import { viewOf } from '../../view/pane/views';
import { selectionOf } from '../../view/selection/selection';
import { clockIn } from '../log/times';
import { runExport, type ExportOffer } from './export';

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

/** As `--since` and `--until` do. The span takes the place of any that the filters have. */
function withinSpan(view: ViewSpec, span: TimeSpan): ViewSpec {
  const times = [span.since, span.until].filter((time) => time !== undefined);
  if (times.length === 0) throw new FathomError('invalid', 'Type the first time, the last, or both.');
  times.forEach(parseTime);
  const { query, context } =
    view.kind === 'filtered'
      ? view
      : { query: { ...EVERY_LINE, floor: view.kind === 'text' ? view.floor : 0, entry: undefined }, context: 0 };
  return { kind: 'filtered', query: { ...query, entry: { ...EVERY_ENTRY, ...query.entry, span } }, context };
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

export function ExportDialog({ pane, span: offered }: ExportOffer): ReactNode {
  const [{ selection, view, state }] = useState(() => ({
    selection: selectionOf(pane.get()),
    view: viewOf(pane),
    state: pane.session.get(),
  }));
  const [scope, setScope] = useState(offered ? 'span' : selection ? 'selection' : 'all');
  const suggested = offered ?? state.options.filterSet.span;
  const isMain = pane.id === MAIN_TEXT_ID;

  const start = (fields: FormData): void => {
    if (pane.session.get().tasks.export) throw new FathomError('busy', 'An export of this file is still running.');
    const between = scope === 'range' ? { from: textIn(fields, 'from'), to: textIn(fields, 'to') } : undefined;
    const kinds = Object.values(between ?? {}).flatMap((position) => (position ? parsePosition(position).kind : []));
    // A range whose ends are times is a span, wherever it was typed.
    const timed =
      scope === 'span' || (view.kind !== 'hex' && kinds.length > 0 && kinds.every((kind) => kind === 'time'));
    const lines: ViewSpec =
      view.kind === 'filtered' && isMain && !fields.has('filtered') ? { kind: 'text', floor: view.query.floor } : view;
    const span = {
      since: between?.from ?? textIn(fields, 'since'),
      until: between?.to ?? textIn(fields, 'until'),
      near: offered?.near ?? pane.scroller.topOffset,
      zone: offered?.zone ?? state.options.zone,
    };
    runExport(pane, {
      view: timed ? withinSpan(lines, span) : lines,
      range: scope === 'selection' ? selection : undefined,
      between: timed ? undefined : between,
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
              <option value="selection">
                The selection{view.kind !== 'filtered' && ` (${formatSize(selection.end - selection.start)})`}
              </option>
            )}
            <option value="all">{isMain ? 'The whole file' : `All the ${pane.id}`}</option>
            <option value="range">A range</option>
            {clockIn(state) && view.kind !== 'hex' && <option value="span">A span of time</option>}
          </select>
        </Labelled>
        {scope === 'range' && (
          <Pair label="Between">
            <input className="field mono spacer" name="from" aria-label="From" placeholder="1200 or 10:03" />
            <input className="field mono spacer" name="to" aria-label="To" placeholder="50% or -1" />
          </Pair>
        )}
        {scope === 'span' && (
          <Pair label="Between">
            <input
              className="field mono spacer"
              name="since"
              aria-label="Since"
              placeholder="09:00"
              defaultValue={suggested?.since}
            />
            <input
              className="field mono spacer"
              name="until"
              aria-label="Until"
              placeholder="09:10, with all of that minute"
              defaultValue={suggested?.until}
            />
          </Pair>
        )}
        {view.kind === 'filtered' && isMain && (
          <Pair label="Filters">
            <Check name="filtered" label="Only the lines that pass" checked />
          </Pair>
        )}
        {view.kind !== 'hex' && <Conversions />}
      </Form>
    </Dialog>
  );
}
