import { spawn } from 'node:child_process';
import { access, constants } from 'node:fs/promises';
import { join } from 'node:path';
import { FathomError, messageFor } from '#shared/errors';
import { logChoiceOf } from '#shared/log/format';
import { ioError } from '#engine/source/io-error';
import { startServer } from '../server/server';
import { onStopSignal } from '../startup/stop-signals';
import { onUncaught } from '../startup/uncaught';
import { hasDisplay } from './electron-binary';
import { createPool, engineWith, standardInput } from './input';
import { checkCombining, choiceOf, offsetsOf, selectsOf, type FileFlags } from './options';
import { output } from './output';
import { say } from './terminal';

export interface ServeFlags extends FileFlags {
  port?: number;
  open?: boolean;
}

export async function serve(names: string[], flags: ServeFlags): Promise<void> {
  const { port = 0, at, follow } = flags;
  if (port > 65535) throw new FathomError('invalid', `${port} is not a port: the highest is 65535.`);
  const options = {
    members: flags.member,
    at,
    follow,
    selects: selectsOf(flags),
    choice: choiceOf(flags),
    logChoice: logChoiceOf(flags.logFormat, flags.timeFormat),
    noCache: !flags.cache,
  };
  checkCombining(names, flags);
  // Of several that are shown as one, the page names any that is missing.
  for (const name of names)
    if (name !== '-' && !(flags.merge || flags.rotated || flags.newest)) await checkReadable(name, follow);

  const { url, workspace } = await startServer(engineWith(createPool(true), true), join(__dirname, 'renderer'), port);
  onUncaught((error) => say(messageFor(error)));
  const named = await Promise.all(names.map(async (name) => (name === '-' ? standardInput() : name)));
  await workspace.openNamed(named, { ...flags, offsets: offsetsOf(names, flags) }, options);
  workspace.activate(workspace.tabs[0]);
  onStopSignal(
    () =>
      void workspace
        .close()
        .then((unsaved) => unsaved.forEach(say))
        .finally(() => process.exit()),
  );
  await output(`${url}\n`);
  if (flags.open !== false && hasDisplay()) openInBrowser(url);
}

/** A mistyped name is better reported here than in a page on another machine. */
async function checkReadable(name: string, mayBeMissing = false): Promise<void> {
  try {
    await access(name, constants.R_OK);
  } catch (cause) {
    const error = ioError(`open ${name}`, cause);
    if (error.code !== 'not-found' || !mayBeMissing) throw error;
  }
}

/** If no browser can be started, the printed URL is still there to copy. */
function openInBrowser(url: string): void {
  const opener = { darwin: 'open', win32: 'explorer.exe' }[process.platform as string] ?? 'xdg-open';
  spawn(opener, [url], { detached: true, stdio: 'ignore' })
    .on('error', () => undefined)
    .unref();
}
