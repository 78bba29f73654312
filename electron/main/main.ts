import { join } from 'node:path';
import { app, Menu } from 'electron';
import { userFolders } from '#engine/folders';
import { parseLaunch, type Launch } from './launch';
import { registerPageScheme } from './page-protocol';

// This file is all that a second instance runs, so it loads no more than it takes to hand over and leave.

// Node has four I/O threads unless told otherwise, and a stalled share holds on to one or two for each of its tabs.
process.env.UV_THREADPOOL_SIZE ??= '16';

const folders = userFolders();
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
// Chromium reorders the second command line, so the second instance parses its own and sends the result.
app.on('second-instance', (_event, _args, _folder, data) =>
  open(JSON.parse((data as { launch: string }).launch) as Launch),
);

async function main(): Promise<void> {
  const launch = parseLaunch(process.argv.slice(1), process.cwd(), [
    app.getAppPath(),
    __filename,
    join(__dirname, '..'),
  ]);
  const relay =
    launch.wantsStdin && !launch.stdinSocket ? await (await import('#engine/stdin-relay')).relayStdin() : undefined;
  launch.stdinSocket ??= relay?.address;

  if (!app.requestSingleInstanceLock({ launch: JSON.stringify(launch) })) {
    await relay?.done;
    return app.exit();
  }
  const { startDesktop } = await import('./desktop');
  open = await startDesktop(folders, launch);
  early.forEach(open);
}

main().catch((error: unknown) => {
  console.error(error);
  app.exit(1);
});
