import type { ViewOptions } from '#shared/api/stored';
import { describeTable, detectColumns } from '#shared/log/columns';
import { callThroughChanges } from '../api/client';
import { openOverlay } from '../app/overlay';
import { report } from '../app/toast';
import { setOptions, whenChanged, type Session } from '../session/session';

export type ColumnOptions = NonNullable<ViewOptions['columns']>;

const SAMPLE_ROWS = 200;
/** Below this size a file may not yet hold a whole sample, so it is read again as it grows. */
const SETTLED_BYTES = 64 * 1024;

/** The first lines of the file, which hold its header, and then some from where the user is. */
async function sampleLines(session: Session, signal?: AbortSignal): Promise<string[]> {
  const view = { kind: 'text', floor: 0 } as const;
  const first = await callThroughChanges(
    'rows',
    { tab: session.tab.id, view, offset: 0, before: 0, after: SAMPLE_ROWS },
    signal,
  );
  const near = session.scroller.frame
    .getState()
    .window?.rows.filter(({ offset }) => offset >= (first.rows.at(-1)?.end ?? 0));
  return [...first.rows, ...(near ?? [])]
    .filter((row) => !row.continued && !row.nul && !row.hex)
    .map(({ text }) => text);
}

export function changeColumns(session: Session, change: Partial<ColumnOptions>): void {
  const { columns } = session.get().options;
  if (columns) setOptions(session, { columns: { ...columns, ...change } });
}

export function setColumnFormat(session: Session, format: ColumnOptions['format']): void {
  setOptions(session, { columns: { format, hidden: [], widths: [] }, hex: false });
}

/** Turns the column view off, or on. If no columns can be made out, it asks. */
export async function toggleColumns(session: Session): Promise<void> {
  if (session.get().options.columns) return setOptions(session, { columns: undefined });
  const format = detectColumns(await sampleLines(session));
  if (format) setColumnFormat(session, format);
  else openOverlay({ kind: 'columns' });
}

export function trackTable(session: Session): void {
  whenChanged(
    session,
    ({ options, file }) => {
      const format = options.columns?.format;
      return (
        format && {
          format,
          text: [file.generation, file.format.encoding, file.format.endingName, Math.min(file.size, SETTLED_BYTES)],
        }
      );
    },
    (wanted, signal) => {
      if (wanted)
        sampleLines(session, signal).then(
          (lines) => session.set({ table: describeTable(wanted.format, lines) }),
          report,
        );
      else session.set({ table: undefined });
    },
  );
}
