import type { ViewOptions } from '#shared/api/stored';
import { describeTable, detectColumns } from '#shared/log/columns';
import { stripEscapes } from '#shared/text/escapes';
import type { Page } from '#shared/text/row';
import { callThroughChanges } from '../api/client';
import { openOverlay } from '../app/overlay';
import { report } from '../app/toast';
import { setOptions, whenChanged, type Session } from '../session/session';

export type ColumnOptions = NonNullable<ViewOptions['columns']>;

const SAMPLE_ROWS = 100;
/** Below this size a file is sampled again whenever it grows; above it, whenever it has doubled. */
const SETTLED_BYTES = 64 * 1024;

/** The first lines of the file, which hold its header, and some from its middle and end, where numbers are longer. */
async function sampleLines(session: Session, signal?: AbortSignal): Promise<string[]> {
  const view = { kind: 'text', floor: 0 } as const;
  const { size } = session.get().file;
  const read = (offset: number): Promise<Page> =>
    callThroughChanges('rows', { tab: session.tab.id, view, offset, before: SAMPLE_ROWS, after: SAMPLE_ROWS }, signal);
  const pages = await Promise.all([0, Math.floor(size / 2), size].map(read));
  const rows = new Map(pages.flatMap((page) => page.rows).map((row) => [row.offset, row]));
  return [...rows.values()].filter((row) => !row.continued && !row.nul).map(({ text }) => stripEscapes(text));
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
          text: [
            file.generation,
            file.format.encoding,
            file.format.endingName,
            file.size < SETTLED_BYTES ? file.size : -Math.floor(Math.log2(file.size)),
          ],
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
