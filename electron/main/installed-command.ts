import { join } from 'node:path';
import { writeMessage } from '../startup/standard-error';

/** The command that an installer puts beside the app. `build/command-folder.ts` has the layout. */
function launcher(): string {
  return join(process.resourcesPath, 'command/bin', process.platform === 'win32' ? 'fathom.exe' : 'fathom');
}

/** How a shell reaches the command where no installer has put it on the path: from an AppImage, or on macOS. */
export function commandOffPath(): string | undefined {
  return process.platform === 'darwin' ? launcher() : process.env.APPIMAGE;
}

/** Runs the command and returns its exit code. It blocks, so that Chromium never gets as far as wanting a display. */
export async function runCommand(args: string[]): Promise<number> {
  const { spawnSync } = await import('node:child_process');
  const env = { ...process.env, FATHOM_HANDED_ON_BY: String(process.pid) };
  const { status, error } = spawnSync(launcher(), args, { stdio: 'inherit', env });
  if (error) writeMessage(`Cannot start the command: ${error.message}.`);
  return status ?? 2;
}
