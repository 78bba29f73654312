import { FathomError, toFailure } from '#shared/errors';
import { shellQuote } from '#shared/shell-quote';
import { call } from '../api/client';
import { openOverlay } from '../app/overlay';
import { report, say, showToast } from '../app/toast';
import { useWorkspace } from '../app/workspace';
import { viewOf } from '../filters/queries';
import type { Session } from '../session/session';
import { runTask } from '../session/tasks';
import { rowAt } from '../viewport/on-screen';
import { here, selectionOf } from './selection';

/** @param what Names the text in the confirmation. Without a text, the tab has no path to copy. */
export async function copyToClipboard(text: string | undefined, what: string): Promise<void> {
  if (text === undefined) throw new FathomError('invalid', 'Standard input has no path.');
  // The Windows clipboard ends its text at the first NUL.
  const whole = navigator.userAgent.includes('Windows') ? text.replaceAll('\0', '␀') : text;
  try {
    await (window.fathom ? call('writeClipboard', { text: whole }) : navigator.clipboard.writeText(whole));
    say(`Copied ${what}.`);
  } catch (error) {
    if (!(error instanceof DOMException && error.name === 'NotAllowedError')) throw error;
    // A browser allows it only just after a key or a click, and this copy took longer.
    const run = (): void => void copyToClipboard(text, what).catch(report);
    showToast({ message: `The browser needs a click to take ${what}.`, action: { label: 'Copy now', run } });
  }
}

/** Copies the selection, or with none, the current line. */
export async function copySelection(session: Session, numbered: boolean): Promise<void> {
  const state = session.get();
  const tab = session.tab.id;
  const selection = selectionOf(state);
  const description = { label: 'Copying…', progress: () => undefined };
  try {
    const text = await runTask(session, 'copy', description, async (signal) => {
      const range = selection ?? (await call('lineRange', { tab, offset: here(session) }, signal));
      return call('copy', { tab, view: viewOf(state), range, numbered, rawEscapes: state.options.rawEscapes }, signal);
    });
    await copyToClipboard(text, selection ? 'the selection' : 'the line');
  } catch (error) {
    const { code, message } = toFailure(error);
    if (code !== 'too-large') throw error;
    showToast({ message, action: { label: 'Save to a file…', run: () => openOverlay({ kind: 'export' }) } });
  }
}

/** Copies a command that opens the file here: by line where that is known and enough, else by byte. */
export function copyLocation(session: Session): Promise<void> {
  const { path } = session.tab;
  const offset = here(session);
  const row = rowAt(session.scroller.frame.getState(), offset);
  const { encoding, lineEnding, recordSize, headerSize } = session.get().file.choice;
  const flags = {
    at: row?.line === undefined || row.continued ? `@${offset}` : row.line,
    ...{ encoding, 'line-ending': lineEnding, 'record-size': recordSize, 'header-size': headerSize },
  };
  const given = Object.entries(flags).flatMap(([flag, value]) =>
    value === undefined ? [] : [`--${flag}`, String(value)],
  );
  const { platform, command: program } = useWorkspace.getState();
  const windows = platform === 'win32';
  const command = path && [program, path, ...given].map((argument) => shellQuote(argument, windows)).join(' ');
  return copyToClipboard(command, 'the location');
}
