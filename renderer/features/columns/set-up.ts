import { detectColumns } from '#shared/log/columns';
import { late } from '../../base/late';
import { openFileDialog } from '../../view/pane/context';
import { setOptions, type Session } from '../../view/session/session';
import { sampleLines, setColumnFormat } from './table';

const ColumnsDialog = late(async () => (await import('./columns-dialog')).ColumnsDialog);

export function setUpColumns(): void {
  openFileDialog(ColumnsDialog);
}

/** Turns the column view off, or on. If no columns can be made out, it asks. */
export async function toggleColumns(session: Session): Promise<void> {
  if (session.get().options.columns) return setOptions(session, { columns: undefined });
  const format = detectColumns(await sampleLines(session));
  if (format) setColumnFormat(session, format);
  else setUpColumns();
}
