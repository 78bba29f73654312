import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { app, Menu } from 'electron';
import { toFailure } from '#shared/errors';
import { errorLogPath, userFolders } from '#engine/base/folders';
import { IO_THREADS } from '../startup/io-threads';
import { writeMessage } from '../startup/standard-error';
import { runCommand } from './installed-command';
import { commandIn, parseLaunch, type Launch } from './launch';
import { registerPageScheme } from './page-protocol';

// This file is all that a second instance runs, so it loads no more than it takes to hand over and leave.

process.env.UV_THREADPOOL_SIZE ??= IO_THREADS;

const folders = userFolders();
const ownPaths = [app.getAppPath(), __filename, join(__dirname, '..')];
// The single-instance lock lives here, so each FATHOM_HOME has an instance of its own.
app.setPath('userData', join(folders.cache, 'electron'));
registerPageScheme();
Menu.setApplicationMenu(null);

/** Launches that came before there was anything to open them. */
const early: Launch[] = [];
let open = (launch: Launch): void => void early.push(launch);

app.on('open-file', (event, path) => {
  event.preventDefault();
  open({ paths: [path], wantsStdin: false, options: {} });
});
// Chromium reorders the second command line, so the second instance parses its own and sends the result. That goes as
// base64, since Electron on Linux garbles data with zero bytes in it, as any text outside Latin-1 has.
app.on('second-instance', (_event, args, folder, data) => {
  const sent = (data as { launch?: string } | null)?.launch;
  open(
    sent
      ? (JSON.parse(Buffer.from(sent, 'base64').toString()) as Launch)
      : parseLaunch(args.slice(1), folder, ownPaths),
  );
});

/** On a full or read-only disk the lock cannot be made, which Electron reports just as if another instance had it. */
function canHoldLock(): boolean {
  const probe = join(app.getPath('userData'), `probe-${process.pid}`);
  try {
    writeFileSync(probe, '.');
    rmSync(probe);
    return true;
  } catch {
    return false;
  }
}

async function main(): Promise<void> {
  const command = app.isPackaged ? commandIn(process.argv.slice(1)) : undefined;
  if (command) return app.exit(await runCommand(command));
  const launch = parseLaunch(process.argv.slice(1), process.cwd(), ownPaths);
  const relay =
    launch.wantsStdin && !launch.stdinSocket ? await (await import('../startup/stdin-relay')).relayStdin() : undefined;
  launch.stdinSocket ??= relay?.address;

  const first = app.requestSingleInstanceLock({ launch: Buffer.from(JSON.stringify(launch)).toString('base64') });
  if (!first && canHoldLock()) {
    // Any wait here lets Chromium start up, which takes the processor from the window that is opening the file.
    if (relay) await relay.done;
    return app.exit();
  }
  const { startDesktop } = await import('./desktop');
  open = await startDesktop(folders, launch);
  early.forEach(open);
}

main().catch(async (error: unknown) => {
  const { message, trace } = toFailure(error);
  writeMessage(message);
  const { ErrorLog } = await import('#engine/store/error-log');
  if (trace) await new ErrorLog(errorLogPath(folders)).add('The start of the app', trace);
  app.exit(1);
});
