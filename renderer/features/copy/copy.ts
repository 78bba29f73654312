import { toFailure } from '#shared/errors';
import { shellQuote } from '#shared/shell-quote';
import { call } from '../../base/client';
import { copyToClipboard } from '../../base/clipboard';
import { runCommand } from '../../base/commands';
import { say, showToast } from '../../base/toast';
import { useWorkspace } from '../../base/workspace';
import { refuseAfterLensFailure } from '../../view/pane/failed-lens';
import type { Pane } from '../../view/pane/pane';
import { viewOf } from '../../view/pane/views';
import { rowAt } from '../../view/scroller/on-screen';
import { here, selectionOf } from '../../view/selection/selection';
import { runTask } from '../../view/session/tasks';

/** Copies the selection, or with none, the current line, or the lines that its row stands for. */
export async function copySelection(pane: Pane, numbered: boolean): Promise<void> {
  const { session } = pane;
  const tab = session.tab.id;
  const view = viewOf(pane);
  refuseAfterLensFailure();
  const { rawEscapes } = session.get().options;
  const selection = selectionOf(pane.get());
  let progress: number | undefined;
  const description = { label: 'Copying…', progress: () => progress };
  try {
    const text = await runTask(session, 'copy', description, async (signal) => {
      const row = rowAt(pane.scroller.frame.getState(), here(pane));
      const joined = row?.extraLines ? { start: row.offset, end: row.end } : undefined;
      const range = selection ?? joined ?? (await call('lineRange', { tab, offset: here(pane) }, signal));
      return call('copy', { tab, view, range, numbered, rawEscapes }, signal, (update) => ({ progress } = update));
    });
    await copyToClipboard(text, selection ? 'the selection' : 'the line');
  } catch (error) {
    const { code, message } = toFailure(error);
    if (code !== 'too-large') throw error;
    showToast({ message, action: { label: 'Save to a file…', run: () => runCommand('export') } });
  }
}

/** Copies a command that opens the line's own file here: by line where that is known and enough, else by byte. */
export async function copyLocation(pane: Pane): Promise<void> {
  const { session } = pane;
  const offset = here(pane);
  const origin = session.get().file.many && (await call('origin', { tab: session.tab.id, offset }));
  const { path, members = [] } = origin ?? session.tab;
  if (origin && origin.line === undefined) return say(`The lines of ${origin.name} are still being counted.`);
  const row = rowAt(pane.scroller.frame.getState(), offset);
  const { encoding, lineEnding, recordSize, headerSize } = session.get().file.choice;
  const flags = {
    at: origin?.line ?? (row?.line === undefined || row.continued ? `@${offset}` : row.line),
    ...{ encoding, 'line-ending': lineEnding, 'record-size': recordSize, 'header-size': headerSize },
  };
  const given = Object.entries(flags).flatMap(([flag, value]) =>
    value === undefined ? [] : [`--${flag}`, String(value)],
  );
  const { platform, command: program } = useWorkspace.getState();
  const windows = platform === 'win32';
  const command =
    path &&
    [program, path, ...members.flatMap((name) => ['--member', name]), ...given]
      .map((argument) => shellQuote(argument, windows))
      .join(' ');
  return copyToClipboard(command, 'the location');
}
